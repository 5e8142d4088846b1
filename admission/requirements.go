package admission

import (
	"fmt"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Requirement is something that the rules ask of an application.
type Requirement struct {
	// Field is the field of [Application] that meets it, such as "Issue.Parity".
	Field  string `json:"field"`
	Detail string `json:"detail"`
	Rule   string `json:"rule"`
}

// String reads like "a parity or multiple must be set (art. 5)".
func (r Requirement) String() string { return r.Detail + " (" + r.Rule + ")" }

// Unmet lists every requirement that stands in the way of a decision in favour today, or nil. An
// application about a programme is held only to those that concern no single instrument.
func (a Application) Unmet(today calendar.Date) []Requirement {
	var u unmet
	u.require(!today.IsZero(), "today", "the day of the decision must be given", "art. 7")
	u.whoMayApply(a.Applicant)
	if a.Instrument.RFE {
		u.rfeFacility(a.Applicant)
	}
	u.document(a, today)
	if !a.Kind.aboutProgramme() {
		u.issue(a.Issue)
		u.timeToTrade(a.Instrument.Maturity, today)
	}
	for i, c := range a.Conditions {
		u.require(c.Met, fmt.Sprintf("Conditions[%d]", i), "the venue's condition must be met: "+c.Text, "art. 5")
	}
	u.information(a)
	return u
}

type unmet []Requirement

func (u *unmet) require(ok bool, field, detail, rule string) {
	if !ok {
		*u = append(*u, Requirement{field, detail, rule})
	}
}

// refusal names them all, each with its own article.
func (u *unmet) refusal(reason trading.Reason) error {
	if len(*u) == 0 {
		return nil
	}
	texts := make([]string, len(*u))
	for i, r := range *u {
		texts[i] = r.String()
	}
	return faults.Refuse(reason, strings.Join(texts, "; "), "")
}

func (u *unmet) whoMayApply(a Applicant) {
	u.require(a.Role == trading.Specialist, "Applicant.Role", "the applicant must be a Specialist", "art. 2")
	u.require(ties.Has(a.Tie), "Applicant.Tie", "the applicant must be the issuer or tied to it", "Book 2, Definitions")
}

// rfeFacility is what the RFE Instrument Flag of art. 6 presupposes.
func (u *unmet) rfeFacility(a Applicant) {
	const rule = "art. 4, 6"
	u.require(a.RFESystems, "Applicant.RFESystems", "the RFE needs systems set up for it", rule)
	u.require(a.RFEPriceOnly, "Applicant.RFEPriceOnly", "the RFE needs an undertaking to use it only to check prices", rule)
	u.require(a.RFELimitsMisses, "Applicant.RFELimitsMisses", "the RFE needs an undertaking to keep non-validations few", rule)
}

func (u *unmet) document(a Application, today calendar.Date) {
	d := a.Document
	u.require(d.Public, "Document.Public", "the document must be public", "art. 5")
	u.require(strings.EqualFold(d.Language, "it") || strings.EqualFold(d.Language, "en"),
		"Document.Language", "the document must be in Italian or English", "art. 5")
	if !d.Prospectus {
		u.similarToProspectus(a, today)
	}
}

func (u *unmet) similarToProspectus(a Application, today calendar.Date) {
	const rule = "art. 5, Detailed Rules"
	valid := func(until calendar.Date) bool { return !until.IsZero() && !today.After(until) }
	d := a.Document
	u.require(d.Finances || valid(d.RegistrationUntil),
		"Document.Finances", "the document must cover the issuer's finances, or refer to a valid registration document", rule)
	u.require(d.Rights, "Document.Rights", "the document must cover the holder's rights", rule)
	u.require(d.Reasons, "Document.Reasons", "the document must say why the issue is made", rule)
	u.require(d.Clear, "Document.Clear", "the document must be concise and easy to follow", rule)
	u.require(d.Warnings, "Document.Warnings", "the document must warn that it is neither endorsed nor a prospectus", rule)
	if a.Programme == "" {
		return
	}
	if !valid(d.BaseProspectusUntil) {
		u.require(d.FinalTermsForm, "Document.FinalTermsForm", "the programme must have a model of the final terms", rule)
		u.require(d.FinalTermsWebsite, "Document.FinalTermsWebsite", "the programme must name the website for final terms", rule)
	}
	if !a.Kind.aboutProgramme() {
		u.require(a.Issue.FinalTermsStatement, "Issue.FinalTermsStatement", "the final terms must state how they relate to the document", rule)
		u.require(a.Issue.FinalTermsWarnings, "Issue.FinalTermsWarnings", "the final terms must repeat the document's warnings", rule)
	}
}

func (u *unmet) issue(i Issue) {
	const rule = "art. 5"
	u.require(i.Transferable, "Issue.Transferable", "the instrument must be freely transferable", rule)
	u.require(i.Settleable, "Issue.Settleable", "the instrument must be fit to settle", rule)
	u.require(i.FairAndOrderly, "Issue.FairAndOrderly", "fair and orderly trading must be possible", rule)
	u.require(i.UnderlyingPrice, "Issue.UnderlyingPrice", "the underlying must have a reliable public value", rule)
	u.require(!i.MethodologyOwed, "Issue.MethodologyOwed", "the venue must be told how the underlying is valued", rule)
	u.require(i.Parity.IsPositive(), "Issue.Parity", "a parity or multiple must be set", rule)
	u.require(i.AutomaticExercise, "Issue.AutomaticExercise", "exercise in the money at maturity must be automatic", rule)
	u.require(i.Adjustments, "Issue.Adjustments", "the terms must adjust for extraordinary events", rule)
}

// timeToTrade keeps out an instrument that art. 20 would already have delisted.
func (u *unmet) timeToTrade(m calendar.Maturity, today calendar.Date) {
	delisting := m.DelistingDay(calendar.Milan(), calendar.TARGET())
	u.require(delisting.IsZero() || today.Before(delisting),
		"Instrument.Maturity", "the instrument must be admitted before its delisting day", "art. 20")
}

// information is art. 11, under which a Specialist that is not the issuer only passes the duty on.
func (u *unmet) information(a Application) {
	const rule = "art. 11"
	if a.Applicant.Tie != IsIssuer {
		u.require(a.Applicant.IssuerAsked, "Applicant.IssuerAsked", "the issuer must be required to publish its accounts and KIDs", rule)
		return
	}
	u.require(a.Applicant.Accounts, "Applicant.Accounts", "the audited accounts must be published", rule)
	u.require(a.Issue.KID || a.Kind.aboutProgramme(), "Issue.KID", "the KID must be published", rule)
}
