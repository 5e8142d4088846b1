package admission_test

import (
	"testing"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

func TestAdmission(t *testing.T) {
	d := newDesk(t)
	n := d.submit(monday, warrant(1))
	want := admission.File{Number: 1, Application: warrant(1), Submitted: monday, Status: admission.Incomplete, Since: monday}
	equal(t, d.file(day("2030-01-01"), n), want) // with no request, no time runs

	ok(t, d.Complete(march(3), n))
	want.Status, want.Since, want.Due = admission.Examining, march(3), march(12)
	equal(t, d.file(march(3), n), want)

	instrument, err := d.Admit(march(5), n)
	ok(t, err)
	equal(t, instrument, with(warrant(1).Instrument, func(i *trading.Instrument) {
		i.Currency, i.Lot, i.MinQuantity, i.Hours = "EUR", 1, 1, calendar.StandardHours()
	}))
	want.Status, want.Since, want.Due = admission.Admitted, march(5), noDay
	equal(t, d.file(march(5), n), want)
}

func TestAdmissionPeriod(t *testing.T) {
	for _, c := range []struct {
		terms         admission.Terms
		automated     bool
		complete, due string
	}{
		{admission.Terms{}, false, "2026-03-02", "2026-03-11"},
		{admission.Terms{}, false, "2026-03-07", "2026-03-17"}, // from a Saturday
		{admission.Terms{}, false, "2026-03-31", "2026-04-13"}, // over Easter
		{admission.Terms{}, false, "2026-12-22", "2027-01-06"}, // closed on 24, 25, 31 and 1
		{admission.Terms{}, true, "2026-03-02", "2026-03-11"},
		{admission.Terms{AutomatedDays: 1}, true, "2026-03-02", "2026-03-03"},
		{admission.Terms{AutomatedDays: 1}, false, "2026-03-02", "2026-03-11"},
		{admission.Terms{AutomatedDays: 7}, true, "2026-03-02", "2026-03-11"},
		{admission.Terms{Days: 3}, true, "2026-03-02", "2026-03-05"},
		{admission.Terms{Calendar: calendar.EveryDay()}, false, "2026-03-02", "2026-03-09"},
	} {
		r, err := admission.NewRegister(c.terms)
		ok(t, err)
		d, due := desk{r, t}, day(c.due)
		n := d.examine(day(c.complete), with(warrant(1), func(a *application) { a.Automated = c.automated }))
		equal(t, d.file(due, n).Due, due)
		equal(t, numbers(d.Overdue(due)), "[]")
		equal(t, numbers(d.Overdue(due.AddDays(1))), "[1]")
		ok(t, errOf(d.Admit(due.AddDays(1), n)))
		equal(t, numbers(d.Overdue(due.AddDays(1))), "[]")
	}
}

func TestBadTerms(t *testing.T) {
	const negative, lax = "no term may be negative", "AutomatedDays may not exceed Days (art. 7)"
	for _, c := range []struct {
		terms admission.Terms
		want  string
	}{
		{admission.Terms{Days: -1}, negative},
		{admission.Terms{AutomatedDays: -1}, negative},
		{admission.Terms{AutomatedDays: 8}, lax},
		{admission.Terms{Days: 2, AutomatedDays: 3, AnswerMonths: -1}, negative + "; " + lax},
	} {
		equal(t, text(errOf(admission.NewRegister(c.terms))), "invalid terms: "+c.want)
	}
}

func TestInterruptionRestartsThePeriodInFull(t *testing.T) {
	d := newDesk(t)
	n := d.examine(monday, warrant(1))
	ok(t, d.Defer(monday, n, march(31), "an outage"))
	ok(t, d.Interrupt(march(10), n, "no KID"))
	want := admission.File{Number: n, Application: warrant(1), Submitted: monday,
		Status: admission.Interrupted, Since: march(10), AnswerBy: day("2026-05-10"), Grounds: "no KID"}
	equal(t, d.file(march(10), n), want)
	equal(t, numbers(d.Overdue(day("2026-04-30"))), "[]")

	ok(t, d.Interrupt(march(12), n, "no accounts"))
	want.Grounds = "no accounts"
	equal(t, d.file(march(12), n), want)

	ok(t, d.Complete(march(16), n))
	equal(t, d.file(march(16), n), admission.File{Number: n, Application: warrant(1), Submitted: monday,
		Status: admission.Examining, Since: march(16), Due: march(25)})
}

func TestDeemedWithdrawal(t *testing.T) {
	for _, c := range []struct {
		months      int
		asked, last string
	}{
		{0, "2026-03-02", "2026-05-02"}, // a Saturday
		{0, "2026-07-31", "2026-09-30"},
		{0, "2026-12-31", "2027-02-28"},
		{0, "2027-12-30", "2028-02-29"},
		{1, "2026-03-02", "2026-04-02"},
	} {
		for _, waiting := range []admission.Status{admission.Incomplete, admission.Interrupted} {
			r, err := admission.NewRegister(admission.Terms{AnswerMonths: c.months})
			ok(t, err)
			d, last, late := desk{r, t}, day(c.last), day(c.last).AddDays(1)
			n := d.submit(monday, warrant(1))
			if waiting == admission.Interrupted {
				ok(t, d.Complete(monday, n))
			}
			ok(t, d.Interrupt(day(c.asked), n, "no KID"))
			equal(t, d.file(last, n).Status, waiting)
			equal(t, d.file(late.AddDays(9), n), admission.File{Number: n, Application: warrant(1), Submitted: monday,
				Status: admission.Withdrawn, Since: late, AnswerBy: last, Grounds: "no KID"})
			refused(t, d.Complete(late, n), admission.ErrStatus)
			ok(t, d.Complete(last, n))
			equal(t, d.file(late, n).Status, admission.Examining)
		}
	}
}

func TestDeferral(t *testing.T) {
	d := newDesk(t)
	n := d.examine(monday, warrant(1)) // due on the 11th
	for _, due := range []calendar.Date{noDay, march(10), march(11), march(14)} {
		refused(t, d.Defer(monday, n, due, "an outage"), trading.ErrInvalid)
	}
	ok(t, d.Defer(monday, n, march(12), "an outage"))
	equal(t, numbers(d.Overdue(march(12))), "[]")
	equal(t, numbers(d.Overdue(march(13))), "[1]")

	refused(t, d.Defer(march(17), n, march(16), "a strike"), trading.ErrInvalid)
	ok(t, d.Defer(march(17), n, march(17), "a strike"))
	equal(t, d.file(march(17), n), admission.File{Number: n, Application: warrant(1), Submitted: monday,
		Status: admission.Examining, Since: monday, Due: march(17), Grounds: "a strike"})
}

func TestOrderOfExamination(t *testing.T) {
	d := newDesk(t)
	for i := range 4 {
		d.submit(monday, warrant(i))
	}
	for _, n := range []admission.Number{3, 1, 4, 2} {
		ok(t, d.Complete(monday, n))
	}
	ok(t, d.Defer(monday, 3, march(31), "an outage"))
	ok(t, d.Update(monday, 1, warrant(0)))
	equal(t, numbers(d.Queue()), "[3 1 4 2]")
	equal(t, numbers(d.Overdue(march(12))), "[1 4 2]")
	refused(t, errOf(d.Admit(monday, 1)), admission.ErrTurn)
	equal(t, text(d.Reject(monday, 1, "illiquid")), "application 3 was complete before application 1 (art. 7)")

	ok(t, d.Interrupt(monday, 3, "no KID"))
	ok(t, d.Complete(monday, 3))
	ok(t, d.Withdraw(monday, 4))
	equal(t, numbers(d.Queue()), "[1 2 3]")
	ok(t, d.Reject(march(3), 1, "illiquid"))
	equal(t, d.file(march(3), 1), admission.File{Number: 1, Application: warrant(0), Submitted: monday,
		Status: admission.Rejected, Since: march(3), Grounds: "illiquid"})
	ok(t, errOf(d.Admit(march(3), 2)))
	equal(t, numbers(d.Queue()), "[3]")
}

// commands returns each command for a file on warrant 1.
func commands(d desk, today calendar.Date, n admission.Number) []func() error {
	return []func() error{
		func() error { return d.Update(today, n, warrant(1)) },
		func() error { return d.Complete(today, n) },
		func() error { return d.Interrupt(today, n, "why") },
		func() error { return d.Defer(today, n, march(31), "why") },
		func() error { return errOf(d.Admit(today, n)) },
		func() error { return d.Reject(today, n, "why") },
		func() error { return d.Withdraw(today, n) },
	}
}

func TestEveryCommandInEveryStatus(t *testing.T) {
	const (
		update, complete, interrupt, admit, reject, withdraw = 0, 1, 2, 4, 5, 6

		no, inc, exa, itr = admission.Status(0), admission.Incomplete, admission.Examining, admission.Interrupted
		adm, rej, wit     = admission.Admitted, admission.Rejected, admission.Withdrawn
	)
	for _, c := range []struct {
		path    []int
		after   [7]admission.Status // each of the commands
		reapply bool
	}{
		{[]int{update}, [7]admission.Status{inc, exa, inc, no, no, no, wit}, false},
		{[]int{complete}, [7]admission.Status{exa, no, itr, exa, adm, rej, wit}, false},
		{[]int{complete, interrupt}, [7]admission.Status{itr, exa, itr, no, no, no, wit}, false},
		{[]int{complete, admit}, [7]admission.Status{}, false},
		{[]int{complete, reject}, [7]admission.Status{}, true},
		{[]int{withdraw}, [7]admission.Status{}, true},
	} {
		start := func() desk {
			d := newDesk(t)
			d.submit(monday, warrant(1))
			for _, step := range c.path {
				ok(t, commands(d, monday, 1)[step]())
			}
			return d
		}
		for i, want := range c.after {
			d := start()
			if err := commands(d, monday, 1)[i](); want == no {
				refused(t, err, admission.ErrStatus)
			} else {
				ok(t, err)
				equal(t, d.file(monday, 1).Status, want)
			}
		}
		rival := with(warrant(1), func(a *application) { a.Applicant.Member, a.Instrument.Specialist = "RIVAL", "RIVAL" })
		if _, err := start().Submit(monday, rival); c.reapply {
			ok(t, err)
		} else {
			refused(t, err, trading.ErrDuplicate)
		}
	}
}

func TestBadCommands(t *testing.T) {
	d := newDesk(t)
	n := d.examine(monday, warrant(1))
	for i := range 7 {
		refused(t, commands(d, noDay, n)[i](), trading.ErrInvalid)
		refused(t, commands(d, monday, 0)[i](), trading.ErrUnknown)
		refused(t, commands(d, monday, 2)[i](), trading.ErrUnknown)
	}
	refused(t, errOf(d.Submit(noDay, warrant(2))), trading.ErrInvalid)
	refused(t, errOf(d.Submit(monday, application{})), trading.ErrInvalid)
	refused(t, d.Interrupt(monday, n, ""), trading.ErrInvalid)
	refused(t, d.Defer(monday, n, march(31), ""), trading.ErrInvalid)
	refused(t, d.Reject(monday, n, ""), trading.ErrInvalid)
	refused(t, d.Declare(monday, n), trading.ErrInvalid)
}

func TestWhoMayApply(t *testing.T) {
	d := newDesk(t)
	n := d.submit(monday, warrant(1))
	for _, bar := range []func(*application){
		func(a *application) { a.Applicant.Role = trading.OrderFlowProvider },
		func(a *application) { a.Applicant.Role = 0 },
		func(a *application) { a.Applicant.Tie = 0 },
	} {
		refused(t, errOf(d.Submit(monday, with(warrant(2), bar))), admission.ErrApplicant)
		refused(t, d.Update(monday, n, with(warrant(1), bar)), admission.ErrApplicant)
	}
}

func TestUpdate(t *testing.T) {
	d := newDesk(t)
	n := d.examine(monday, with(warrant(1), func(a *application) { a.Issue.KID, a.Document.Public = false, false }))
	_, err := d.Admit(monday, n)
	refused(t, err, admission.ErrUnmet)
	equal(t, text(err), "the document must be public (art. 5); the KID must be published (art. 11)")

	for _, change := range []func(*application){
		func(a *application) { a.Instrument.ISIN = isin(2) },
		func(a *application) { a.Programme = "P" },
		func(a *application) { a.Applicant.Member, a.Instrument.Specialist = "RIVAL", "RIVAL" },
		func(a *application) { a.Instrument.Type = 0 },
	} {
		refused(t, d.Update(monday, n, with(warrant(1), change)), trading.ErrInvalid)
	}
	ok(t, d.Update(march(5), n, warrant(1)))
	equal(t, d.file(march(5), n).Due, march(11))
	ok(t, errOf(d.Admit(march(5), n)))
}

func TestTimeDoesNotStepBack(t *testing.T) {
	d, late := newDesk(t), day("2026-05-04")
	lapsing := d.submit(monday, warrant(1))
	ok(t, d.Interrupt(monday, lapsing, "no KID"))
	d.examine(monday, warrant(2))
	d.submit(late, warrant(1))

	equal(t, d.file(monday, lapsing).Status, admission.Withdrawn)
	equal(t, numbers(d.Overdue(monday)), "[2]")
	f := d.file(noDay, d.examine(monday, warrant(3)))
	equal(t, []calendar.Date{f.Submitted, f.Since, f.Due}, []calendar.Date{late, late, day("2026-05-13")})
}

func TestConditionsAreNotShared(t *testing.T) {
	d := newDesk(t)
	a := with(warrant(1), func(a *application) { a.Conditions = []admission.Condition{{Text: "a guarantee"}} })
	n := d.examine(monday, a)
	a.Conditions[0].Met = true
	d.file(monday, n).Application.Conditions[0].Met = true
	d.Queue()[0].Application.Conditions[0].Met = true
	refused(t, errOf(d.Admit(monday, n)), admission.ErrUnmet)

	ok(t, d.Update(monday, n, a))
	a.Conditions[0].Met = false
	ok(t, errOf(d.Admit(monday, n)))
}
