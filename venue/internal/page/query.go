package page

import (
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

const (
	defaultLimit = 100
	maxLimit     = 1000
)

// Query is the parameters of a read.
type Query struct {
	isin          trading.ISIN
	date          calendar.Date
	find          string
	offset, limit int
}

// parseQuery takes only the named parameters. Of those, the ISIN alone is required.
func parseQuery(r *http.Request, parameters ...string) (Query, error) {
	q := Query{limit: defaultLimit}
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return q, invalid("the query: %v", err)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(parameters, name) {
			return q, invalid("unknown parameter %q: this call takes %v", name, parameters)
		}
		if len(values[name]) > 1 {
			return q, invalid("%s is given twice", name)
		}
		if err := q.set(name, values.Get(name)); err != nil {
			return q, invalid("%s: %v", name, err)
		}
	}
	if slices.Contains(parameters, "isin") && q.isin.IsZero() {
		return q, invalid("isin is required")
	}
	return q, nil
}

func (q *Query) set(name, value string) (err error) {
	switch name {
	case "isin":
		return q.isin.UnmarshalText([]byte(value))
	case "date":
		return q.date.UnmarshalText([]byte(value))
	case "find":
		q.find = strings.ToUpper(value)
	case "offset":
		q.offset, err = strconv.Atoi(value)
		if err != nil || q.offset < 0 {
			return errors.New("must be a whole number from 0")
		}
	case "limit":
		q.limit, err = strconv.Atoi(value)
		if err != nil || q.limit < 1 || q.limit > maxLimit {
			return errors.New("must be a whole number from 1 to " + strconv.Itoa(maxLimit))
		}
	}
	return nil
}

// part is some of a list, and how long the whole is.
type part[Item any] struct {
	Total int    `json:"total"`
	Items []Item `json:"items"`
}

// cut returns the part of all that a query asks for.
func cut[Item any](all []Item, q Query) part[Item] {
	rest := all[min(q.offset, len(all)):]
	return part[Item]{len(all), append([]Item{}, rest[:min(q.limit, len(rest))]...)}
}

// matching leaves the items whose names hold the text that a query looks for, in any case.
func matching[Item any](all []Item, q Query, name func(Item) string) []Item {
	if q.find == "" {
		return all
	}
	return slices.DeleteFunc(all, func(item Item) bool { return !strings.Contains(strings.ToUpper(name(item)), q.find) })
}
