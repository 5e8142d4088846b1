package cluster

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"reflect"
	"time"

	"github.com/hicert-go/hicert/market"
)

// version is the first byte of an entry and of a snapshot. A new layout takes a new one, and goes on
// reading the old.
const version = 2

// The kinds of entry.
const (
	// commandsEntry holds binary records, each after its length. They have the entry's time, not their own.
	commandsEntry = 1
	// partEntry holds its offset, the whole size, and a part of a journal. The market of that journal
	// takes the place of any other once the last part has come. A log starts with one.
	partEntry = 2
)

const (
	// fullEntry is the size from which an entry takes no more senders. Raft advises at most twice that.
	fullEntry = 256 << 10
	// The most that one batch may hold.
	maxBatch      = 10_000
	maxBatchBytes = 16 << 20
)

// mark is how far a replica has got: the index of an entry, and the digest of all up to it.
type mark struct {
	Index  uint64
	Digest uint32
}

// header starts an entry.
type header struct {
	Kind    uint8
	Term    uint64 // in which the leader stamped it
	Time    int64  // in Unix nanoseconds
	Applied mark   // the leader's, when it did so
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// seal returns the version, a checksum of the rest, the fixed fields of head, and the parts of the body.
func seal[Head header | snapshotHeader](head Head, body ...[]byte) []byte {
	size := 5 + binary.Size(head)
	for _, part := range body {
		size += len(part)
	}
	b := append(make([]byte, 0, size), version, 0, 0, 0, 0)
	b, _ = binary.Append(b, binary.LittleEndian, head) // it fails only for a type of no fixed size
	for _, part := range body {
		b = append(b, part...)
	}
	binary.LittleEndian.PutUint32(b[1:], crc32.Checksum(b[5:], castagnoli))
	return b
}

func unseal[Head header | snapshotHeader](data []byte) (head Head, body []byte, err error) {
	if len(data) > 0 && data[0] > version {
		return head, nil, fmt.Errorf("%w: it is version %d, and the latest known is %d", market.ErrVersion, data[0], version)
	}
	if len(data) < 5+binary.Size(head) || data[0] != version ||
		binary.LittleEndian.Uint32(data[1:]) != crc32.Checksum(data[5:], castagnoli) {
		return head, nil, damaged("it fails its checksum")
	}
	size, err := binary.Decode(data[5:], binary.LittleEndian, &head)
	return head, data[5+size:], err
}

func damaged(fault string) error { return fmt.Errorf("%w: %s", market.ErrDamaged, fault) }

// appendCommand adds a command to the body of an entry. It refuses one that a replica could not read,
// since that would stop them all.
func appendCommand(body []byte, command market.Command) ([]byte, error) {
	record, err := market.Record{Command: command}.MarshalBinary()
	var back market.Record
	if err == nil {
		err = back.UnmarshalBinary(record)
	}
	if err != nil {
		return body, invalid("command", "it cannot be stored: "+err.Error())
	}
	// JSON writes this escape in place of a byte that is not UTF-8, and reads it back with no error.
	if bytes.Contains(record, []byte(`\ufffd`)) && !reflect.DeepEqual(command, back.Command) {
		return body, invalid("command", "its text is not UTF-8")
	}
	if err := checkKnown(back.Command); err != nil {
		return body, err
	}
	return append(binary.AppendUvarint(body, uint64(len(record))), record...), nil
}

// checkKnown refuses an upgrade to corrections that this release does not have.
func checkKnown(command market.Command) error {
	if keyed, ok := command.(market.Keyed); ok {
		command = keyed.Command
	}
	if c, ok := command.(market.Upgrade); ok && c.Revision > market.LatestRevision() {
		return fmt.Errorf("%w: it is revision %d, and the latest known is %d", market.ErrVersion, c.Revision, market.LatestRevision())
	}
	return nil
}

// readCommands appends the commands of a body, for the time at which they are carried out.
func readCommands(commands []market.Command, body []byte, at time.Time) ([]market.Command, error) {
	for len(body) > 0 {
		size, n := binary.Uvarint(body)
		if n <= 0 || size > uint64(len(body)-n) {
			return nil, damaged("a record is cut short")
		}
		var r market.Record
		if err := r.UnmarshalBinary(body[n:][:size]); err != nil {
			return nil, err
		}
		if err := checkKnown(r.Command); err != nil {
			return nil, err
		}
		if outage, ok := r.Command.(market.Outage); ok && outage.Since.IsZero() {
			r.Command = market.Outage{Since: at, DropQuotes: outage.DropQuotes} // as a live market does
		}
		commands, body = append(commands, r.Command), body[n:][size:]
	}
	return commands, nil
}

func partBody(offset, total int, part []byte) []byte {
	return append(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, uint64(offset)), uint64(total)), part...)
}

// addPart adds the body of a part to those before it, and reports whether the journal is whole.
func addPart(journal, body []byte) (_ []byte, whole bool, err error) {
	if len(body) < 16 {
		return nil, false, damaged("a part is cut short")
	}
	offset, total := binary.LittleEndian.Uint64(body), binary.LittleEndian.Uint64(body[8:])
	if offset == 0 {
		journal = nil // what was there is from a restore that was given up
	}
	if offset != uint64(len(journal)) {
		return nil, false, damaged("a part is out of place")
	}
	journal = append(journal, body[16:]...)
	return journal, uint64(len(journal)) >= total, nil
}
