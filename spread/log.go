package spread

import (
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Log is one Specialist's record in one instrument, for a verdict after the fact. It takes lines
// of any days in any order. The zero value is empty. Several goroutines may call [Log.Day] and
// [Log.Ties] at once, while none adds a line.
//
// Within an instant, quotes and unquotes keep the order in which they were added, and so do fills.
// The order between the two is kept where it is known: the day's fills were added in among its quotes
// and unquotes, the instant's lines came together at their place in time, and each fill fits.
// Otherwise, as when a day's fills were all added before or after its quotes, a fill goes before the
// instant's quote or unquote, unless it does not fit the quote that stood. [Log.Ties] says where
// that mattered. To put a fill after a quote whatever the order, date it a nanosecond later.
type Log struct {
	lines timeline[line]
	added int // how many lines there are

	// These hold across the close.
	suspends, resumes timeline[struct{}]
	conditions        timeline[trading.Conditions]
	delisted          time.Time

	terms timeline[Terms]
	// backwards has the start of each suspension that ends before it, dated at that end.
	backwards timeline[time.Time]
	badTime   bool
}

// Quote notes a quote that the venue accepted.
func (l *Log) Quote(at time.Time, q trading.Quote) { l.add(at, line{kind: quoteLine, quote: q}) }

// Unquote notes the quote's removal, by the Specialist or the venue. The close needs none.
func (l *Log) Unquote(at time.Time) { l.add(at, line{kind: unquoteLine}) }

// Fill notes that the quote traded: its bid if the Specialist's side is [trading.Buy].
func (l *Log) Fill(at time.Time, side trading.Side, quantity trading.Quantity) {
	l.add(at, line{kind: fillLine, side: side, quantity: quantity})
}

// Suspend notes a time in which trading was suspended or halted. Such times may meet or overlap.
func (l *Log) Suspend(from, to time.Time) {
	l.suspends.add(l.checked(from), struct{}{})
	l.resumes.add(l.checked(to), struct{}{})
	if to.Before(from) {
		l.backwards.add(to, from)
	}
}

// SetConditions notes that stress or exceptional circumstances start or end.
func (l *Log) SetConditions(at time.Time, c trading.Conditions) { l.conditions.add(l.checked(at), c) }

// SetTerms notes a change of terms, as by a notice. They hold for the rest of that day in Rome, in
// place of those given to [Log.Day]. Each later day has its own, since its reference price is new.
func (l *Log) SetTerms(at time.Time, terms Terms) { l.terms.add(l.checked(at), terms) }

// Delist notes that trading ends for good (art. 20, 21). No time is owed from then on, and a later
// quote or fill cannot be right. Leave the later days out of a [Month], which would count them as met.
func (l *Log) Delist(at time.Time) {
	if l.checked(at).Before(l.delisted) || l.delisted.IsZero() {
		l.delisted = at
	}
}

func (l *Log) add(at time.Time, n line) {
	n.number = l.added
	l.added++
	l.lines.add(l.checked(at), n)
}

// checked returns at. If it is out of range, every day will be refused, since it could be of any.
func (l *Log) checked(at time.Time) time.Time {
	l.badTime = l.badTime || calendar.Check(at) != nil
	return at
}

// Day returns the verdict on a whole session, which [calendar.Schedule.Session] gives, under the
// terms with which its day starts. It reads only that day's lines. It refuses a line that cannot be
// right, with [trading.ErrInvalid] and the line's time.
func (l *Log) Day(terms Terms, session calendar.Session) (Day, error) {
	var f faults.List
	f.Require(!terms.MaxSpread.IsZero(), "the terms have no MaxSpread")
	if err := l.check(f, session); err != nil {
		return Day{}, err
	}
	quotes, err := l.quotes(session)
	if err != nil {
		return Day{}, err
	}
	end := session.Close
	if !l.delisted.IsZero() && l.delisted.Before(end) {
		end = l.delisted
	}
	start := calendar.DateOf(session.PreTrading).At(0)
	changes := l.terms.during(start, session.Close)
	if i := slices.IndexFunc(changes, func(c dated[Terms]) bool { return c.value.MaxSpread.IsZero() }); i >= 0 {
		return Day{}, refuse(changes[i].at, "the new terms have no MaxSpread")
	}

	// The figures can change only at the open and at these times. The order within an instant does
	// not count here, as no time passes in it.
	times := slices.Concat([]time.Time{session.Open}, timesOf(quotes.left), timesOf(changes),
		timesOf(l.conditions.during(start, session.Close)),
		timesOf(l.suspends.during(start, session.Close)), timesOf(l.resumes.during(start, session.Close)))
	slices.SortFunc(times, time.Time.Compare)
	m := Monitor{Terms: terms}
	for _, now := range slices.CompactFunc(times, time.Time.Equal) {
		if now.After(end) {
			break
		}
		quotes.left, changes = takeUpTo(now, quotes.left, &m.Quote), takeUpTo(now, changes, &m.Terms)
		suspends, _ := l.suspends.before(now.Add(1))
		resumes, _ := l.resumes.before(now.Add(1))
		_, conditions := l.conditions.before(now.Add(1))
		m.Conditions = conditions.value
		phase := calendar.Continuous
		if now.Before(session.Open) || suspends > resumes {
			phase = calendar.Suspended
		}
		m.SetPhase(now, phase)
	}
	return m.Day(end, 0), nil
}

// Ties returns the instants of a session at which the order of a fill and a quote mattered: the fill
// fits on either side, and so leaves one quote or another. Those at which the order was not known,
// and the fill went first, are assumed. Those at which the order of adding held are kept. A caller
// that merged two lists by time should doubt the latter too. Ties refuses the quotes, fills and
// suspensions that [Log.Day] refuses.
func (l *Log) Ties(session calendar.Session) (assumed, kept []time.Time, err error) {
	if err := l.check(nil, session); err != nil {
		return nil, nil, err
	}
	quotes, err := l.quotes(session)
	return quotes.assumed, quotes.kept, err
}

// check refuses the faults in f, a bad session, and the faults of other days that bear on this one.
func (l *Log) check(f faults.List, s calendar.Session) error {
	f.Require(calendar.Check(s.PreTrading) == nil && !s.Open.Before(s.PreTrading) && s.Open.Before(s.Close),
		"the session must have its PreTrading, Open and Close in order")
	f.Require(!l.badTime, "a line has no time, or one out of range")
	if err := f.Err("log"); err != nil {
		return err
	}
	if count, last := l.backwards.before(s.Close); count > 0 {
		return refuse(last.value, "a suspension ends before it starts")
	}
	return nil
}

func refuse(at time.Time, fault string) error {
	return faults.Invalid("log", fmt.Sprintf("at %s %s, %s", calendar.DateOf(at), calendar.TimeOfDayOf(at), fault))
}

func timesOf[T any](all []dated[T]) []time.Time {
	times := make([]time.Time, len(all))
	for i, d := range all {
		times[i] = d.at
	}
	return times
}

// takeUpTo sets value to the last of all that is not after now, if one is, and returns the later ones.
func takeUpTo[T any](now time.Time, all []dated[T], value *T) []dated[T] {
	for len(all) > 0 && !all[0].at.After(now) {
		*value, all = all[0].value, all[1:]
	}
	return all
}
