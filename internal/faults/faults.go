// Package faults collects all that is wrong with a value, so that one error can name it. It also
// makes refusals.
package faults

import (
	"strings"

	"github.com/hicert-go/hicert/trading"
)

// List is the faults found so far.
type List []string

// Require adds fault unless ok.
func (l *List) Require(ok bool, fault string) {
	if !ok {
		*l = append(*l, fault)
	}
}

// Add adds err, if there is one.
func (l *List) Add(err error) {
	if err != nil {
		*l = append(*l, err.Error())
	}
}

// Err returns a [trading.ErrInvalid] refusal of subject that names every fault, or nil.
func (l *List) Err(subject string) error {
	if len(*l) == 0 {
		return nil
	}
	return Invalid(subject, strings.Join(*l, "; "))
}

// Invalid returns a [trading.ErrInvalid] refusal of subject for one fault.
func Invalid(subject, fault string) error {
	return Refuse(trading.ErrInvalid, "invalid "+subject+": "+fault, "")
}

// Refuse returns a refusal that carries no figures.
func Refuse(reason trading.Reason, detail, rule string) error {
	return &trading.Refusal{Reason: reason, Detail: detail, Rule: rule}
}
