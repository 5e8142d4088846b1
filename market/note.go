package market

import (
	"unicode/utf8"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/outbox"
	"github.com/hicert-go/hicert/internal/packed"
)

// Note puts a host's own text into the stream, as a [book.Noted] event that no member sees, and changes
// nothing else. A host that sends one before a command, in the same batch, can tie the events that follow to
// what it alone knows, such as a client's name for an order. That then survives wherever the events do: in a
// journal, and on every replica.
type Note struct {
	// Text is from 1 to 4,096 bytes of UTF-8.
	Text string `json:"text"`
}

func (Note) command() {}

const maxNoteBytes = 4096

func (m *Market) note(c Note) error {
	if c.Text == "" || len(c.Text) > maxNoteBytes || !utf8.ValidString(c.Text) {
		return faults.Invalid("note", "its Text must be from 1 to 4096 bytes of UTF-8")
	}
	e := outbox.Append(&m.out.Events)
	e.Time, e.Kind, e.Note = m.time(), book.Noted, c.Text
	m.number(e)
	if m.history != nil {
		m.history.Add(e)
	}
	return nil
}

func packNote(b []byte, c Note) []byte { return packed.Text(b, c.Text) }

func unpackNote(r packed.Reader) (Note, bool) {
	c := Note{string(r.Text())}
	return c, whole(&r)
}
