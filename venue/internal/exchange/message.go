package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

// message reads the fields of a member's message, and keeps the first thing of each sort that is wrong.
type message struct {
	gateway.Inbound
	fault   *fault // it is not FIX, and gets a session's Reject
	refusal error  // it is FIX, but the venue does not take it
}

type fault struct {
	tag          fix.Tag
	reason, text string
}

// The values of SessionRejectReason.
const (
	tagMissing     = "1"
	valueIncorrect = "5"
	badFormat      = "6"
	tagRepeated    = "13"
)

// The refusals that are the venue's, and not the library's.
const (
	errUnsupported trading.Reason = "unsupported"
	errRole        trading.Reason = "role"
)

const (
	maxID     = 128 // bytes
	timestamp = "20060102-15:04:05.000"
	noSymbol  = "[N/A]"
)

func (m *message) fail(tag fix.Tag, reason, text string) {
	if m.fault == nil {
		m.fault = &fault{tag, reason, fmt.Sprintf("tag %d %s", tag, text)}
	}
}

func (m *message) refuse(reason trading.Reason, format string, args ...any) {
	if m.refusal == nil {
		m.refusal = &trading.Refusal{Reason: reason, Detail: fmt.Sprintf(format, args...)}
	}
}

// get returns a field that is in no group, and so may come only once.
func (m *message) get(tag fix.Tag) (value string) {
	for _, f := range m.Message.Fields {
		if f.Tag != tag {
			continue
		}
		if value != "" {
			m.fail(tag, tagRepeated, "appears more than once")
		}
		value = f.Value
	}
	return value
}

func (m *message) need(tag fix.Tag) string {
	value := m.get(tag)
	if value == "" {
		m.fail(tag, tagMissing, "is missing")
	}
	return value
}

// id returns a field that the venue keeps and sends back.
func (m *message) id(tag fix.Tag, required bool) string {
	value := m.get(tag)
	switch {
	case value == "" && required:
		m.fail(tag, tagMissing, "is missing")
	case len(value) > maxID || !utf8.ValidString(value):
		m.fail(tag, valueIncorrect, "may have 128 bytes of UTF-8")
	}
	return value
}

// oneOf returns a field whose values in FIX 4.4 are single characters among valid, or "" if it is absent.
func (m *message) oneOf(tag fix.Tag, valid string) string {
	value := m.get(tag)
	if len(value) > 1 || !strings.Contains(valid, value) {
		m.fail(tag, valueIncorrect, fmt.Sprintf("cannot be %.8q", value))
	}
	return value
}

func (m *message) side(required bool) trading.Side {
	if required {
		m.need(fix.Side)
	}
	switch m.oneOf(fix.Side, "123456789ABCDEFG") {
	case "1":
		return trading.Buy
	case "2":
		return trading.Sell
	case "":
	default:
		m.refuse(errUnsupported, "the side must be 1 (buy) or 2 (sell)")
	}
	return 0
}

// decimal reads a FIX float exactly. It is zero if the field is absent.
func (m *message) decimal(tag fix.Tag, reason trading.Reason) price.Price {
	text := m.get(tag)
	if text == "" {
		return price.Price{}
	}
	digits, negative := strings.CutPrefix(text, "-")
	units, fraction, _ := strings.Cut(digits, ".")
	if units+fraction == "" || strings.Trim(units+fraction, "0123456789") != "" {
		m.fail(tag, badFormat, fmt.Sprintf("is not a number: %.24q", text))
		return price.Price{}
	}
	p, err := price.Parse("0" + units + "." + cmp.Or(strings.TrimRight(fraction, "0"), "0"))
	if err != nil {
		m.refuse(reason, "tag %d: %.24q has over 8 decimals, or is too large", tag, text)
	}
	if negative {
		return price.FromUnits(-p.Units())
	}
	return p
}

func (m *message) price(tag fix.Tag) price.Price { return m.decimal(tag, trading.ErrTick) }

func (m *message) quantity(tag fix.Tag) trading.Quantity {
	const piece = 100_000_000
	p := m.decimal(tag, trading.ErrQuantity)
	if p.Units()%piece != 0 {
		m.refuse(trading.ErrQuantity, "quantity %s is not a whole number of pieces", p)
	}
	return trading.Quantity(p.Units() / piece)
}

func (m *message) time(tag fix.Tag) time.Time {
	t, err := time.Parse("20060102-15:04:05", m.need(tag)) // which takes any fraction of a second too
	if err != nil {
		m.fail(tag, badFormat, "is not a UTC timestamp")
	}
	return t
}

// symbol returns what the message calls its instrument, to be sent back in a refusal.
func (m *message) symbol() string {
	return cmp.Or(m.Message.Get(fix.Symbol), m.Message.Get(fix.SecurityID), noSymbol)
}

// isin reads the instrument from 55, or from 48 with 22=4. If both are ISINs they must agree.
func (m *message) isin() trading.ISIN {
	symbol, id := m.get(fix.Symbol), m.get(fix.SecurityID)
	if symbol == "" && id == "" {
		m.fail(fix.Symbol, tagMissing, "is missing")
	}
	if source := m.get(fix.SecurityIDSource); source != "4" && source != "" || id == "" {
		return m.parseISIN(symbol)
	}
	isin := m.parseISIN(id)
	if other, err := trading.ParseISIN(symbol); err == nil && other != isin {
		m.refuse(trading.ErrUnknown, "tags 55 and 48 name different instruments")
	}
	return isin
}

// isins reads the instruments of a repeating group, each of which starts with 55.
func (m *message) isins() (isins []trading.ISIN) {
	var names []string
	for _, f := range m.Message.Fields {
		_, err := trading.ParseISIN(f.Value)
		switch {
		case f.Tag == fix.Symbol || f.Tag == fix.SecurityID && names == nil:
			names = append(names, f.Value)
		case f.Tag == fix.SecurityID && err == nil:
			names[len(names)-1] = f.Value
		}
	}
	if names == nil {
		m.fail(fix.Symbol, tagMissing, "is missing")
	}
	for _, name := range names {
		if isin := m.parseISIN(name); !slices.Contains(isins, isin) {
			isins = append(isins, isin)
		}
	}
	return isins
}

func (m *message) parseISIN(text string) trading.ISIN {
	isin, err := trading.ParseISIN(text)
	if err != nil {
		m.refuse(trading.ErrUnknown, "%v", err)
	}
	return isin
}

// allow refuses a message that the member's role does not cover.
func (x *Exchange) allow(m *message, least Role) {
	if role := x.Member(m.Member).Role; role == Viewer || role == Broker && least == Specialist {
		m.refuse(errRole, "%s is set up as a %s, and may not send this", m.Member, role)
	}
}

// code returns the FIX code of a refusal's reason, or other.
func code(err error, codes map[trading.Reason]string, other string) string {
	var reason trading.Reason
	errors.As(err, &reason)
	return cmp.Or(codes[reason], other)
}

func number[N ~int | ~int32 | ~int64 | ~uint64](n N) string {
	if n < 0 {
		return strconv.FormatInt(int64(n), 10)
	}
	return strconv.FormatUint(uint64(n), 10)
}

func stamp(t time.Time) string { return t.UTC().Format(timestamp) }

func yesNo(yes bool) string {
	if yes {
		return "Y"
	}
	return "N"
}

func addInstrument(m *fix.Message, isin trading.ISIN) *fix.Message {
	text := isin.String()
	return m.Add(fix.Symbol, text).Add(fix.SecurityID, text).Add(fix.SecurityIDSource, "4")
}
