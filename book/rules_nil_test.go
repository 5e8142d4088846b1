package book_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

type limitsFunc func() limits.Table

func (f limitsFunc) Terms(c trading.Class, p price.Price) limits.Terms { return f().Terms(c, p) }
func (f limitsFunc) String() string                                    { return f().String() }

func TestATypedNilRuleIsRefused(t *testing.T) {
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	b, err := book.New(certificate, clock)
	if err != nil {
		t.Fatal(err)
	}
	snapshot, err := b.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	for cause, rules := range map[string]book.Rules{
		"Ticks is a nil *ticks.Table":          {Ticks: (*ticks.Table)(nil)},
		"Limits is a nil *limits.Table":        {Limits: (*limits.Table)(nil)},
		"Limits is a nil book_test.limitsFunc": {Limits: limitsFunc(nil)},
	} {
		errs := map[string]error{"Validate": rules.Validate()}
		_, errs["New"] = book.New(certificate, clock, book.WithRules(rules))
		_, errs["NewChecker"] = book.NewChecker(certificate, book.WithRules(rules))
		_, errs["Restore"] = book.Restore(snapshot, clock, book.WithRules(rules))
		_, errs["Marshal"] = json.Marshal(rules)
		for call, err := range errs {
			if !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s gives %v, want %q", call, err, cause)
			}
		}
		if text := rules.String(); !strings.Contains(text, ": <nil>\n") {
			t.Errorf("where %s, the rules print as\n%s", cause, text)
		}
	}
}
