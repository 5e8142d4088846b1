package history

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
)

// event varies in length, and every 500th is longer than a first chunk.
func event(seq uint64) book.Event {
	e := book.Event{Seq: seq, Time: time.Unix(1_800_000_000+int64(seq), 0).In(calendar.Rome()), Kind: book.TermsChanged}
	e.Terms = book.Published(strings.Repeat("x", int(seq%90)))
	if seq%500 == 0 {
		e.Terms = book.Published(strings.Repeat("y", 3000))
	}
	return e
}

func events(after, last uint64) (all []book.Event) {
	for seq := after + 1; seq <= last; seq++ {
		all = append(all, event(seq))
	}
	return all
}

func addUpTo(l *Log, last uint64) {
	for _, e := range events(l.Last(), last) {
		l.Add(&e)
	}
}

func holds(t *testing.T, s Span, want []book.Event) {
	t.Helper()
	var own Span
	own.Append(&s)
	got := make([]book.Event, own.Len())
	for i := range got {
		own.Next(&got[i])
	}
	if !slices.Equal(got, want) || len(own.parts) > 0 {
		t.Fatalf("%d events and %d parts left over differ from the %d wanted", len(got), len(own.parts), len(want))
	}
}

func TestALogKeepsWhatItOwesAndLittleMore(t *testing.T) {
	l := &Log{Keep: 3000}
	l.Start(10)
	for last := uint64(10); last < 30_000; last += 1499 {
		addUpTo(l, last)
		// No event is shorter than 15 bytes, and the oldest chunk and the open one are extra.
		if kept := last - l.Oldest(); kept < min(3000, last-10) || kept > 3000+2*fullChunk/15 {
			t.Fatalf("it keeps %d of %d events", kept, last-10)
		}
		for _, after := range []uint64{l.Oldest(), (l.Oldest() + last) / 2, last} {
			span, _ := l.After(after)
			holds(t, span, events(after, last))
		}
		for _, after := range []uint64{l.Oldest() - 1, last + 1} {
			if _, ok := l.After(after); ok {
				t.Fatalf("with %d to %d, it goes on after %d", l.Oldest(), last, after)
			}
		}
	}
}

func TestFreshGivesEachEventOnceWhateverIsKept(t *testing.T) {
	l := &Log{Keep: 1}
	addUpTo(l, 5)
	l.Follow()
	var all Span
	for _, last := range []uint64{5, 6, 7, 9000, 9001} {
		addUpTo(l, last)
		l.Fresh(&all)
	}
	for last := range uint64(1000) {
		addUpTo(l, 9002+last)
		l.Fresh(&all)
	}
	holds(t, all, events(5, 10_001))
	if len(all.parts) > 50 {
		t.Errorf("under a megabyte is in %d parts", len(all.parts))
	}

	l.Unfollow()
	addUpTo(l, 20_000)
	var none Span
	l.Fresh(&none)
	holds(t, none, nil)
}

func TestLoadRebuildsALogAndRefusesDamage(t *testing.T) {
	l := &Log{Keep: 2000}
	addUpTo(l, 9000)
	span, _ := l.After(l.Oldest())
	parts, loaded := span.Parts(), &Log{Keep: 9000}
	for _, part := range parts {
		if !loaded.Load(part) {
			t.Fatal("a sound part is refused")
		}
	}
	span, _ = loaded.After(l.Oldest())
	holds(t, span, events(l.Oldest(), 9000))
	if loaded.Load(parts[0]) || new(Log).Load(parts[0][:len(parts[0])-1]) {
		t.Error("a part that is out of order or cut short is taken")
	}
}

func TestADigestCoversTheEventsSinceTheLast(t *testing.T) {
	long, short, other := new(Log), new(Log), new(Log)
	addUpTo(long, 700)
	long.Digest()
	short.Start(700)
	other.Start(701)
	for _, l := range []*Log{long, short, other} {
		addUpTo(l, 2000)
	}
	if want := short.Digest(); long.Digest() != want || other.Digest() == want {
		t.Error("the digest does not follow the events")
	}
}

func TestForeignEventsComeOutAsTheyWentIn(t *testing.T) {
	want := events(0, 3000)
	for i := 0; i < len(want); i += 7 {
		want[i].Time, want[i+1].Open, want[i+3].Seq = want[i].Time.UTC(), 5, 0
	}
	l := &Log{Keep: 3000}
	var fresh Span
	l.Follow()
	for i := range want {
		l.AddForeign(&want[i])
		if i%5 == 0 {
			l.Fresh(&fresh)
		}
	}
	l.Fresh(&fresh)
	holds(t, fresh, want)
	for after := range uint64(3) {
		span, _ := l.After(after)
		holds(t, span, want[after:])
	}
}
