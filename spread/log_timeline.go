package spread

import (
	"slices"
	"time"
)

// dated is a value and its time.
type dated[T any] struct {
	at    time.Time
	value T
}

// sortByTime keeps the order within an instant.
func sortByTime[T any](all []dated[T]) []dated[T] {
	slices.SortStableFunc(all, func(a, b dated[T]) int { return a.at.Compare(b.at) })
	return all
}

// timeline takes values in any order, and finds those of a period without reading the rest. It does
// all its sorting as they are added, so reading changes nothing and needs no lock.
//
// It is a chain of runs, each in order of time. A value that goes back in time starts a new run. Runs
// of like size are then merged, which keeps the chain logarithmic in length.
type timeline[T any] struct {
	run   []dated[T]
	older *timeline[T]
}

func (t *timeline[T]) add(at time.Time, value T) {
	if len(t.run) > 0 && at.Before(t.run[len(t.run)-1].at) {
		ended := *t
		for ended.older != nil && len(ended.older.run) <= 2*len(ended.run) {
			ended = timeline[T]{sortByTime(slices.Concat(ended.older.run, ended.run)), ended.older.older}
		}
		*t = timeline[T]{older: &ended}
	}
	t.run = append(t.run, dated[T]{at, value})
}

// search returns how many values of the newest run are before at.
func (t *timeline[T]) search(at time.Time) int {
	i, _ := slices.BinarySearchFunc(t.run, at, func(d dated[T], at time.Time) int { return d.at.Compare(at) })
	return i
}

// during returns a copy of the values at or after from and before to, by time and then as added.
func (t *timeline[T]) during(from, to time.Time) []dated[T] {
	if t == nil {
		return nil
	}
	return sortByTime(append(t.older.during(from, to), t.run[t.search(from):t.search(to)]...))
}

// before returns how many values are before at, and the last of them.
func (t *timeline[T]) before(at time.Time) (count int, last dated[T]) {
	for ; t != nil; t = t.older {
		i := t.search(at)
		if i > 0 && (count == 0 || t.run[i-1].at.After(last.at)) {
			last = t.run[i-1]
		}
		count += i
	}
	return count, last
}
