package admission_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

type application = admission.Application

var (
	day    = calendar.MustParseDate
	monday = march(2)
	noDay  calendar.Date
)

func march(d int) calendar.Date { return calendar.NewDate(2026, 3, d) }

func isin(n int) trading.ISIN {
	code, err := trading.CompleteISIN(fmt.Sprintf("IT0005%05d", n))
	if err != nil {
		panic(err)
	}
	return code
}

// warrant is an issuer's application for its nth warrant, with nothing unmet.
func warrant(n int) application {
	return application{
		Applicant:  admission.Applicant{Member: "SPEC", Role: trading.Specialist, Tie: admission.IsIssuer, Accounts: true},
		Instrument: trading.Instrument{ISIN: isin(n), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"},
		Document:   admission.Document{Public: true, Language: "it", Prospectus: true},
		Issue: admission.Issue{
			Transferable: true, Settleable: true, FairAndOrderly: true, UnderlyingPrice: true,
			Parity: price.MustParse("0.1"), AutomaticExercise: true, Adjustments: true, KID: true,
		},
	}
}

func programme(kind admission.Kind) application {
	return application{Kind: kind, Programme: "Warrants 2026", Applicant: warrant(1).Applicant, Document: warrant(1).Document}
}

func underProgramme(n int) application {
	a := warrant(n)
	a.Kind, a.Programme, a.Document = admission.UnderProgramme, "Warrants 2026", admission.Document{}
	return a
}

func with[T any](v T, change func(*T)) T {
	change(&v)
	return v
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, err error, reason trading.Reason) {
	t.Helper()
	var refusal *trading.Refusal
	if !errors.Is(err, reason) || !errors.As(err, &refusal) {
		t.Errorf("got %v, want a refusal for %q", err, reason)
	}
}

func errOf[T any](_ T, err error) error { return err }

func text(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

func roundTrip[T any](t *testing.T, v T) (back T) {
	t.Helper()
	data, err := json.Marshal(v)
	ok(t, err)
	ok(t, json.Unmarshal(data, &back))
	return back
}

// desk is a register whose set-up must succeed.
type desk struct {
	*admission.Register
	t *testing.T
}

func newDesk(t *testing.T) desk { return desk{new(admission.Register), t} }

func (d desk) submit(today calendar.Date, a application) admission.Number {
	d.t.Helper()
	n, err := d.Submit(today, a)
	ok(d.t, err)
	return n
}

func (d desk) examine(today calendar.Date, a application) admission.Number {
	d.t.Helper()
	n := d.submit(today, a)
	ok(d.t, d.Complete(today, n))
	return n
}

func (d desk) file(today calendar.Date, n admission.Number) admission.File {
	d.t.Helper()
	f, found := d.File(today, n)
	if !found {
		d.t.Fatalf("no file %d", n)
	}
	return f
}

func numbers(files []admission.File) string {
	var all []admission.Number
	for _, f := range files {
		all = append(all, f.Number)
	}
	return fmt.Sprint(all)
}
