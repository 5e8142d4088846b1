package admission

import (
	"fmt"
	"slices"

	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Kind is what an application asks for (art. 7).
type Kind uint8

// The kinds of application.
const (
	ForInstrument   Kind = iota // admission of one instrument, on its own documentation
	ForProgramme                // a declaration that a programme's issues are admissible
	ForConfirmation             // confirmation of that declaration, the programme having changed
	UnderProgramme              // the notice of one issue under a programme declared admissible
)

var kinds = enum.New[Kind]("kind", "instrument", "programme", "confirmation", "programme-notice")

func (k Kind) aboutProgramme() bool { return k == ForProgramme || k == ForConfirmation }

// String returns the name of k.
func (k Kind) String() string { return kinds.String(k) }

// MarshalText returns the name of k.
func (k Kind) MarshalText() ([]byte, error) { return kinds.Marshal(k) }

// UnmarshalText reads a name, in any case.
func (k *Kind) UnmarshalText(text []byte) error { return kinds.Unmarshal(k, text) }

// Application is a request to the venue, with the facts on which it is judged.
type Application struct {
	Kind      Kind      `json:"kind,omitzero"`
	Applicant Applicant `json:"applicant"`
	// Programme is the applicant's own name for the issuance programme. Only an application
	// [ForInstrument] may have none.
	Programme string `json:"programme,omitzero"`
	// Instrument carries the two choices of art. 6, as Method and RFE. It stays zero in an
	// application [ForProgramme] or [ForConfirmation].
	Instrument trading.Instrument `json:"instrument,omitzero"`
	Issue      Issue              `json:"issue,omitzero"`
	// Document is ignored by a [Register] in an application [UnderProgramme], which takes the
	// programme's.
	Document   Document    `json:"document,omitzero"`
	Conditions []Condition `json:"conditions,omitzero"`
	// Automated means that it came through automated listing, where the term may be stricter.
	Automated bool `json:"automated,omitzero"`
}

// Issue is the facts about one instrument (art. 5, 11).
type Issue struct {
	Transferable   bool `json:"transferable,omitzero"`
	Settleable     bool `json:"settleable,omitzero"`
	FairAndOrderly bool `json:"fairAndOrderly,omitzero"`
	// UnderlyingPrice means that the public can get a sound, current value for the underlying.
	UnderlyingPrice bool `json:"underlyingPrice,omitzero"`
	// MethodologyOwed means that the venue has asked how that value is worked out, and still waits.
	MethodologyOwed bool `json:"methodologyOwed,omitzero"`
	// Parity is the parity or multiple, whichever the terms state.
	Parity price.Price `json:"parity,omitzero"`
	// AutomaticExercise means that the holder need not act at a maturity in the money.
	AutomaticExercise bool `json:"automaticExercise,omitzero"`
	// Adjustments means that the terms adjust for extraordinary events in the underlying.
	Adjustments bool `json:"adjustments,omitzero"`
	// KID means that the key information document is published.
	KID bool `json:"kid,omitzero"`

	// For the final terms of an issue under a programme that has no prospectus.
	FinalTermsStatement bool `json:"finalTermsStatement,omitzero"` // they say how they were drawn up, what to read with them, and where
	FinalTermsWarnings  bool `json:"finalTermsWarnings,omitzero"`  // they repeat the document's two warnings
}

// Condition is a particular condition that the venue has put to the applicant (art. 5).
type Condition struct {
	Text string `json:"text"`
	Met  bool   `json:"met,omitzero"`
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault of form, or nil. Whether
// the application deserves to succeed is for [Application.Unmet].
func (a Application) Validate() error {
	var f faults.List
	f.Require(kinds.Has(a.Kind), "Kind is unknown")
	f.Add(a.Applicant.Member.Validate())
	f.Require(a.Applicant.Tie == 0 || ties.Has(a.Applicant.Tie), "Tie is unknown")
	f.Require(a.Kind == ForInstrument || a.Programme != "", "Programme is missing")
	if a.Kind.aboutProgramme() {
		f.Require(a.Instrument == trading.Instrument{}, "Instrument has no place in an application about a programme")
	} else {
		f.Add(a.Instrument.Validate())
		f.Require(a.Instrument.Specialist == a.Applicant.Member, "the applicant must be the instrument's Specialist (art. 2)")
	}
	for i, c := range a.Conditions {
		f.Require(c.Text != "", fmt.Sprintf("Conditions[%d] has no Text", i))
	}
	return f.Err("application")
}

// String prints a as "instrument IT0005000010 by SPEC".
func (a Application) String() string {
	return fmt.Sprintf("%s %s by %s", a.Kind, a.subject(), a.Applicant.Member)
}

// clone keeps a caller and a register from writing to each other's conditions.
func (a Application) clone() Application {
	a.Conditions = slices.Clone(a.Conditions)
	return a
}

// subject is what an application is about: an instrument, or one member's programme.
type subject struct {
	isin      trading.ISIN
	member    trading.Member
	programme string
}

func (a Application) subject() subject {
	if a.Kind.aboutProgramme() {
		return a.programme()
	}
	return subject{isin: a.Instrument.ISIN}
}

func (a Application) programme() subject {
	return subject{member: a.Applicant.Member, programme: a.Programme}
}

func (s subject) String() string {
	if s.isin.IsZero() {
		return fmt.Sprintf("%.70q", s.programme)
	}
	return s.isin.String()
}
