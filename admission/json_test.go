package admission_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

func names[T ~uint8](t *testing.T, first, last T) string {
	var all []string
	for v := first; v <= last; v++ {
		equal(t, roundTrip(t, v), v)
		all = append(all, fmt.Sprint(v))
	}
	return strings.Join(all, " ")
}

func TestNames(t *testing.T) {
	equal(t, names(t, admission.IsIssuer, admission.Distribution), "is-issuer same-group placement liquidity-agreement distribution")
	equal(t, names(t, admission.ForInstrument, admission.UnderProgramme), "instrument programme confirmation programme-notice")
	equal(t, names(t, admission.Incomplete, admission.Withdrawn), "incomplete examining interrupted admitted admissible rejected withdrawn")
	equal(t, names(t, admission.Coupon, admission.Buyback), "coupon outstanding modification adjustment early-redemption buyback")
}

func TestValuesRoundTrip(t *testing.T) {
	equal(t, roundTrip(t, demanding()), demanding())
	equal(t, roundTrip(t, admission.File{}), admission.File{})
	equal(t, roundTrip(t, admission.Notice{}), admission.Notice{})
	terms := admission.Terms{Calendar: calendar.TARGET(), Days: 5, AutomatedDays: 2, AnswerMonths: 1}
	equal(t, roundTrip(t, terms), terms)
}

// Later releases must read this.
const stored = `{"version":1,"terms":{"days":3},"today":"2026-03-02","files":[{"number":1,"application":{"kind":"programme",` +
	`"applicant":{"member":"SPEC","role":"specialist","tie":"is-issuer","accounts":true},"programme":"Warrants 2026",` +
	`"document":{"public":true,"language":"it","prospectus":true}},` +
	`"submitted":"2026-03-02","status":"examining","since":"2026-03-02","due":"2026-03-05"}],"queue":[1]}`

func TestStoredRegister(t *testing.T) {
	r, err := admission.NewRegister(admission.Terms{Days: 3})
	ok(t, err)
	desk{r, t}.examine(monday, programme(admission.ForProgramme))
	data, err := json.Marshal(r)
	ok(t, err)
	equal(t, string(data), stored)

	d := newDesk(t)
	ok(t, json.Unmarshal([]byte(stored), d.Register))
	ok(t, d.Declare(march(1), 1))
	equal(t, d.file(monday, d.submit(march(1), underProgramme(1))).Due, march(5))
}

func TestDamagedRegister(t *testing.T) {
	for _, swap := range [][]string{
		{`"version":1`, `"version":2`},
		{`"days":3`, `"days":-3`},
		{`"days":3`, `"days":3.5`},
		{`"number":1`, `"number":2`},
		{`"member":"SPEC"`, `"member":""`},
		{`"examining"`, `""`, `[1]`, `[]`},
		{`"examining"`, `"rejected"`},
		{`"2026-03-05"`, `""`},
		{`"due"`, `"answerBy":"2026-03-03","due"`},
		{`[1]`, `[]`},
		{`[1]`, `[1,1]`},
		{`[1]`, `[2]`},
	} {
		d := declared(t)
		refused(t, json.Unmarshal([]byte(strings.NewReplacer(swap...).Replace(stored)), d.Register), trading.ErrInvalid)
		equal(t, d.file(monday, 1).Status, admission.Admissible)
	}
}
