package spread

import (
	"fmt"
	"slices"
	"strings"
)

// Faults is a set of reasons why a quote does not comply. The zero value is compliance.
type Faults uint8

// The reasons. A quote that is absent has no other.
const (
	Absent      Faults = 1 << iota // a side that is owed is missing or used up
	TooWide                        // the spread is above the maximum
	TooSmall                       // a side is below the minimum quantity
	UnlikeSizes                    // the sizes are not comparable
	Flagged                        // the RFE flag is set, under the MiFID agreement
)

var faultNames = []string{"absent", "too-wide", "too-small", "unlike-sizes", "flagged"}

// Has reports whether f has any of the given faults.
func (f Faults) Has(faults Faults) bool { return f&faults != 0 }

// String prints "compliant", or the reasons as in "too-wide,flagged".
func (f Faults) String() string {
	if f == 0 {
		return "compliant"
	}
	var names []string
	for i, name := range faultNames {
		if f.Has(1 << i) {
			names = append(names, name)
		}
	}
	if f>>len(faultNames) != 0 {
		names = append(names, "unknown")
	}
	return strings.Join(names, ",")
}

// MarshalText returns the text of [Faults.String].
func (f Faults) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads what [Faults.MarshalText] writes.
func (f *Faults) UnmarshalText(text []byte) error {
	var parsed Faults
	for name := range strings.SplitSeq(string(text), ",") {
		if i := slices.Index(faultNames, name); i >= 0 {
			parsed |= 1 << i
		} else if string(text) != "compliant" {
			return fmt.Errorf("unknown fault %.40q: want compliant, or some of %s", name, strings.Join(faultNames, ", "))
		}
	}
	*f = parsed
	return nil
}
