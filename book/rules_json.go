package book

import (
	"encoding/json"
	"fmt"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/lenient"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/ticks"
)

// rulesJSON is [Rules] with tables in place of its two interfaces, which JSON could not read back.
type rulesJSON struct {
	TickTable  *ticks.Table  `json:"ticks,omitzero"`
	LimitTable *limits.Table `json:"limits,omitzero"`
	plainRules
}

// plainRules has the fields of Rules without its methods, so that marshalling does not recurse.
type plainRules Rules

// MarshalJSON writes every rule that is set. Ticks must be a [ticks.Table] and Limits a
// [limits.Table], or pointers to them. Any other rule is code, which JSON cannot carry, and is
// refused with [trading.ErrInvalid].
func (r Rules) MarshalJSON() ([]byte, error) {
	var f faults.List
	r.checkNils(&f)
	j := rulesJSON{asTable[ticks.Table]("Ticks", r.Ticks, &f), asTable[limits.Table]("Limits", r.Limits, &f), plainRules(r)}
	if err := f.Err("rules for JSON"); err != nil {
		return nil, err
	}
	return json.Marshal(j)
}

// asTable returns the table that a rule is, or nil if the rule is not set. Any other is a fault.
func asTable[Table fmt.Stringer](field string, rule fmt.Stringer, f *faults.List) *Table {
	switch rule := any(rule).(type) {
	case nil:
		return nil
	case Table:
		return &rule
	case *Table:
		return rule
	}
	f.Add(fmt.Errorf("%s is a %T, and only a %T can be written", field, rule, *new(Table)))
	return nil
}

// UnmarshalJSON reads what [Rules.MarshalJSON] writes, and checks the tables as their constructors
// do. A rule that the JSON leaves out stays as it was, so a host can set its own beforehand.
func (r *Rules) UnmarshalJSON(data []byte) error {
	j := rulesJSON{plainRules: plainRules(*r)}
	if err := lenient.Unmarshal(data, &j); err != nil {
		return err
	}
	*r = Rules(j.plainRules)
	if j.TickTable != nil {
		r.Ticks = *j.TickTable
	}
	if j.LimitTable != nil {
		r.Limits = *j.LimitTable
	}
	return nil
}
