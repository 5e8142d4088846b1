package audit

import (
	"bytes"
	"cmp"
	"math"
	"slices"
)

// maxInstant is how many rows of one instant are taken from each log to be put in order together.
const maxInstant = 1 << 16

// merge applies the rows of all the logs in order of time. The logs are kept sorted by their next rows.
func (a *auditor) merge(logs []*source) {
	logs = slices.DeleteFunc(logs, func(s *source) bool { return !a.next(s) })
	slices.SortFunc(logs, sooner)
	for len(logs) > 0 && a.err == nil {
		if len(logs) > 1 && logs[0].row.at == logs[1].row.at {
			logs = a.mergeInstant(logs)
			continue
		}
		a.apply(&logs[0].row)
		if !a.next(logs[0]) {
			logs = logs[1:]
		}
		for i := 1; i < len(logs) && sooner(logs[i], logs[i-1]) < 0; i++ {
			logs[i], logs[i-1] = logs[i-1], logs[i]
		}
	}
}

func sooner(x, y *source) int {
	return cmp.Or(cmp.Compare(x.row.at, y.row.at), cmp.Compare(x.place, y.place))
}

// mergeInstant applies the rows of an instant that several logs have, and returns the logs that go on.
func (a *auditor) mergeInstant(logs []*source) []*source {
	at, rows := logs[0].row.at, a.instant[:0]
	logs = slices.DeleteFunc(logs, func(s *source) (finished bool) {
		for n := 0; n < maxInstant && !finished && s.row.at == at; n++ {
			rows = append(rows, s.row)
			rows[len(rows)-1].id = bytes.Clone(s.row.id)
			finished = !a.next(s)
		}
		return finished
	})
	a.instant = rows
	// Instruments do not affect each other, so each one's rows are put in order apart.
	slices.SortStableFunc(rows, func(x, y row) int { return cmp.Compare(x.instrument(), y.instrument()) })
	for len(rows) > 0 {
		var t tie
		for l := rows[0].listing; len(rows) > 0 && rows[0].listing == l; {
			n := 1
			for n < len(rows) && rows[n].listing == l && rows[n].source == rows[0].source {
				n++
			}
			t.queues, rows = append(t.queues, rows[:n]), rows[n:]
		}
		a.breakTie(&t)
	}
	slices.SortFunc(logs, sooner)
	return logs
}

func (r *row) instrument() int {
	if r.listing == nil {
		return math.MaxInt
	}
	return r.listing.place
}
