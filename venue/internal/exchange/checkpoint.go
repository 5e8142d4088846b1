package exchange

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/trading"
)

// checkpointEvery is how many events may pass between two checkpoints, and so be followed again after a crash.
const checkpointEvery = 200_000

// A checkpoint is this line, a checksum of the rest, and a gob of a [checkpoint].
const checkpointHead = "hicert venue 2\n"

type checkpoint struct {
	State  state
	Orders []order // the finished ones first, oldest first
}

// checkpoints writes one at a time, beside the trading.
type checkpoints struct {
	dir     string
	seq     uint64 // of the latest that was started
	writing sync.WaitGroup
	busy    sync.Mutex
	err     error // guarded by busy
}

// Checkpoint returns the latest checkpoint in a folder, or nil, for a cluster to carry in its snapshots.
func Checkpoint(dir string) []byte {
	data, _ := os.ReadFile(checkpointPath(dir))
	return data
}

func checkpointPath(dir string) string { return filepath.Join(dir, "orders.checkpoint") }

func (c *checkpoints) wait() error {
	c.writing.Wait()
	return c.err
}

func (x *Exchange) tendCheckpoint() error {
	if x.state.Seq < x.checkpoints.seq+checkpointEvery {
		return nil
	}
	return x.checkpoint()
}

// checkpoint copies the state and starts to write it, unless the last is still being written. It returns that
// one's failure.
func (x *Exchange) checkpoint() error {
	c := &x.checkpoints
	if !c.busy.TryLock() {
		return nil
	}
	if err := c.err; err != nil {
		c.busy.Unlock()
		return fmt.Errorf("the checkpoint of the orders cannot be written: %w", err)
	}
	x.log.flush()
	x.state.LogSize, c.seq = x.log.size, x.state.Seq
	taken := x.state.copy()
	c.writing.Go(func() {
		defer c.busy.Unlock()
		data, err := taken.encode()
		if err == nil {
			err = replaceFile(checkpointPath(c.dir), data)
		}
		c.err = err
	})
	return nil
}

// copy shares only slices that are never changed but by appending.
func (s *state) copy() *checkpoint {
	c := &checkpoint{State: *s, Orders: make([]order, 0, len(s.finished)+len(s.live))}
	c.State.Members, c.State.Instruments = copied(s.Members), copied(s.Instruments)
	for _, o := range s.finished {
		c.Orders = append(c.Orders, *o)
	}
	for _, o := range s.live {
		c.Orders = append(c.Orders, *o)
	}
	return c
}

func copied[K comparable, V any](from map[K]*V) map[K]*V {
	to := make(map[K]*V, len(from))
	for key, value := range from {
		own := *value
		to[key] = &own
	}
	return to
}

func (c *checkpoint) encode() ([]byte, error) {
	out := bytes.NewBufferString(checkpointHead + "sum.")
	err := gob.NewEncoder(out).Encode(c)
	rest := out.Bytes()[len(checkpointHead):]
	binary.LittleEndian.PutUint32(rest, crc32.ChecksumIEEE(rest[4:]))
	return out.Bytes(), err
}

func decodeCheckpoint(data []byte) (*state, error) {
	rest, known := bytes.CutPrefix(data, []byte(checkpointHead))
	switch {
	case !known && bytes.HasPrefix(data, []byte("hicert venue ")):
		return nil, market.ErrVersion
	case !known || len(rest) < 4 || binary.LittleEndian.Uint32(rest) != crc32.ChecksumIEEE(rest[4:]):
		return nil, market.ErrDamaged
	}
	var c checkpoint
	if err := gob.NewDecoder(bytes.NewReader(rest[4:])).Decode(&c); err != nil {
		return nil, fmt.Errorf("%w: %w", market.ErrDamaged, err)
	}
	c.State.index(c.Orders)
	return &c.State, nil
}

// replaceFile leaves either the old file or the new, whenever the machine stops.
func replaceFile(path string, data []byte) error {
	file, err := os.OpenFile(path+".new", os.O_CREATE|os.O_WRONLY|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// recover finds a state from which the market's events go on: the newest checkpoint that will do, or else
// the very start. It reports whether that goes on from what members have been told.
func (x *Exchange) recover() (sound bool, err error) {
	// A node has no market, nor a snapshot's checkpoint, until it has heard from the others.
	if err := x.Market.Do(x.ctx, func(market.View) error { return nil }); err != nil {
		return false, err
	}
	own, err := os.ReadFile(checkpointPath(x.Dir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	stored := [][]byte{own}
	if x.Saved != nil {
		stored = append(stored, x.Saved())
	}
	start := new(state)
	start.index(nil)
	states := []*state{start}
	for i, data := range stored {
		if len(data) == 0 {
			continue
		}
		s, err := decodeCheckpoint(data)
		if err != nil {
			return false, fmt.Errorf("%s: %w; without that file the venue starts, but may not know the ClOrdIDs of older orders", checkpointPath(x.Dir), err)
		}
		if i > 0 {
			s.LogSize = 0 // that was the size of another node's file
		}
		states = append(states, s)
	}
	slices.SortStableFunc(states, func(a, b *state) int { return int(b.Seq - a.Seq) })
	for _, x.state = range states {
		err = x.subscribe()
		if !errors.As(err, new(*live.ResumeError)) {
			break
		}
	}
	sound = err == nil && x.state == states[0] // or else the market is older than the checkpoint
	if errors.As(err, new(*live.ResumeError)) {
		x.Log.Warn("the events since the last checkpoint are gone, so live orders go by their OrderIDs, and sessions start anew")
		err = x.rebuild()
	}
	if err != nil {
		x.state = nil
		return false, err
	}
	x.checkpoints.seq = x.state.Seq
	for _, in := range x.state.Instruments {
		if in.QuoteID != "" {
			x.Gateway.Prepare(in.Terms.Instrument.Specialist)
		}
	}
	if !x.state.Date.IsZero() {
		x.log.begin(x.state, x.state.LogSize, x.state.Time)
	}
	return sound, nil
}

// rebuild makes a state from the market as it stands.
func (x *Exchange) rebuild() error {
	s := new(state)
	s.index(nil)
	err := x.Market.Do(x.ctx, func(v market.View) error {
		picture, err := v.Picture()
		s.Seq, s.Time = v.LastSeq(), v.Now()
		s.Date, s.Epoch = calendar.DateOf(s.Time), epoch(s.Time)
		for _, d := range picture.Displays {
			b, _ := v.Book(d.ISIN) // it is listed
			request, _ := b.RFE()
			s.Instruments[d.ISIN] = &instrument{Terms: d.Listing, Phase: d.Phase, Conditions: d.Conditions, Quote: d.Quote, RFE: request}
			for _, status := range b.Orders() {
				s.adopt(d.ISIN, status)
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	x.state = s
	return x.subscribe()
}

// adopt takes in an order whose history is lost. Its OrderID stands in for its ClOrdID, and its limit for the
// price of its fills.
func (s *state) adopt(isin trading.ISIN, status book.Status) {
	o := &order{ISIN: isin, Order: status.Order, Open: status.Open, Filled: status.Filled, Value: int64(status.Filled) * status.Order.Price.Units()}
	o.OrderID = s.name(o.Member, "O", uint64(o.ID))
	s.add(o)
	s.rename(o, o.OrderID)
}

func epoch(t time.Time) string { return strconv.FormatInt(t.UnixMilli(), 36) }
