// Package stored holds what the values' methods for database/sql and encoding/gob share.
package stored

import (
	"encoding/json"
	"fmt"
	"strings"
)

// Text returns a column's value as text, without the spaces that pad a CHAR. A number has the fewest
// digits that tell it from its neighbours. NULL is an error, in which what names the type.
func Text(what string, src any) (string, error) {
	switch src := src.(type) {
	case nil:
		return "", fmt.Errorf("%s is NULL: scan a column that may be NULL into a sql.Null or a pointer", what)
	case []byte:
		return strings.TrimSpace(string(src)), nil
	}
	return strings.TrimSpace(fmt.Sprint(src)), nil
}

// FromJSON sets a value from its JSON, in place of all that it held.
func FromJSON[T any](into *T, data []byte) error {
	var v T
	err := json.Unmarshal(data, &v)
	if err == nil {
		*into = v
	}
	return err
}
