package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// doubts finds prices such as 1.000, which are read as decimals where thousands may be meant. What
// speaks against a price may come after it, so the warnings are given at the end. It keeps one
// reference price an instrument, however long the file.
type doubts struct {
	references map[trading.ISIN]*reference
	// By decimal mark: the first doubtful price that has it, and the first that leaves no doubt.
	doubtful, certain map[byte]linePrice

	warnings []warning
	more     int // the warnings beyond maxWarnings
}

const maxWarnings = 10

type linePrice struct {
	typedPrice
	line int
}

// reference is a reference price. If it is doubtful, the instrument's other prices vote on it.
type reference struct {
	linePrice
	asDecimals, asThousands int
	witness                 linePrice // the first that speaks for thousands
}

type warning struct {
	linePrice
	because string
}

func (w warning) String() string {
	return fmt.Sprintf("price %s is read as %s, but %s: for thousands write %s",
		w.text, w.value, w.because, strings.Replace(w.plain, ".", "", 1))
}

func newDoubts() *doubts {
	return &doubts{references: map[trading.ISIN]*reference{}, doubtful: map[byte]linePrice{}, certain: map[byte]linePrice{}}
}

// near reports whether a and b are less than ten times apart.
func near(a, b price.Price) bool { return a.Units()/10 < b.Units() && b.Units()/10 < a.Units() }

// thousands is the other reading of a doubtful price. That is below 1000, so it cannot overflow.
func (p *typedPrice) thousands() price.Price { return price.FromUnits(p.value.Units() * 1000) }

// note takes in the prices of one line.
func (d *doubts) note(line int, isin trading.ISIN, prices []typedPrice) {
	for _, typed := range prices {
		p, ref := linePrice{typed, line}, d.references[isin]
		byMark := d.certain
		if p.doubtful {
			byMark = d.doubtful
		}
		if _, seen := byMark[p.mark]; !seen {
			byMark[p.mark] = p
		}
		if ref != nil {
			d.compare(p, ref)
		}
		if p.reference {
			d.countVotes(ref)
			d.references[isin] = &reference{linePrice: p}
		}
	}
}

func (d *doubts) compare(p linePrice, ref *reference) {
	switch {
	case p.doubtful && near(p.thousands(), ref.value):
		d.warn(p, "the reference price is "+ref.value.String())
	case p.doubtful || !ref.doubtful:
	case near(p.value, ref.value):
		ref.asDecimals++
	case near(p.value, ref.thousands()):
		ref.asThousands++
		ref.witness = cmp.Or(ref.witness, p)
	}
}

func (d *doubts) countVotes(ref *reference) {
	if ref != nil && ref.asThousands > ref.asDecimals {
		d.warn(ref.linePrice, "another price of the instrument is "+ref.witness.text)
	}
}

func (d *doubts) warn(p linePrice, because string) {
	switch {
	case slices.ContainsFunc(d.warnings, func(w warning) bool { return w.linePrice == p }):
	case len(d.warnings) == maxWarnings:
		d.more++
	default:
		d.warnings = append(d.warnings, warning{p, because})
	}
}

// end returns the warnings, in the order of their lines.
func (d *doubts) end() []warning {
	references := make([]*reference, 0, len(d.references))
	for _, ref := range d.references {
		references = append(references, ref)
	}
	slices.SortFunc(references, func(a, b *reference) int { return cmp.Compare(a.line, b.line) })
	for _, ref := range references {
		d.countVotes(ref)
	}
	d.checkStyle('.', ',', "comma")
	d.checkStyle(',', '.', "point")
	slices.SortStableFunc(d.warnings, func(a, b warning) int { return cmp.Compare(a.line, b.line) })
	return d.warnings
}

// checkStyle warns of the first doubtful price with mark, if all that leave no doubt have the other.
func (d *doubts) checkStyle(mark, other byte, otherName string) {
	p, isDoubtful := d.doubtful[mark]
	witness, hasOther := d.certain[other]
	if _, hasSame := d.certain[mark]; isDoubtful && hasOther && !hasSame {
		d.warn(p, fmt.Sprintf("%s is written for a decimal %s", witness.text, otherName))
	}
}
