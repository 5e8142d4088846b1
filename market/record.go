package market

import (
	"bytes"
	"encoding/json"
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
)

// Record is a command with its time, as it is stored or sent. In JSON it is
//
//	{"time": "2026-03-02T10:00:00+01:00", "type": "unquote", "command": {"isin": …}}
type Record struct {
	Time    time.Time
	Command Command
}

type recordJSON struct {
	Time    time.Time       `json:"time"`
	Type    string          `json:"type"`
	Command json.RawMessage `json:"command"`
}

// MarshalJSON writes the record with its command's type.
func (r Record) MarshalJSON() ([]byte, error) {
	// JSON would drop the seconds of an unusual zone's offset, and so change the instant.
	switch c := r.Command.(type) {
	case Submit:
		c.Order.Until = inRome(c.Order.Until)
		r.Command = c
	case KnockOut:
		c.At = inRome(c.At)
		r.Command = c
	}
	command, err := json.Marshal(r.Command)
	if err != nil {
		return nil, err
	}
	if string(command) == "null" {
		return nil, errNoCommand
	}
	return json.Marshal(recordJSON{inRome(r.Time), r.Command.name(), command})
}

// String prints the time, and the command's type and fields.
func (r Record) String() string {
	at := calendar.DateOf(r.Time).String() + " " + calendar.TimeOfDayOf(r.Time).String()
	fields, err := json.Marshal(r.Command)
	if err != nil || string(fields) == "null" {
		return fmt.Sprintf("%s %#v", at, r.Command)
	}
	return fmt.Sprintf("%s %s %s", at, r.Command.name(), fields)
}

func inRome(t time.Time) time.Time {
	if t.IsZero() {
		return time.Time{}
	}
	return t.In(calendar.Rome())
}

// UnmarshalJSON reads what [Record.MarshalJSON] writes. A type or a field that this release does
// not know is an error, since to drop it would change the command.
func (r *Record) UnmarshalJSON(data []byte) error {
	var raw recordJSON
	if err := decodeStrictly(data, &raw); err != nil {
		return err
	}
	for _, kind := range commandKinds {
		if kind.name == raw.Type {
			command, err := kind.decode(raw.Command)
			if err == nil {
				*r = Record{raw.Time, command}
			}
			return err
		}
	}
	return faults.Invalid("command", fmt.Sprintf("unknown type %.40q", raw.Type))
}

func decodeStrictly[T any](data []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

type commandKind struct {
	name   string
	decode func([]byte) (Command, error)
}

func kindOf[C Command]() commandKind {
	var zero C
	return commandKind{zero.name(), func(data []byte) (Command, error) {
		var command C
		if err := decodeStrictly(data, &command); err != nil {
			return nil, fmt.Errorf("%s command: %w", zero.name(), err)
		}
		return command, nil
	}}
}

var commandKinds = []commandKind{
	kindOf[Submit](), kindOf[Modify](), kindOf[Cancel](), kindOf[CancelAll](), kindOf[FilterSelfTrades](),
	kindOf[Quote](), kindOf[Validate](), kindOf[Unquote](), kindOf[SetAgreement](), kindOf[List](),
	kindOf[Delist](), kindOf[KnockOut](), kindOf[Redeem](), kindOf[Postpone](), kindOf[SetPrice](),
	kindOf[Notify](), kindOf[Stress](), kindOf[Exempt](), kindOf[Halt](), kindOf[Resume](),
	kindOf[Mistrade](), kindOf[Wait](), kindOf[ValidateWith](),
}

func (Submit) name() string           { return "submit" }
func (Modify) name() string           { return "modify" }
func (Cancel) name() string           { return "cancel" }
func (CancelAll) name() string        { return "cancel-all" }
func (FilterSelfTrades) name() string { return "filter-self-trades" }
func (Quote) name() string            { return "quote" }
func (Validate) name() string         { return "validate" }
func (ValidateWith) name() string     { return "validate-with" }
func (Unquote) name() string          { return "unquote" }
func (SetAgreement) name() string     { return "set-agreement" }
func (List) name() string             { return "list" }
func (Delist) name() string           { return "delist" }
func (KnockOut) name() string         { return "knock-out" }
func (Redeem) name() string           { return "redeem" }
func (Postpone) name() string         { return "postpone" }
func (SetPrice) name() string         { return "set-price" }
func (Notify) name() string           { return "notify" }
func (Stress) name() string           { return "stress" }
func (Exempt) name() string           { return "exempt" }
func (Halt) name() string             { return "halt" }
func (Resume) name() string           { return "resume" }
func (Mistrade) name() string         { return "mistrade" }
func (Wait) name() string             { return "wait" }
