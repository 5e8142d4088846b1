package table_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
	"github.com/hicert-go/hicert/price"
)

func upTo(row int) price.Price { return price.FromUnits(int64(row) * 1e8) }

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		rows []int
		want []string
	}{
		{[]int{0}, nil}, {[]int{1, 2, 0}, nil}, {nil, []string{"no rows"}},
		{[]int{0, 2, 2, 13}, []string{"row 1: UpTo must be above 0.00", "row 3: UpTo must be above 2.00", "row 4: the last row must leave UpTo zero", "row 4: unlucky"}},
	} {
		if got := table.Check(c.rows, upTo, func(row int, f *faults.List) { f.Require(row != 13, "unlucky") }); !slices.Equal(got, c.want) {
			t.Errorf("Check(%v) = %q, want %q", c.rows, got, c.want)
		}
	}
}

func TestARowIncludesItsBound(t *testing.T) {
	for p, want := range map[string]string{"-1": "up to 1.00", "1": "up to 1.00", "1.00000001": "up to 3.00", "3": "up to 3.00", "3.00000001": "above"} {
		if got := table.Bound(upTo(table.Find([]int{1, 3, 0}, upTo, price.MustParse(p)))); got != want {
			t.Errorf("%s picks %q, want %q", p, got, want)
		}
	}
}

func TestUnmarshal(t *testing.T) {
	for _, c := range []struct {
		data string
		want int
		ok   bool
	}{{`"5"`, 5, true}, {`null`, 9, false}, {`"x"`, 9, false}, {`{`, 9, false}} {
		got := 9
		if err := table.Unmarshal(&got, []byte(c.data), strconv.Atoi); got != c.want || (err == nil) != c.ok {
			t.Errorf("Unmarshal(%s) = %d, %v", c.data, got, err)
		}
	}
}
