package admission_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func Example() {
	a := admission.Application{
		Applicant: admission.Applicant{Member: "SPEC", Role: trading.Specialist, Tie: admission.IsIssuer, Accounts: true},
		Instrument: trading.Instrument{
			ISIN: trading.MustParseISIN("IT0005000010"), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC",
		},
		Document: admission.Document{Public: true, Language: "it", Prospectus: true},
		Issue: admission.Issue{
			Transferable: true, Settleable: true, FairAndOrderly: true, UnderlyingPrice: true,
			Parity: price.MustParse("0.1"), AutomaticExercise: true, Adjustments: true,
		},
	}
	var register admission.Register
	today := calendar.MustParseDate("2026-03-02")
	n, err := register.Submit(today, a)
	show := func(err error) {
		if err != nil {
			fmt.Println("refused:", err)
			return
		}
		file, _ := register.File(today, n)
		fmt.Println(file)
	}
	show(err)
	show(register.Complete(today, n))
	_, err = register.Admit(today, n)
	show(err)
	show(register.Interrupt(today, n, "no KID"))

	today, a.Issue.KID = today.AddDays(14), true
	show(errors.Join(register.Update(today, n, a), register.Complete(today, n)))
	instrument, err := register.Admit(today, n)
	show(err)
	fmt.Println(instrument.ISIN, instrument.Currency, instrument.Hours)
	// Output:
	// 1 instrument IT0005000010 by SPEC: incomplete
	// 1 instrument IT0005000010 by SPEC: examining, due 2026-03-11
	// refused: the KID must be published (art. 11)
	// 1 instrument IT0005000010 by SPEC: interrupted, answer by 2026-05-02
	// 1 instrument IT0005000010 by SPEC: examining, due 2026-03-25
	// 1 instrument IT0005000010 by SPEC: admitted
	// IT0005000010 EUR 09:05-17:30
}

func ExampleApplication_Unmet() {
	draft := admission.Application{
		Kind:      admission.ForProgramme,
		Programme: "Warrants 2026",
		Applicant: admission.Applicant{Member: "SPEC", Role: trading.Specialist, Tie: admission.SameGroup},
		Document:  admission.Document{Public: true, Language: "de", Prospectus: true},
	}
	for _, r := range draft.Unmet(calendar.MustParseDate("2026-03-02")) {
		fmt.Printf("%s: %s\n", r.Field, r)
	}
	// Output:
	// Document.Language: the document must be in Italian or English (art. 5)
	// Applicant.IssuerAsked: the issuer must be required to publish its accounts and KIDs (art. 11)
}

func ExampleRegister_Declare() {
	var register admission.Register
	today := calendar.MustParseDate("2026-03-02")
	specialist := admission.Applicant{Member: "SPEC", Role: trading.Specialist, Tie: admission.IsIssuer, Accounts: true}
	issue := admission.Application{
		Kind: admission.UnderProgramme, Programme: "Warrants 2026", Applicant: specialist,
		Instrument: trading.Instrument{
			ISIN: trading.MustParseISIN("IT0005000010"), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC",
		},
	}
	_, err := register.Submit(today, issue)
	fmt.Println(err)

	n, err := register.Submit(today, admission.Application{
		Kind: admission.ForProgramme, Programme: "Warrants 2026", Applicant: specialist,
		Document: admission.Document{Public: true, Language: "en", Prospectus: true},
	})
	if err := errors.Join(err, register.Complete(today, n), register.Declare(today, n)); err != nil {
		log.Fatal(err)
	}
	if _, err := register.Submit(today, issue); err != nil {
		log.Fatal(err)
	}
	fmt.Println(register.Queue())
	// Output:
	// programme "Warrants 2026" is not declared admissible, or not confirmed since it changed (art. 7)
	// [2 programme-notice IT0005000010 by SPEC: examining, due 2026-03-11]
}

func ExampleNotice_Validate() {
	n := admission.Notice{
		ISIN: trading.MustParseISIN("IT0005000010"), Specialist: "SPEC",
		Topic: admission.Adjustment, Detail: "the share splits in two",
	}
	fmt.Println(n)
	fmt.Println(n.Validate())
	// Output:
	// adjustment IT0005000010 by SPEC
	// invalid notice: Effective is missing (art. 10)
}
