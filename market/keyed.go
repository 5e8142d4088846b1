package market

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"unicode/utf8"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/packed"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/trading"
)

// Keyed is a command under its sender's key, so that it is safe to send again after a crash or a
// timeout. A repeat does nothing, and gets the first answer, a refusal too. Another command under
// the same key is refused with [trading.ErrDuplicate], unless it happens to have the same 32-bit
// checksum, and so is taken for a repeat.
//
// A key is remembered for [Rules.KeyWindow], as long as it is among the latest [Rules.MaxKeys] of
// all senders. Snapshots and journals keep it.
type Keyed struct {
	// Sender is whose key it is. The venue may leave it empty.
	Sender trading.Member
	// Key is from 1 to 128 bytes of UTF-8.
	Key string
	// Command is any but a Keyed or an [Outage].
	Command Command
}

func (Keyed) command() {}

const maxKeyBytes = 128

func (c Keyed) validate() error {
	switch c.Command.(type) {
	case Keyed, Outage:
		return faults.Invalid("keyed command", "it cannot hold a Keyed or an Outage")
	}
	if c.Key == "" || len(c.Key) > maxKeyBytes || !utf8.ValidString(c.Key) {
		return faults.Invalid("keyed command", "its Key must be from 1 to 128 bytes of UTF-8")
	}
	if c.Sender == "" {
		return nil
	}
	return c.Sender.Validate()
}

// keyID is the first half of the SHA-256 of a sender and a key, so that every key takes the same room.
// At 128 bits, two will not share one by chance.
type keyID [16]byte

// answered is a command that was carried out or refused under a key.
type answered struct {
	id      keyID
	at      int64
	command uint32 // its checksum
	refusal *trading.Refusal
}

// keys is the answers that are remembered, oldest first. An answer does not change once it is here,
// which lets a snapshot that is taken in steps share them.
type keys struct {
	answers   []answered
	forgotten uint64           // how many have been dropped from the front of answers
	byID      map[keyID]uint64 // an answer's index in answers, plus forgotten
	scratch   []byte
}

func (k *keys) count() uint64 { return k.forgotten + uint64(len(k.answers)) }

func (k *keys) remember(a answered) {
	if k.byID == nil {
		k.byID = map[keyID]uint64{}
	}
	k.byID[a.id] = k.count()
	k.answers = append(k.answers, a)
}

// forgetKeys forgets the answers that are too old, or too many.
func (m *Market) forgetKeys() {
	k, oldest := &m.keys, m.now-int64(m.rules.KeyWindow)
	for len(k.answers) > m.rules.MaxKeys || len(k.answers) > 0 && k.answers[0].at < oldest {
		delete(k.byID, k.answers[0].id)
		k.answers = k.answers[1:]
		k.forgotten++
	}
	if len(k.answers) == 0 {
		k.answers, k.byID = nil, nil
	}
}

func (m *Market) keyed(c Keyed) error {
	if err := c.validate(); err != nil {
		return err
	}
	k := &m.keys
	k.scratch = packed.Text(packed.Text(k.scratch[:0], c.Sender), c.Key)
	sum := sha256.Sum256(k.scratch)
	stored, err := packCommand(k.scratch[:0], c.Command)
	if err != nil {
		return faults.Invalid("keyed command", err.Error())
	}
	a := answered{id: keyID(sum[:]), at: m.now, command: wire.Checksum(stored)}
	m.forgetKeys()
	if place, repeat := k.byID[a.id]; repeat {
		return k.answers[place-k.forgotten].again(a.command, c.Key)
	}
	err = m.carryOut(c.Command)
	if err != nil {
		var refusal *trading.Refusal
		// A command so malformed that it cannot be stored is not remembered, since a journal could not
		// replay it. Sent again, it is refused again anyway.
		if !errors.As(err, &refusal) || !storedWhole(c.Command, stored) {
			return err
		}
		own := *refusal
		a.refusal = &own
	}
	k.remember(a)
	m.forgetKeys()
	return err
}

// again answers a command whose key has been used: with the first answer if its checksum shows it to be
// a repeat, and otherwise with a refusal.
func (a *answered) again(command uint32, key string) error {
	switch {
	case command != a.command:
		return faults.Refuse(trading.ErrDuplicate, fmt.Sprintf("the key %q has been used for another command", key), "")
	case a.refusal == nil:
		return nil
	}
	refusal := *a.refusal
	return &refusal
}

// storedWhole reports whether stored reads back as c, with nothing lost.
func storedWhole(c Command, stored []byte) bool {
	back, err := unpackCommand(stored)
	return err == nil && reflect.DeepEqual(timesInRome(c), timesInRome(back))
}

// keyedSender lets a member send only a command of its own, under a key of its own.
func keyedSender(c Keyed) trading.Member {
	if c.validate() != nil || !MaySend(c.Sender, c.Command) {
		return ""
	}
	return c.Sender
}

type keyedJSON struct {
	Sender trading.Member `json:"sender,omitzero"`
	Key    string         `json:"key"`
	typedJSON
}

// MarshalJSON writes the sender, the key, and the command with its type as a [Record] does.
func (c Keyed) MarshalJSON() ([]byte, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	typed, err := withType(c.Command)
	if err != nil {
		return nil, err
	}
	return json.Marshal(keyedJSON{c.Sender, c.Key, typed})
}

// UnmarshalJSON reads what [Keyed.MarshalJSON] writes.
func (c *Keyed) UnmarshalJSON(data []byte) error {
	var raw keyedJSON
	if err := decodeStrictly(data, &raw); err != nil {
		return err
	}
	if raw.is(keyedName) {
		// A Keyed inside a Keyed is refused unread, since the nesting could be of any depth.
		return Keyed{Command: Keyed{}}.validate()
	}
	command, err := raw.decode()
	if err != nil {
		return err
	}
	*c = Keyed{raw.Sender, raw.Key, command}
	return c.validate()
}

const (
	keyedCode = 27
	keyedName = "keyed"
)

func keyedRow() kind {
	k := row(keyedCode, keyedName, keyedSender)
	k.pack = func(b []byte, command Command) ([]byte, error) {
		c := command.(Keyed)
		if err := c.validate(); err != nil {
			return nil, err
		}
		return packCommand(packed.Text(packed.Text(b, c.Sender), c.Key), c.Command)
	}
	k.unpack = func(data []byte) (Command, error) {
		r := packed.Reader{Data: data}
		c := Keyed{Sender: r.Member(), Key: string(r.Text())}
		if !r.OK() || len(r.Data) == 0 || r.Data[0] == keyedCode {
			return nil, errors.New("its keyed command is cut short or impossible")
		}
		var err error
		c.Command, err = unpackCommand(r.Data)
		if err != nil {
			return nil, err
		}
		return c, c.validate()
	}
	return k
}

func (m *Market) codeKeys(c *wire.Codec) {
	if !c.Since(2) {
		return
	}
	answers, previous := m.keys.answers, int64(0)
	c.Each(len(answers), func(i int) {
		var a answered
		if !c.Reading() {
			a = answers[i]
		}
		id, at := a.id[:], nanos.Time(a.at)
		c.Bytes(&id)
		c.Time(&at)
		wire.Uint(c, &a.command)
		wire.Optional(c, &a.refusal, func(r *trading.Refusal) { wire.JSON(c, r) })
		if c.Reading() {
			a.at = at.UnixNano()
			c.Require(copy(a.id[:], id) == len(a.id) && previous <= a.at && a.at <= m.now, "a key is impossible")
			m.keys.remember(a)
			c.Require(len(m.keys.byID) == i+1, "a key is there twice")
			previous = a.at
		}
	})
}
