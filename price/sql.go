package price

import (
	"database/sql/driver"
	"encoding"
	"fmt"

	"github.com/hicert-go/hicert/internal/stored"
)

// Value stores p in a database as the text of [Price.String], which a NUMERIC column takes too.
func (p Price) Value() (driver.Value, error) { return p.String(), nil }

// Scan reads text, an integer or a float from a database, and never rounds: an integer is whole
// currency, and a float is taken as Go prints it. NULL is an error, so use a sql.Null[Price] for it.
func (p *Price) Scan(src any) error { return scan("price", src, p) }

// Value stores the number of percent as text: "7.5" for 7.5%.
func (p Percent) Value() (driver.Value, error) { return p.Decimal().Text('f'), nil }

// Scan reads a number of percent as [Price.Scan] does, with or without the sign %.
func (p *Percent) Scan(src any) error { return scan("percentage", src, p) }

func scan(what string, src any, into encoding.TextUnmarshaler) error {
	text, err := stored.Text(what, src)
	switch {
	case err != nil:
		return err
	case blurred(src):
		return fmt.Errorf("%s %s has more digits than a float keeps: store it as text", what, text)
	}
	return unmarshalNumber(text, into)
}
