package price_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/price"
)

func TestUnmarshalJSON(t *testing.T) {
	// What is refused, or null, leaves the 9.25 that was there.
	for _, c := range []struct {
		data, want string
		ok         bool
	}{
		{`"2.01"`, "2.01", true}, {`2.01`, "2.01", true}, {`"\u0032.01"`, "2.01", true}, {`1e-7`, "0.0000001", true},
		{`2.01E2`, "201", true}, {`92233720368.54775807`, "92233720368.54775807", true}, {`null`, "9.25", true},
		{`1e-9`, "9.25", false}, {`1e11`, "9.25", false}, {`1e999999999999`, "9.25", false}, {`"5E-9"`, "9.25", false},
		{`"1e2"`, "100", true}, {`"5E-7"`, "0.0000005", true}, {`"0E-8"`, "0", true}, {`" 2.01 "`, "2.01", true},
		{`""`, "9.25", false}, {`"2`, "9.25", false}, {`true`, "9.25", false}, {`[]`, "9.25", false},
	} {
		p, percent := price.MustParse("9.25"), price.MustParsePercent("9.25")
		if err := p.UnmarshalJSON([]byte(c.data)); (err == nil) != c.ok || p != price.MustParse(c.want) {
			t.Errorf("price from %s = %v, %v; want %s", c.data, p, err, c.want)
		}
		if err := percent.UnmarshalJSON([]byte(c.data)); (err == nil) != c.ok || percent != price.MustParsePercent(c.want) {
			t.Errorf("percentage from %s = %v, %v; want %s", c.data, percent, err, c.want)
		}
	}
}

func TestJSONRoundTrip(t *testing.T) {
	type values struct {
		Band    price.Band
		Percent price.Percent
	}
	for text, want := range map[string]values{
		`{"Band":{"low":"0.00","high":"0.00"},"Percent":"0%"}`: {},
		`{"Band":{"low":"-0.005","high":"92233720368.54775807"},"Percent":"7.5%"}`: {
			price.Band{Low: price.MustParse("-0.005"), High: price.Max()}, price.MustParsePercent("7.5")},
	} {
		if data, err := json.Marshal(want); err != nil || string(data) != text {
			t.Errorf("Marshal = %s, %v; want %s", data, err, text)
		}
		var got values
		if err := json.Unmarshal([]byte(text), &got); err != nil || !cmp.Equal(want, got) {
			t.Errorf("Unmarshal(%s): %v\n%s", text, err, cmp.Diff(want, got))
		}
	}
}
