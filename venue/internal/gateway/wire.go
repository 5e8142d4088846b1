package gateway

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/quickfixgo/quickfix"

	"github.com/hicert-go/hicert/venue/internal/fix"
)

const (
	soh         = '\x01'
	beginString = quickfix.BeginStringFIX44
	timeLayout  = "20060102-15:04:05.000"
	trailerSize = len("10=000\x01")

	typeReject = "3"
	typeLogout = "5"
	typeLogon  = "A"
)

const (
	tagBeginSeqNo      = 7
	tagBeginString     = 8
	tagBodyLength      = 9
	tagCheckSum        = 10
	tagEndSeqNo        = 16
	tagMsgSeqNum       = 34
	tagMsgType         = 35
	tagNewSeqNo        = 36
	tagPossDupFlag     = 43
	tagSenderCompID    = 49
	tagSendingTime     = 52
	tagTargetCompID    = 56
	tagText            = 58
	tagRawDataLength   = 95
	tagRawData         = 96
	tagPossResend      = 97
	tagEncryptMethod   = 98
	tagHeartBtInt      = 108
	tagResetSeqNumFlag = 141
	tagXMLDataLen      = 212
	tagUsername        = 553
	tagPassword        = 554
	tagNewPassword     = 925
)

// No error in this file quotes a value, because any part of a garbled message may be a password.
var (
	errStart   = errors.New("a message must start with BeginString (8) and BodyLength (9)")
	errTooLong = fmt.Errorf("a message may have at most %d bytes", MaxMessage)
)

// split returns the size of the message at the start of data, or 0 if it has not all arrived.
func split(data []byte) (int, error) {
	const start, longestVersion, longestLength = "8=FIX", len("8=FIXT.1.1"), len("9=0000000000")
	if n := min(len(data), len(start)); string(data[:n]) != start[:n] {
		return 0, errStart
	}
	version, rest, whole := bytes.Cut(data, []byte{soh})
	if len(version) > longestVersion {
		return 0, errStart
	}
	if !whole {
		return 0, nil
	}
	length, rest, whole := bytes.Cut(rest, []byte{soh})
	if len(length) > longestLength {
		return 0, errStart
	}
	if !whole {
		return 0, nil
	}
	digits, named := bytes.CutPrefix(length, []byte("9="))
	body, ok := number(digits)
	if !named || !ok {
		return 0, errStart
	}
	size := len(data) - len(rest) + body + trailerSize
	switch {
	case size > MaxMessage:
		return 0, errTooLong
	case size > len(data):
		return 0, nil
	}
	trailer := data[size-trailerSize : size]
	if data[size-trailerSize-1] != soh || string(trailer[:3]) != "10=" || trailer[trailerSize-1] != soh {
		return 0, errors.New("CheckSum (10) is not where BodyLength (9) says")
	}
	if sum, ok := number(trailer[3:6]); !ok || sum != checksum(data[:size-trailerSize]) {
		return 0, errors.New("CheckSum (10) is wrong")
	}
	return size, nil
}

// clean appends to dst a message that split has measured, less any credentials. It refuses whatever could make
// the engine panic: the engine indexes past the end of an empty number, and of a message with XMLDataLen.
func clean(dst, message []byte) ([]byte, error) {
	version, rest, _ := bytes.Cut(message, []byte{soh})
	_, body, _ := bytes.Cut(rest[:len(rest)-trailerSize], []byte{soh})
	if !bytes.HasPrefix(body, []byte("35=")) {
		return dst, errors.New("MsgType (35) must be the third field")
	}
	place, sequenceNumbers, secrets := 2, 0, false
	for field := range bytes.SplitSeq(body[:len(body)-1], []byte{soh}) {
		place++
		name, value, named := bytes.Cut(field, []byte{'='})
		tag, ok := number(name)
		if !named || !ok || name[0] == '0' {
			return dst, fmt.Errorf("field %d of the message is not tag=value", place)
		}
		switch {
		case secret(tag):
			secrets = true
		case len(value) == 0:
			return dst, fmt.Errorf("tag %d has no value", tag)
		case tag == tagBeginString, tag == tagBodyLength, tag == tagCheckSum, tag == tagMsgType && place > 3:
			return dst, fmt.Errorf("tag %d appears more than once", tag)
		case tag == tagXMLDataLen:
			return dst, errors.New("XMLDataLen (212) is not supported")
		case tag == tagMsgSeqNum, tag == tagBeginSeqNo, tag == tagEndSeqNo, tag == tagNewSeqNo:
			if _, ok := number(value); !ok {
				return dst, fmt.Errorf("tag %d must be a number of at most 10 digits", tag)
			}
			if tag == tagMsgSeqNum {
				sequenceNumbers++
			}
		}
	}
	if sequenceNumbers != 1 {
		return dst, errors.New("a message must have one MsgSeqNum (34)")
	}
	if !secrets {
		return append(dst, message...), nil
	}
	var kept []byte
	for field := range bytes.SplitSeq(body[:len(body)-1], []byte{soh}) {
		name, _, _ := bytes.Cut(field, []byte{'='})
		if tag, _ := number(name); !secret(tag) {
			kept = append(append(kept, field...), soh)
		}
	}
	return frame(dst, string(version[2:]), kept), nil
}

// secret includes RawData, in which some engines send their password.
func secret(tag int) bool {
	return tag == tagUsername || tag == tagPassword || tag == tagNewPassword ||
		tag == tagRawDataLength || tag == tagRawData
}

// number reads 1 to 10 digits.
func number(digits []byte) (n int, ok bool) {
	if len(digits) == 0 || len(digits) > 10 {
		return 0, false
	}
	for _, d := range digits {
		if d < '0' || d > '9' {
			return 0, false
		}
		n = n*10 + int(d-'0')
	}
	return n, n >= 0
}

func checksum(data []byte) int {
	var sum byte
	for _, b := range data {
		sum += b
	}
	return int(sum)
}

// frame appends body to dst, between its length and its checksum.
func frame(dst []byte, version string, body []byte) []byte {
	start := len(dst)
	dst = fmt.Appendf(dst, "8=%s\x019=%d\x01%s", version, len(body), body)
	return fmt.Appendf(dst, "10=%03d\x01", checksum(dst[start:]))
}

// encode appends a message's type and fields to dst. No value can break out of its field.
func encode(dst []byte, m fix.Message) []byte {
	dst = append(append(append(dst, "35="...), m.Type...), soh)
	for _, f := range m.Fields {
		if f.Value != "" {
			dst = append(strconv.AppendInt(dst, int64(f.Tag), 10), '=')
			dst = append(append(dst, strings.ReplaceAll(f.Value, "\x01", " ")...), soh)
		}
	}
	return dst
}

// decode returns the type and the body of a well-formed message, in the order in which it travelled.
func decode(message []byte) fix.Message {
	m := fix.Message{Fields: make([]fix.Field, 0, max(0, bytes.Count(message, []byte{soh})-8))}
	for field := range strings.SplitSeq(string(message[:len(message)-1]), "\x01") {
		name, value, _ := strings.Cut(field, "=")
		tag, _ := strconv.Atoi(name)
		if tag == tagMsgType {
			m.Type = value
		} else if !quickfix.Tag(tag).IsHeader() && !quickfix.Tag(tag).IsTrailer() {
			m.Fields = append(m.Fields, fix.Field{Tag: fix.Tag(tag), Value: value})
		}
	}
	return m
}

// peek returns the first value of a tag other than BeginString, or nil.
func peek(message []byte, tag int) []byte {
	var space [16]byte
	name := append(strconv.AppendInt(append(space[:0], soh), int64(tag), 10), '=')
	_, rest, _ := bytes.Cut(message, name)
	value, _, _ := bytes.Cut(rest, []byte{soh})
	return value
}

func hasType(message []byte, msgType string) bool {
	return string(peek(message, tagMsgType)) == msgType
}

func sequenceNumber(message []byte) int {
	n, _ := number(peek(message, tagMsgSeqNum))
	return n
}
