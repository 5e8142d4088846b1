package market

import (
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/heap"
)

// freeDelisted forgets the instruments that nothing more can happen to: see [Rules.FreeDelisted].
func (m *Market) freeDelisted(today calendar.Date) {
	// A month's figures are out once a trading day of a later month has gone by.
	out := m.rules.Book.Calendar.Add(today, -1).FirstOfMonth()
	done := func(l *listing) bool {
		return l.monitor.Phase == calendar.Delisted && len(l.register.trades) == 0 && l.date.Before(out)
	}
	if !slices.ContainsFunc(m.listings, done) {
		return
	}
	var kept []*listing
	for _, l := range m.listings {
		if !done(l) {
			kept = append(kept, l)
			continue
		}
		m.addSession(l, m.member)
		from := len(m.out.Events)
		m.emit(l, book.Freed)
		m.settle(l, from)
	}
	m.keepOnly(kept)
}

// keepOnly builds the indexes anew, since one that has grown does not shrink.
func (m *Market) keepOnly(listings []*listing) {
	m.listings, m.byISIN = listings, index{}
	m.timers.large, m.timers.small = heap.Heap{}, heap.Heap{}
	for i, l := range listings {
		l.place = int32(i)
		m.byISIN.add(l)
		m.timers.large.Set(l.place, l.due)
	}
}
