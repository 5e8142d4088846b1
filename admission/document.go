package admission

import "github.com/hicert-go/hicert/calendar"

// Document is the offering or listing document (art. 5).
type Document struct {
	Public bool `json:"public,omitzero"`
	// Language is an ISO 639-1 code in either case: "it" and "en" will do.
	Language string `json:"language,omitzero"`
	// Prospectus marks an approved prospectus. The fields below matter only for any other
	// document, whose contents the Detailed Rules of art. 5 lay down.
	Prospectus bool `json:"prospectus,omitzero"`

	Finances bool `json:"finances,omitzero"` // it covers the finances and outlook of issuer and guarantor
	Rights   bool `json:"rights,omitzero"`   // it covers the holder's rights
	Reasons  bool `json:"reasons,omitzero"`  // it covers why the issue is made, and the effect on the issuer
	Clear    bool `json:"clear,omitzero"`    // it is concise and easy to follow
	// Warnings means that it disclaims both endorsement by the venue and being a prospectus.
	Warnings bool `json:"warnings,omitzero"`
	// RegistrationUntil is the last valid day of an approved, public registration document that
	// it refers to and locates. Until then that stands in for Finances.
	RegistrationUntil calendar.Date `json:"registrationUntil,omitzero"`

	// For a programme only.
	FinalTermsForm    bool `json:"finalTermsForm,omitzero"`    // it has a model of the final terms
	FinalTermsWebsite bool `json:"finalTermsWebsite,omitzero"` // it says where they will be published
	// BaseProspectusUntil is the last valid day of an approved, public base prospectus that it
	// refers to and locates, with a programme fit for an MTF. Until then that stands in for both.
	BaseProspectusUntil calendar.Date `json:"baseProspectusUntil,omitzero"`
}
