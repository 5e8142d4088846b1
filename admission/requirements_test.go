package admission_test

import (
	"strings"
	"testing"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func unmetFields(a application, today calendar.Date) string {
	var fields []string
	for _, r := range a.Unmet(today) {
		fields = append(fields, r.Field)
	}
	return strings.Join(fields, " ")
}

// demanding is subject to every requirement of an issuer, and meets them all.
func demanding() application {
	a := warrant(1)
	a.Programme, a.Instrument.RFE = "Warrants 2026", true
	a.Applicant.RFESystems, a.Applicant.RFEPriceOnly, a.Applicant.RFELimitsMisses = true, true, true
	a.Issue.FinalTermsStatement, a.Issue.FinalTermsWarnings = true, true
	a.Document = admission.Document{
		Public: true, Language: "en", Finances: true, Rights: true, Reasons: true, Clear: true, Warnings: true,
		FinalTermsForm: true, FinalTermsWebsite: true,
	}
	a.Conditions = []admission.Condition{{Text: "a guarantee", Met: true}, {Text: "a rating", Met: true}}
	return a
}

func TestEachRequirementAlone(t *testing.T) {
	const detailed = "art. 5, Detailed Rules"
	equal(t, demanding().Unmet(monday), nil)
	for _, c := range []struct {
		field, rule string
		spoil       func(*application)
	}{
		{"Applicant.Role", "art. 2", func(a *application) { a.Applicant.Role = trading.OrderFlowProvider }},
		{"Applicant.Tie", "Book 2, Definitions", func(a *application) { a.Applicant.Tie, a.Applicant.IssuerAsked = 0, true }},
		{"Applicant.RFESystems", "art. 4, 6", func(a *application) { a.Applicant.RFESystems = false }},
		{"Applicant.RFEPriceOnly", "art. 4, 6", func(a *application) { a.Applicant.RFEPriceOnly = false }},
		{"Applicant.RFELimitsMisses", "art. 4, 6", func(a *application) { a.Applicant.RFELimitsMisses = false }},
		{"Document.Public", "art. 5", func(a *application) { a.Document.Public = false }},
		{"Document.Language", "art. 5", func(a *application) { a.Document.Language = "de" }},
		{"Document.Finances", detailed, func(a *application) { a.Document.Finances = false }},
		{"Document.Rights", detailed, func(a *application) { a.Document.Rights = false }},
		{"Document.Reasons", detailed, func(a *application) { a.Document.Reasons = false }},
		{"Document.Clear", detailed, func(a *application) { a.Document.Clear = false }},
		{"Document.Warnings", detailed, func(a *application) { a.Document.Warnings = false }},
		{"Document.FinalTermsForm", detailed, func(a *application) { a.Document.FinalTermsForm = false }},
		{"Document.FinalTermsWebsite", detailed, func(a *application) { a.Document.FinalTermsWebsite = false }},
		{"Issue.FinalTermsStatement", detailed, func(a *application) { a.Issue.FinalTermsStatement = false }},
		{"Issue.FinalTermsWarnings", detailed, func(a *application) { a.Issue.FinalTermsWarnings = false }},
		{"Issue.Transferable", "art. 5", func(a *application) { a.Issue.Transferable = false }},
		{"Issue.Settleable", "art. 5", func(a *application) { a.Issue.Settleable = false }},
		{"Issue.FairAndOrderly", "art. 5", func(a *application) { a.Issue.FairAndOrderly = false }},
		{"Issue.UnderlyingPrice", "art. 5", func(a *application) { a.Issue.UnderlyingPrice = false }},
		{"Issue.MethodologyOwed", "art. 5", func(a *application) { a.Issue.MethodologyOwed = true }},
		{"Issue.Parity", "art. 5", func(a *application) { a.Issue.Parity = price.MustParse("-1") }},
		{"Issue.AutomaticExercise", "art. 5", func(a *application) { a.Issue.AutomaticExercise = false }},
		{"Issue.Adjustments", "art. 5", func(a *application) { a.Issue.Adjustments = false }},
		{"Instrument.Maturity", "art. 20", func(a *application) { a.Instrument.Maturity.Date = march(4) }},
		{"Conditions[1]", "art. 5", func(a *application) { a.Conditions[1].Met = false }},
		{"Applicant.Accounts", "art. 11", func(a *application) { a.Applicant.Accounts = false }},
		{"Issue.KID", "art. 11", func(a *application) { a.Issue.KID = false }},
		{"Applicant.IssuerAsked", "art. 11", func(a *application) { a.Applicant.Tie = admission.Placement }},
	} {
		got := with(demanding(), c.spoil).Unmet(monday)
		if len(got) != 1 || got[0].Field != c.field || got[0].Rule != c.rule {
			t.Errorf("got %#v, want only %s (%s)", got, c.field, c.rule)
		}
	}
}

func TestEveryUnmetRequirementIsListed(t *testing.T) {
	const common = "Applicant.Role Applicant.Tie Document.Public Document.Language " +
		"Document.Finances Document.Rights Document.Reasons Document.Clear Document.Warnings "
	equal(t, unmetFields(application{}, monday), common+"Issue.Transferable Issue.Settleable Issue.FairAndOrderly "+
		"Issue.UnderlyingPrice Issue.Parity Issue.AutomaticExercise Issue.Adjustments Applicant.IssuerAsked")
	for _, kind := range []admission.Kind{admission.ForProgramme, admission.ForConfirmation} {
		equal(t, unmetFields(application{Kind: kind, Programme: "P"}, monday),
			common+"Document.FinalTermsForm Document.FinalTermsWebsite Applicant.IssuerAsked")
		equal(t, unmetFields(programme(kind), monday), "")
	}
}

func TestAnyTieWillDo(t *testing.T) {
	for _, tie := range []admission.Tie{admission.SameGroup, admission.Placement, admission.LiquidityAgreement, admission.Distribution} {
		a := warrant(1)
		a.Applicant.Tie, a.Applicant.IssuerAsked = tie, true
		a.Applicant.Accounts, a.Issue.KID = false, false // the issuer's to publish
		equal(t, unmetFields(a, monday), "")
	}
}

func TestLanguages(t *testing.T) {
	for _, language := range []string{"it", "IT", "en", "En"} {
		equal(t, unmetFields(with(warrant(1), func(a *application) { a.Document.Language = language }), monday), "")
	}
}

func TestReferencesHoldToTheirLastValidDay(t *testing.T) {
	a := demanding()
	a.Document.Finances, a.Document.RegistrationUntil = false, march(10)
	a.Document.FinalTermsForm, a.Document.FinalTermsWebsite, a.Document.BaseProspectusUntil = false, false, march(11)
	equal(t, unmetFields(a, march(10)), "")
	equal(t, unmetFields(a, march(11)), "Document.Finances")
	equal(t, unmetFields(a, march(12)), "Document.Finances Document.FinalTermsForm Document.FinalTermsWebsite")
}

func TestAdmissionComesBeforeDelisting(t *testing.T) {
	a := warrant(1)
	a.Instrument.Maturity.Date = march(9) // a Monday, so delisted on Thursday the 5th
	equal(t, unmetFields(a, march(4)), "")
	equal(t, unmetFields(a, march(5)), "Instrument.Maturity")
}

func TestValidateApplication(t *testing.T) {
	ok(t, demanding().Validate())
	ok(t, programme(admission.ForProgramme).Validate())
	for want, spoil := range map[string]func(*application){
		"Tie is unknown":                        func(a *application) { a.Applicant.Tie = 6 },
		"Kind is unknown; Programme is missing": func(a *application) { a.Kind = 4 },
		"Programme is missing":                  func(a *application) { a.Kind = admission.UnderProgramme },
		"Conditions[0] has no Text":             func(a *application) { a.Conditions = make([]admission.Condition, 1) },
		"invalid instrument: ISIN is missing":   func(a *application) { a.Instrument.ISIN = trading.ISIN{} },

		"the applicant must be the instrument's Specialist (art. 2)":  func(a *application) { a.Applicant.Member = "OTHER" },
		"Instrument has no place in an application about a programme": func(a *application) { a.Kind, a.Programme = admission.ForProgramme, "P" },
		`member "" must be 1 to 64 bytes of printable UTF-8`:          func(a *application) { *a = application{Kind: admission.ForProgramme, Programme: "P"} },
	} {
		err := with(warrant(1), spoil).Validate()
		refused(t, err, trading.ErrInvalid)
		equal(t, text(err), "invalid application: "+want)
	}
}

func TestUnmetNeedsADay(t *testing.T) {
	equal(t, admission.Application{}.Unmet(calendar.Date{})[0].Field, "today")
}
