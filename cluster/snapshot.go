package cluster

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hashicorp/raft"
)

// A snapshot is a header and the host's bytes, sealed together and put after their length, and then a
// backup of the market, which has checks of its own.
type snapshotHeader struct {
	Born    uint64
	Applied mark
}

type snapshot struct {
	head    snapshotHeader
	backup  io.WriterTo
	save    func() []byte
	release context.CancelFunc
}

// Snapshot only fixes the instant, since raft applies nothing until it returns.
func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	switch {
	case m.failure != nil:
		return nil, m.failure
	case m.state.replica == nil || m.parts != nil:
		return nil, errors.New("the market has not all come yet")
	}
	ctx, release := context.WithCancel(context.Background())
	backup, err := m.state.replica.live.Backup(ctx)
	if err != nil {
		release()
		return nil, err
	}
	return &snapshot{snapshotHeader{m.state.replica.born, m.state.applied}, backup, m.config.Save, release}, nil
}

// Persist leaves it to raft to close the sink, or to cancel it.
func (s *snapshot) Persist(sink raft.SnapshotSink) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a panic in Save: %v", cause)
		}
	}()
	// The host goes first. If the market is replaced meanwhile, the backup fails, so the host's bytes are
	// never stored with another market than theirs.
	var saved []byte
	if s.save != nil {
		saved = s.save()
	}
	sealed := seal(s.head, saved)
	if _, err := sink.Write(append(binary.AppendUvarint(nil, uint64(len(sealed))), sealed...)); err != nil {
		return err
	}
	_, err = s.backup.WriteTo(sink)
	return err
}

func (s *snapshot) Release() { s.release() }

func (m *machine) Restore(from io.ReadCloser) error {
	var file bytes.Buffer
	if _, err := file.ReadFrom(from); err != nil {
		return err // nothing has changed, and raft may try again
	}
	return m.guard("a snapshot, after entry", m.state.applied.Index, func() error {
		data := file.Bytes()
		size, n := binary.Uvarint(data)
		if n <= 0 || size > uint64(len(data)-n) {
			return damaged("it is cut short")
		}
		head, saved, err := unseal[snapshotHeader](data[n:][:size])
		if err != nil {
			return err
		}
		r, s, err := openReplica(data[n:][size:], head.Born, m.config.startOptions())
		if err == nil {
			m.replace(state{replica: r, standing: s, applied: head.Applied, saved: slices.Clone(saved)})
		}
		return err
	})
}
