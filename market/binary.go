package market

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/packed"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// recordVersion is the first byte of a binary record. Version 1 had only JSON.
const recordVersion = 2

const quoteCode = 1

// MarshalBinary returns the record as a journal stores it: a byte of version, the time, a byte for
// the type of command, and its fields. A quote takes about 40 bytes, and later releases will read
// them. There is no length or checksum, which are for the log to add.
func (r Record) MarshalBinary() ([]byte, error) { return r.AppendBinary(make([]byte, 0, 64)) }

// AppendBinary appends the bytes of [Record.MarshalBinary] to b.
func (r Record) AppendBinary(b []byte) ([]byte, error) {
	if !r.Time.IsZero() {
		if err := calendar.Check(r.Time); err != nil {
			return b, fmt.Errorf("record: %w", err)
		}
	}
	out, err := packCommand(packed.Instant(append(b, recordVersion), r.Time), r.Command)
	if err != nil {
		return b, err
	}
	return out, nil
}

// UnmarshalBinary reads what [Record.MarshalBinary] writes. The error is [ErrVersion] for a record
// or a command of a later release, and otherwise [ErrDamaged].
func (r *Record) UnmarshalBinary(data []byte) error {
	in := packed.Reader{Data: data}
	version := in.Byte()
	if version > recordVersion {
		return fmt.Errorf("record: %w: it is version %d, and the latest known is %d", ErrVersion, version, recordVersion)
	}
	if version != recordVersion {
		return fmt.Errorf("record: %w: it does not start like one", ErrDamaged)
	}
	at := in.Instant()
	command, err := unpackCommand(in.Data)
	if err != nil {
		return fmt.Errorf("record: %w", err)
	}
	*r = Record{at, command}
	return nil
}

func packCommand(b []byte, c Command) ([]byte, error) {
	if q, ok := c.(Quote); ok { // most commands are quotes, so they skip the search of the table
		return packQuote(append(b, quoteCode), q), nil
	}
	k := kindOf(c)
	if k == nil {
		return nil, errNoCommand
	}
	return k.pack(append(b, k.code), c)
}

func unpackCommand(data []byte) (Command, error) {
	if len(data) == 0 || data[0] == 0 {
		return nil, fmt.Errorf("%w: it has no command, or an impossible time", ErrDamaged)
	}
	for i := range commands {
		if k := &commands[i]; k.code == data[0] {
			c, err := k.unpack(data[1:])
			if err != nil && !errors.Is(err, ErrVersion) {
				err = fmt.Errorf("%w: %w", ErrDamaged, err)
			}
			return c, err
		}
	}
	return nil, fmt.Errorf("%w: its command has the code %d", ErrVersion, data[0])
}

func packJSON(b []byte, c Command) ([]byte, error) {
	text, err := commandJSON(c)
	return append(b, text...), err
}

// whole reports whether r has read all its data, and no more.
func whole(r *packed.Reader) bool { return r.OK() && len(r.Data) == 0 }

func packQuote(b []byte, c Quote) []byte {
	return packed.Quote(packed.Text(packed.ISIN(b, c.ISIN), c.Member), &c.Quote)
}

func unpackQuote(r packed.Reader) (c Quote, ok bool) {
	c.ISIN, c.Member = r.ISIN(), r.Member()
	r.Quote(&c.Quote)
	return c, whole(&r)
}

// storedQuote is a replay's short cut for reading a record that holds a quote. It fills in q and returns
// the record's time, or 0 if the record must be read in the usual way. It takes the ISIN and the member
// from the listing that the record names, and so has no check digit to work out and no name to allocate.
func (m *Market) storedQuote(record []byte, q *Quote) (unixNano int64) {
	const head = 1 + 8 + 1 // the version, the time and the code
	if len(record) < head+12 || record[0] != recordVersion || record[head-1] != quoteCode {
		return 0
	}
	l := m.byISIN.withCode((*[12]byte)(record[head:]))
	r := packed.Reader{Data: record[head+12:]}
	if l == nil || string(r.Text()) != string(l.specialist) {
		return 0
	}
	q.ISIN, q.Member = l.isin, l.specialist
	r.Quote(&q.Quote)
	if !whole(&r) {
		return 0
	}
	return int64(binary.LittleEndian.Uint64(record[1:]))
}

func packSubmit(b []byte, c Submit) []byte { return packed.Order(packed.ISIN(b, c.ISIN), &c.Order) }

func unpackSubmit(r packed.Reader) (c Submit, ok bool) {
	c.ISIN = r.ISIN()
	r.Order(&c.Order)
	return c, whole(&r)
}

func packCancel(b []byte, c Cancel) []byte {
	return packed.Number(packed.Text(packed.ISIN(b, c.ISIN), c.Member), c.ID)
}

func unpackCancel(r packed.Reader) (c Cancel, ok bool) {
	c = Cancel{r.ISIN(), r.Member(), trading.OrderID(r.Number())}
	return c, whole(&r)
}

func packModify(b []byte, c Modify) []byte {
	b = packCancel(b, Cancel{c.ISIN, c.Change.Member, c.Change.ID})
	return packed.Price(packed.Number(b, c.Change.Quantity), c.Change.Price)
}

func unpackModify(r packed.Reader) (c Modify, ok bool) {
	c.ISIN, c.Change.Member, c.Change.ID = r.ISIN(), r.Member(), trading.OrderID(r.Number())
	c.Change.Quantity, c.Change.Price = r.Quantity(), r.Price()
	return c, whole(&r)
}

func packValidate(b []byte, c Validate) []byte {
	return packed.Number(packed.Text(packed.ISIN(b, c.ISIN), c.Member), c.RFE)
}

func unpackValidate(r packed.Reader) (c Validate, ok bool) {
	c = Validate{r.ISIN(), r.Member(), rfe.Number(r.Number())}
	return c, whole(&r)
}

func packValidateWith(b []byte, c ValidateWith) []byte {
	return packed.Quote(packValidate(b, Validate{c.ISIN, c.Member, c.RFE}), &c.Quote)
}

func unpackValidateWith(r packed.Reader) (c ValidateWith, ok bool) {
	c.ISIN, c.Member, c.RFE = r.ISIN(), r.Member(), rfe.Number(r.Number())
	r.Quote(&c.Quote)
	return c, whole(&r)
}

func packUnquote(b []byte, c Unquote) []byte { return packed.Text(packed.ISIN(b, c.ISIN), c.Member) }

func unpackUnquote(r packed.Reader) (c Unquote, ok bool) {
	c = Unquote{r.ISIN(), r.Member()}
	return c, whole(&r)
}

func packWait(b []byte, _ Wait) []byte { return b }

func unpackWait(r packed.Reader) (Wait, bool) { return Wait{}, whole(&r) }
