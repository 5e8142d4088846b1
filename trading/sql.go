package trading

import (
	"database/sql/driver"

	"github.com/hicert-go/hicert/internal/stored"
)

// Value stores i in a database as text, and no ISIN as NULL.
func (i ISIN) Value() (driver.Value, error) {
	if i.IsZero() {
		return nil, nil
	}
	return i.String(), nil
}

// Scan reads an ISIN from a database, and verifies its check digit. NULL and empty text are no ISIN.
func (i *ISIN) Scan(src any) error {
	if src == nil {
		return i.UnmarshalText(nil)
	}
	text, err := stored.Text("ISIN", src)
	if err != nil {
		return err
	}
	return i.UnmarshalText([]byte(text))
}

// Scan reads a number or a name from a database.
func (s *Segment) Scan(src any) error { return segments.Scan(s, src) }

// Scan reads a number or a name from a database.
func (r *Role) Scan(src any) error { return roles.Scan(r, src) }

// Scan reads a number or a name from a database.
func (a *Account) Scan(src any) error { return accounts.Scan(a, src) }

// Scan reads a number or a name from a database.
func (m *Method) Scan(src any) error { return methods.Scan(m, src) }

// Scan reads a number or a name from a database.
func (a *Agreement) Scan(src any) error { return agreements.Scan(a, src) }

// Scan reads a number or a name from a database.
func (s *Side) Scan(src any) error { return sides.Scan(s, src) }

// Scan reads a number or a name from a database.
func (t *Type) Scan(src any) error { return types.Scan(t, src) }

// Scan reads a number or a name from a database.
func (c *Class) Scan(src any) error { return classes.Scan(c, src) }
