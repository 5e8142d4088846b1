package live_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
)

func TestABackupIsAsOfTheCallAndKeepsTheReadersEvents(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		first := must(m.Resume(t.Context(), "", 0, 100))
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "1.90")), nil)
		want, last := must(m.Snapshot(t.Context())), must(m.Picture(t.Context(), "")).Seq
		backup := must(m.Backup(t.Context()))
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 2, "1.91")), nil)

		var file bytes.Buffer
		if size := must(backup.WriteTo(&file)); size != int64(file.Len()) {
			t.Errorf("it counted %d bytes of %d", size, file.Len())
		}
		engine, _, err := journal.Replay(&file, calendar.SystemClock{}, nil)
		wantErr(t, err, nil)
		if !bytes.Equal(must(engine.Snapshot()), want) {
			t.Error("the backup is not the market as of the call")
		}
		restored := run(t, engine)
		second := must(restored.Resume(t.Context(), "", 0, 100))
		wantErr(t, errors.Join(m.Close(), restored.Close()), nil)
		if got := rest(second); !slices.Equal(got, rest(first)[:last]) {
			t.Errorf("its events are %v", got)
		}
	})
}

func TestABackupEndsWithItsContextOrItsMarket(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		ctx, cancel := context.WithCancel(t.Context())
		givenUp, late := must(m.Backup(ctx)), must(m.Backup(t.Context()))
		cancel()
		_, err := givenUp.WriteTo(io.Discard)
		wantErr(t, err, context.Canceled)
		wantErr(t, m.Close(), nil)
		_, err = late.WriteTo(io.Discard)
		wantErr(t, err, live.ErrClosed)
	})
}

func TestAReplicaTakesItsTimeInsideDoAndClosesWithACause(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock, moved := calendar.NewManualClock(start), errors.New("moved")
		engine := quoted(t, clock)
		m := must(live.StartWith(engine, live.Config{Believe: true}))
		s := must(m.Subscribe(t.Context(), 100))
		wantErr(t, m.Do(t.Context(), func(market.View) error {
			clock.Advance(time.Minute)
			return engine.Apply(buy("ALFA", 1, "2.01"))
		}), nil)
		if e := await(t, s, book.RFEOpened); !e.Time.Equal(start.Add(time.Minute)) {
			t.Errorf("got %v", e)
		}
		time.Sleep(time.Hour)
		wantErr(t, errors.Join(m.CloseWith(moved), m.Close()), nil)
		if slices.ContainsFunc(rest(s), func(e book.Event) bool { return e.Kind == book.RFEClosed }) {
			t.Error("the RFE timed out by the machine's clock")
		}
		wantErr(t, s.Err(), moved)
		wantErr(t, m.Do(t.Context(), nil), moved)
	})
}

func TestAShieldOnItsOwn(t *testing.T) {
	const month = 30 * 24 * time.Hour
	for name, c := range map[string]struct {
		from    time.Duration // the market's time, from the clock's
		config  live.Config
		anyRFE  bool
		refused bool
		want    time.Duration // the stamp after a second
	}{
		"a clock ahead is believed":         {from: -time.Minute, config: live.Config{Outage: true}, want: time.Second},
		"one behind gives half speed":       {from: time.Minute, want: time.Minute + time.Second/2},
		"but full speed in an RFE":          {from: time.Minute, anyRFE: true, want: time.Minute + time.Second},
		"one far ahead must be accepted":    {from: -month, refused: true, want: time.Second},
		"Believe has no bound":              {from: -month, config: live.Config{Believe: true}, want: time.Second},
		"and still does not let it go back": {from: month, config: live.Config{Believe: true}, want: month},
	} {
		bubble(t, func(t *testing.T) {
			c.config.OnStep = func(live.Step) {}
			s := must(live.NewShield(calendar.SystemClock{}, start.Add(c.from), c.config))
			if c.refused {
				_, _, err := s.Read(false)
				wantErr(t, err, live.ErrClock)
			}
			wantErr(t, s.Accept(), nil)
			if _, outage, err := s.Read(c.anyRFE); err != nil || outage != (c.refused || c.config.Outage) {
				t.Errorf("%s: at first, outage %t, %v", name, outage, err)
			}
			time.Sleep(time.Second)
			if now, outage, err := s.Read(c.anyRFE); err != nil || outage || now.Sub(start) != c.want {
				t.Errorf("%s: got %v, outage %t, %v", name, now.Sub(start), outage, err)
			}
		})
	}
	_, noClock := live.NewShield(nil, start, live.Config{})
	_, _, zero := new(live.Shield).Read(false)
	if noClock == nil || zero == nil {
		t.Errorf("got %v and %v, want errors", noClock, zero)
	}
}
