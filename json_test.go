package hicert_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// checkReads checks that decode reads foreign as the value whose JSON is want.
func checkReads[T any](t *testing.T, decode func([]byte, *T) error, foreign, want string) {
	t.Helper()
	var v T
	err := decode([]byte(foreign), &v)
	if got, _ := json.Marshal(v); err != nil || string(got) != want {
		t.Errorf("%s\ngave %s, %v\nwant %s", foreign, got, err, want)
	}
}

func standard[T any](data []byte, into *T) error { return json.Unmarshal(data, into) }

func TestJSONAsOtherLanguagesWriteIt(t *testing.T) {
	const order = `{"member":"A","id":7,"quantity":1000,"price":"0.0000005","side":"buy"`
	const foreign = `{"member":"A", "ID":"7", "quantity":1000.0, "price":"5E-7", "side":" Buy "`
	checkReads(t, standard[book.Order], foreign+`}`, order+`}`)
	checkReads(t, standard[trading.Instrument],
		`{"type":" inv cp ","currency":"eur","lot":"1e1","maturity":{"date":"2026-12-18T00:00:00"}}`,
		`{"isin":"","type":"INV-CP","reference":"0.00","specialist":"","currency":"EUR","lot":10,"maturity":{"date":"2026-12-18"}}`)
	checkReads(t, standard[admission.Register], `{"version":1.0,"terms":{"days":"5"}}`, `{"version":1,"terms":{"days":5}}`)
	for _, at := range []string{"2026-03-02 10:00:00+01:00", "2026-03-02T10:00:00+0100", "2026-03-02 10:00+01", "2026-03-02t10:00:00,000 +01:00"} {
		const iso = `"2026-03-02T10:00:00+01:00"`
		at = `"` + at + `"`
		checkReads(t, standard[market.Record],
			`{"time":`+at+`,"type":"SUBMIT","command":{"order":`+foreign+`,"until":`+at+`}}}`,
			`{"time":`+iso+`,"type":"submit","command":{"isin":"","order":`+order+`,"until":`+iso+`}}}`)
		checkReads(t, trading.DecodeJSON[[]book.Event],
			"\uFEFF"+`[ {"seq" : 12.0 , "time":`+at+`,"kind":"freed","mayDeclareStress":"True"} ]`,
			`[{"seq":12,"time":`+iso+`,"isin":"","kind":"freed","mayDeclareStress":true}]`)
	}
}

func TestJSONThatIsRefusedNamesTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		`{"quantity":1000.5}`:               "not a whole number",
		`{"quantity":"1e-1"}`:               "not a whole number",
		`{"quantity":1.000000000000000001}`: "not a whole number",
		`{"quantity":"1.000"}`:              "thousands",
		`{"quantity":"N/A"}`:                "Order.quantity",
		`{"quantity":9223372036854775808}`:  "out of range",
		`{"quantity":1e9999}`:               "out of range",
		`{"id":-1}`:                         "out of range",
		`{"id":1.2345678901234568e18}`:      "exact",
		`{"price":"5E-9"}`:                  "8 decimals",
		`{"until":"2026-03-02 10:00:00"}`:   "offset",
		`{"until":"2026-02-30 10:00:00Z"}`:  "until: time",
		"{\n\"quantity\":NaN}":              "line 2: JSON has no NaN",
		`{"id":1, }`:                        "no comma",
		"// mine\n{}":                       "no comments",
		"":                                  "empty",
	} {
		if err := trading.DecodeJSON([]byte(text), new(book.Order)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s gave %v, want %q", text, err, cause)
		}
	}
	const unknown = `{"time":"2026-03-02 10:00:00Z","type":"cancel","command":{"id":"7","colour":1}}`
	if err := json.Unmarshal([]byte(unknown), new(market.Record)); err == nil || !strings.Contains(err.Error(), "colour") {
		t.Errorf("an unknown field gave %v", err)
	}
}

func TestAStructThatEmbedsAnEventKeepsItsOwnFields(t *testing.T) {
	type noted struct {
		book.Event
		Note string
	}
	const want = `{"time":"2026-03-02T10:00:00Z","isin":"","kind":"","Note":"mine"}`
	checkReads(t, standard[noted], want, want)
	checkReads(t, trading.DecodeJSON[noted], strings.Replace(want, "T", " ", 1), want)
}

// A journal holds a keyed command even if it was refused, and a replay must refuse it too.
func TestABinaryRecordKeepsACurrencyAsItWasSent(t *testing.T) {
	want := market.Record{Command: market.Keyed{Key: "k", Command: market.List{Instrument: trading.Instrument{Currency: "eur"}}}}
	data, err := want.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	var got market.Record
	if err := got.UnmarshalBinary(data); err != nil || got.Command != want.Command {
		t.Errorf("got %v, %v", got, err)
	}
}
