package fixtest

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/venue/internal/fix"
)

// Message is a message from the venue. Its Fields are all those after MsgType and before CheckSum.
type Message struct {
	fix.Message
	Seq     int
	PossDup bool
	raw     string
}

// String returns the whole message, with | between its fields.
func (m Message) String() string { return strings.ReplaceAll(m.raw, "\x01", "|") }

// Has reports whether the message has every field of "35=8|150=0". A field with no value must be absent.
func (m Message) Has(fields string) bool {
	for field := range strings.SplitSeq(strings.Trim(fields, "|"), "|") {
		if absent := strings.HasSuffix(field, "="); absent && strings.Contains(m.raw, "\x01"+field) {
			return false
		} else if !absent && !strings.Contains(m.raw, "\x01"+field+"\x01") {
			return false
		}
	}
	return true
}

// Frame puts BeginString, BodyLength and CheckSum around "35=0|49=A|…", and checks nothing.
func Frame(fields string) []byte {
	return frame(nil, strings.ReplaceAll(strings.TrimSuffix(fields, "|"), "|", "\x01")+"\x01")
}

func frame(dst []byte, body string) []byte {
	start := len(dst)
	dst = strconv.AppendInt(append(dst, "8=FIX.4.4\x019="...), int64(len(body)), 10)
	dst = append(append(dst, 1), body...)
	sum := checksum(dst[start:])
	return append(dst, '1', '0', '=', '0'+sum/100, '0'+sum/10%10, '0'+sum%10, 1)
}

func checksum(data []byte) (sum byte) {
	for _, b := range data {
		sum += b
	}
	return sum
}

// read returns the next message, if its length and checksum are right. After a timeout it can be called again.
func read(r *bufio.Reader) (Message, error) {
	const start = "8=FIX.4.4\x019="
	head, err := r.Peek(len(start) + 10)
	if err != nil {
		return Message{}, err
	}
	digits, _, _ := strings.Cut(string(head[len(start):]), "\x01")
	length, err := strconv.Atoi(digits)
	if err != nil || length < 1 || string(head[:len(start)]) != start {
		return Message{}, fmt.Errorf("a message starts with %q", head)
	}
	from := len(start) + len(digits) + 1
	to := from + length
	data, err := r.Peek(to + len("10=000\x01"))
	if err != nil {
		return Message{}, err
	}
	m := Message{raw: string(data)}
	if sum, err := strconv.Atoi(m.raw[to+3 : to+6]); err != nil || m.raw[to-1:to+3] != "\x0110=" ||
		sum != int(checksum(data[:to])) {
		return Message{}, fmt.Errorf("the length or checksum is wrong in %v", m)
	}
	m.Fields = make([]fix.Field, 0, strings.Count(m.raw, "\x01"))
	for field := range strings.SplitSeq(m.raw[from:to-1], "\x01") {
		name, value, _ := strings.Cut(field, "=")
		tag, err := strconv.Atoi(name)
		switch {
		case err != nil || value == "":
			return Message{}, fmt.Errorf("the field %q is malformed in %v", field, m)
		case tag == 35:
			m.Type = value
			continue
		case tag == 34:
			m.Seq, _ = strconv.Atoi(value)
		case tag == 43:
			m.PossDup = value == "Y"
		}
		m.Fields = append(m.Fields, fix.Field{Tag: fix.Tag(tag), Value: value})
	}
	_, err = r.Discard(len(data))
	return m, err
}
