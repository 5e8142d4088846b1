package market

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/lenient"
)

// Record is a command with its time, as it is stored or sent. It has a binary form, and in JSON it is
//
//	{"time": "2026-03-02T10:00:00+01:00", "type": "unquote", "command": {"isin": …}}
type Record struct {
	Time    time.Time
	Command Command
}

// typedJSON is a command with the name of its type.
type typedJSON struct {
	Type    string          `json:"type"`
	Command json.RawMessage `json:"command"`
}

type recordJSON struct {
	Time time.Time `json:"time"`
	typedJSON
}

// MarshalJSON writes the record with its command's type.
func (r Record) MarshalJSON() ([]byte, error) {
	typed, err := withType(r.Command)
	if err != nil {
		return nil, err
	}
	return json.Marshal(recordJSON{inRome(r.Time), typed})
}

func withType(c Command) (typedJSON, error) {
	if v := reflect.ValueOf(c); v.Kind() == reflect.Pointer && !v.IsNil() {
		c, _ = v.Elem().Interface().(Command)
	}
	k := kindOf(c)
	if k == nil {
		return typedJSON{}, errNoCommand
	}
	fields, err := commandJSON(c)
	return typedJSON{k.name, fields}, err
}

func commandJSON(c Command) ([]byte, error) { return json.Marshal(timesInRome(c)) }

// timesInRome returns a command with its times in Rome. JSON would drop the seconds of an unusual
// zone's offset, and so change the instant.
func timesInRome(command Command) Command {
	switch c := command.(type) {
	case Submit:
		c.Order.Until = inRome(c.Order.Until)
		command = c
	case KnockOut:
		c.At = inRome(c.At)
		command = c
	case Outage:
		c.Since = inRome(c.Since)
		command = c
	}
	return command
}

// String prints the time, and the command's type and fields.
func (r Record) String() string {
	at := calendar.DateOf(r.Time).String() + " " + calendar.TimeOfDayOf(r.Time).String()
	typed, err := withType(r.Command)
	if err != nil {
		return fmt.Sprintf("%s %#v", at, r.Command)
	}
	return fmt.Sprintf("%s %s %s", at, typed.Type, typed.Command)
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
	command, err := raw.decode()
	if err == nil {
		*r = Record{raw.Time, command}
	}
	return err
}

func (t typedJSON) is(name string) bool { return strings.EqualFold(strings.TrimSpace(t.Type), name) }

func (t typedJSON) decode() (Command, error) {
	for _, k := range commands {
		if t.is(k.name) {
			return k.fromJSON(t.Command)
		}
	}
	return nil, faults.Invalid("command", fmt.Sprintf("unknown type %.40q", t.Type))
}

// decodeStrictly refuses an unknown field, but takes a value as other languages spell it.
func decodeStrictly[T any](data []byte, into *T) error { return lenient.Decode(data, into, decodeOne) }

// decodeOne never returns io.EOF or its like, which a loop that reads records would take for
// the end of its input.
func decodeOne[T any](data []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	switch {
	case errors.Is(err, io.EOF):
		return faults.Invalid("record", `it has no "command"`)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return faults.Invalid("record", "its JSON is cut short")
	case err == nil && len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0:
		return faults.Invalid("record", "there is more after its JSON")
	}
	return err
}
