package spread

import (
	"fmt"
	"strconv"

	"github.com/hicert-go/hicert/internal/stored"
)

// Scan reads a number, or the text of [Faults.String], from a database.
func (f *Faults) Scan(src any) error {
	text, err := stored.Text("faults", src)
	if err != nil {
		return err
	}
	n, err := strconv.ParseUint(text, 10, 64)
	switch {
	case err != nil:
		return f.UnmarshalText([]byte(text))
	case n>>len(faultNames) != 0:
		return fmt.Errorf("unknown faults %d", n)
	}
	*f = Faults(n)
	return nil
}
