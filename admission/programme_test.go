package admission_test

import (
	"testing"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/trading"
)

func declared(t *testing.T) desk {
	d := newDesk(t)
	ok(t, d.Declare(monday, d.examine(monday, programme(admission.ForProgramme))))
	return d
}

func TestDeclaration(t *testing.T) {
	d := newDesk(t)
	undeclared := func(confirmation trading.Reason) {
		t.Helper()
		refused(t, errOf(d.Submit(monday, underProgramme(1))), admission.ErrProgramme)
		refused(t, errOf(d.Submit(monday, programme(admission.ForConfirmation))), confirmation)
	}
	undeclared(admission.ErrProgramme)
	n := d.examine(monday, programme(admission.ForProgramme))
	undeclared(trading.ErrDuplicate)
	refused(t, errOf(d.Admit(monday, n)), trading.ErrInvalid)
	refused(t, d.Update(monday, n, programme(admission.ForConfirmation)), trading.ErrInvalid)
	ok(t, d.Reject(monday, n, "too vague"))
	undeclared(admission.ErrProgramme)

	n = d.examine(monday, with(programme(admission.ForProgramme), func(a *application) { a.Document.Public = false }))
	refused(t, d.Declare(monday, n), admission.ErrUnmet)
	ok(t, d.Update(monday, n, programme(admission.ForProgramme)))
	ok(t, d.Declare(monday, n))
	equal(t, d.file(monday, n).String(), `2 programme "Warrants 2026" by SPEC: admissible`)
	refused(t, d.Withdraw(monday, n), admission.ErrStatus)
	refused(t, errOf(d.Submit(monday, programme(admission.ForProgramme))), trading.ErrDuplicate)
}

func TestProgrammeNoticeIsCompleteAtOnce(t *testing.T) {
	d := declared(t)
	n := d.submit(march(3), underProgramme(1))
	want := admission.File{Number: 2, Submitted: march(3), Status: admission.Examining, Since: march(3), Due: march(12),
		Application: with(underProgramme(1), func(a *application) { a.Document = warrant(1).Document })}
	equal(t, d.file(march(3), n), want)
	ok(t, d.Update(march(3), n, underProgramme(1)))
	equal(t, d.file(march(3), n), want)
	ok(t, errOf(d.Admit(march(3), n)))
}

func TestProgrammeIsOneMembersOwn(t *testing.T) {
	for _, change := range []func(*application){
		func(a *application) { a.Programme = "Warrants 2027" },
		func(a *application) { a.Applicant.Member, a.Instrument.Specialist = "RIVAL", "RIVAL" },
	} {
		refused(t, errOf(declared(t).Submit(monday, with(underProgramme(1), change))), admission.ErrProgramme)
	}
}

func TestConfirmation(t *testing.T) {
	d := declared(t)
	early, stopped := d.submit(monday, underProgramme(1)), d.submit(monday, underProgramme(2))
	ok(t, d.Interrupt(monday, stopped, "no KID"))
	unconfirmed := func() {
		t.Helper()
		refused(t, errOf(d.Submit(monday, underProgramme(3))), admission.ErrProgramme)
		refused(t, d.Complete(monday, stopped), admission.ErrProgramme)
		refused(t, errOf(d.Submit(monday, programme(admission.ForProgramme))), trading.ErrDuplicate)
	}
	changed := with(programme(admission.ForConfirmation), func(a *application) { a.Document.Language = "en" })
	n := d.examine(monday, changed)
	unconfirmed()
	ok(t, errOf(d.Admit(monday, early)))
	ok(t, d.Reject(monday, n, "too vague"))
	unconfirmed()

	ok(t, d.Declare(monday, d.examine(monday, changed)))
	ok(t, d.Complete(monday, stopped))
	equal(t, d.file(monday, stopped).Application.Document, changed.Document)
	equal(t, d.file(monday, d.submit(monday, underProgramme(3))).Status, admission.Examining)
}

func TestBaseProspectusMustBeValidAtEachAdmission(t *testing.T) {
	d, p := newDesk(t), programme(admission.ForProgramme)
	p.Document = demanding().Document
	p.Document.FinalTermsForm, p.Document.BaseProspectusUntil = false, march(5)
	ok(t, d.Declare(monday, d.examine(monday, p)))
	n := d.submit(monday, with(underProgramme(1), func(a *application) { a.Issue = demanding().Issue }))
	refused(t, errOf(d.Admit(march(6), n)), admission.ErrUnmet)
	ok(t, errOf(d.Admit(march(5), n)))
}
