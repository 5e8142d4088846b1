package paged

import "testing"

func TestValuesKeepTheirPlaces(t *testing.T) {
	var a Array[int32]
	places := []int32{5 * pageSize, 1, 0, pageSize - 1, pageSize, 3*pageSize - 1, 7, 9*pageSize + 1}
	for _, place := range places {
		if v := a.Reach(place); *v != 0 {
			t.Errorf("place %d starts as %d", place, *v)
		}
		*a.At(place) = place + 1
	}
	for _, place := range places {
		if !a.Has(place) || *a.At(place) != place+1 || a.Reach(place) != a.At(place) {
			t.Errorf("place %d has lost its value", place)
		}
	}
}

func TestAFarPlaceTakesOnePage(t *testing.T) {
	var a Array[int32]
	a.Reach(100 * pageSize)
	for page := range int32(102) {
		if a.Has(page*pageSize) != (page == 100) {
			t.Errorf("Has is wrong for page %d", page)
		}
	}
}
