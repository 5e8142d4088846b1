package ladder

// pages holds the entries by place. Only the first page grows by copying, so a large book never
// stops to move its orders. Place 0 is unused, so that it can mean none.
type pages [][]Entry

const pageBits = 12

func (p pages) at(place int32) *Entry { return &p[place>>pageBits][place&(1<<pageBits-1)] }

// extend adds a zero entry, and returns its place.
func (p *pages) extend() int32 {
	if *p == nil {
		*p = pages{make([]Entry, 1, 2)}
	} else if len((*p)[len(*p)-1]) == 1<<pageBits {
		*p = append(*p, make([]Entry, 0, 1<<pageBits))
	}
	n := len(*p) - 1
	(*p)[n] = append((*p)[n], Entry{})
	return int32(n<<pageBits + len((*p)[n]) - 1)
}

func (p pages) live(yield func(*Entry) bool) {
	for _, page := range p {
		for i := range page {
			if page[i].Open > 0 && !yield(&page[i]) {
				return
			}
		}
	}
}
