package market

import (
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/heap"
)

// freeDelisted forgets the instruments that nothing more can happen to: see [Rules.FreeDelisted].
func (m *Market) freeDelisted(today calendar.Date) {
	// The host gets one trading day after the end of a month to take its report. So an instrument can
	// go only if its last session was in a month before that of the latest trading day.
	reportedBefore := m.rules.Book.Calendar.Add(today, -1).FirstOfMonth()
	done := func(l *listing) bool {
		return l.monitor.Phase == calendar.Delisted && len(l.register.trades) == 0 && l.date.Before(reportedBefore)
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

// keepOnly makes these the market's only listings. It builds the index and the heaps anew, since the
// listings change places, and so that the memory of the others is given back.
func (m *Market) keepOnly(listings []*listing) {
	m.listings, m.byISIN = listings, index{}
	m.timers.large, m.timers.small = heap.Heap{}, heap.Heap{}
	for i, l := range listings {
		l.place = int32(i)
		m.byISIN.add(l)
		m.timers.large.Set(l.place, l.due)
	}
}
