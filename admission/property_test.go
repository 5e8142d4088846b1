package admission_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
)

type command func(*admission.Register) error

// history draws commands on days that mostly advance, and returns the latest of the days.
func history(t *rapid.T) (all []command, last calendar.Date) {
	applications := rapid.SampledFrom([]application{
		warrant(1), warrant(2), with(warrant(3), func(a *application) { a.Issue.KID = false }),
		programme(admission.ForProgramme), programme(admission.ForConfirmation), underProgramme(1), underProgramme(4),
	})
	last = monday
	for range 40 {
		last = last.AddDays(rapid.SampledFrom([]int{0, 0, 1, 3, 40}).Draw(t, "wait"))
		today := last.AddDays(-rapid.IntRange(0, 2).Draw(t, "lag"))
		n, a := admission.Number(rapid.IntRange(1, 4).Draw(t, "file")), applications.Draw(t, "application")
		menu := []command{
			func(r *admission.Register) error { return errOf(r.Submit(today, a)) },
			func(r *admission.Register) error { return r.Complete(today, n) },
			func(r *admission.Register) error { return r.Declare(today, n) },
			func(r *admission.Register) error { return errOf(r.Admit(today, n)) },
			func(r *admission.Register) error { return r.Interrupt(today, n, "why") },
			func(r *admission.Register) error { return r.Update(today, n, a) },
			func(r *admission.Register) error { return r.Defer(today, n, today.AddDays(20), "why") },
			func(r *admission.Register) error { return r.Reject(today, n, "why") },
			func(r *admission.Register) error { return r.Withdraw(today, n) },
		}
		all = append(all, menu[rapid.IntRange(0, len(menu)-1).Draw(t, "command")])
	}
	return all, last
}

func save(t *rapid.T, r *admission.Register) string {
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func files(r *admission.Register, today calendar.Date) (all []admission.File) {
	for f, found := r.File(today, 1); found; f, found = r.File(today, f.Number+1) {
		all = append(all, f)
	}
	return all
}

func TestRefusalsAndRestartsChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var all, accepted admission.Register
		commands, last := history(t)
		restart := rapid.IntRange(0, len(commands)-1).Draw(t, "restart")
		for i, c := range commands {
			if i == restart {
				if err := json.Unmarshal([]byte(save(t, &all)), &all); err != nil {
					t.Fatal(err)
				}
			}
			if c(&all) == nil {
				if err := c(&accepted); err != nil {
					t.Fatal(err)
				}
			}
		}
		if got, want := save(t, &all), save(t, &accepted); got != want {
			t.Fatalf("got %s\nwant %s", got, want)
		}
		if diff := cmp.Diff(files(&accepted, last), files(&all, last)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestRegisterInvariants(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var r admission.Register
		commands, _ := history(t)
		for _, c := range commands {
			before := files(&r, noDay)
			if c(&r) != nil {
				continue
			}
			after, examining := files(&r, noDay), 0
			for i, f := range before {
				if f.Status >= admission.Admitted && f.Status != after[i].Status {
					t.Fatalf("%v was reopened as %v", f, after[i])
				}
			}
			for _, f := range after {
				if f.Status == admission.Examining {
					examining++
				}
				if f.Status == admission.Admitted && f.Application.Unmet(f.Since) != nil {
					t.Fatalf("%v does not qualify", f)
				}
			}
			queue := r.Queue()
			if len(queue) != examining || !slices.IsSortedFunc(queue, func(f, g admission.File) int { return f.Since.Compare(g.Since) }) {
				t.Fatalf("queue %v for files %v", queue, after)
			}
		}
	})
}

func TestPeriodHoldsItsBusinessDays(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		today := monday.AddDays(rapid.IntRange(0, 4000).Draw(t, "days"))
		var r admission.Register
		n, _ := r.Submit(today, warrant(1))
		if err := r.Complete(today, n); err != nil {
			t.Fatal(err)
		}
		if due := r.Queue()[0].Due; !calendar.Milan().IsOpen(due) || calendar.Milan().Count(today.AddDays(1), due) != 7 {
			t.Fatalf("complete on %s, due on %s", today, due)
		}
	})
}
