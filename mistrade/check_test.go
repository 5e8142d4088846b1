package mistrade_test

import (
	"errors"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

// day no longer keeps trade 1.
func day() mistrade.Records {
	return mistrade.Records{
		record(2, "10:00", "11"), record(3, "10:00", "11.01"), record(4, "10:01", "8.99"), record(5, "10:01", "10"),
		record(6, "10:02", "12"), record(7, "10:02:00.000000001", "12"), busted(record(8, "10:03", "12")),
		record(9, "17:00", "12"), record(10, "18:00:01", "12"),
	}
}

func TestAdmissibility(t *testing.T) {
	notManifest := func(r mistrade.Request) mistrade.Request {
		r.ManifestError = false
		return r
	}
	own := mistrade.Rules{TimeLimit: 3 * time.Hour, CutOff: calendar.MustParseTimeOfDay("23:00"), MaxTrades: 6, MaxSpan: time.Hour}
	for _, test := range []struct {
		name     string
		rules    mistrade.Rules
		request  mistrade.Request
		received string
		reason   trading.Reason
		text     string
	}{
		{name: "at once", request: joint(2), received: "10:00"},
		{name: "two hours on", request: unilateral(6, 2), received: "12:00"},
		{name: "at the cut-off", request: joint(9), received: "18:00"},
		{name: "five trades in two minutes", request: unilateral(2, 3, 4, 5, 6, 2), received: "11:00"},
		{name: "joint has no count or span", request: joint(2, 3, 4, 5, 6, 7), received: "11:00"},
		{name: "the venue has no limits", request: byVenue(2, 3, 4, 5, 6, 7, 9, 10), received: "23:00"},
		{name: "the venue decides before the trade", request: byVenue(2), received: "09:59"},
		{name: "own limits", rules: own, request: unilateral(2, 3, 4, 5, 6, 7), received: "13:00"},
		{name: "own cut-off", rules: own, request: joint(10), received: "21:00"},

		{name: "trade 0", request: joint(0), received: "11:00", reason: "unknown", text: "there is no trade 0"},
		{name: "unknown before late", request: joint(1, 2, 11), received: "19:00", reason: "unknown", text: "there is no trade 11"},
		{name: "not kept", request: byVenue(8, 1), received: "11:00", reason: "late", text: "trade 1 is no longer in the register (art. 22)"},
		{name: "received too soon", request: joint(2, 4), received: "10:00:59", reason: "invalid", text: "invalid request: it was received before trade 4"},
		{
			name: "late before already busted", request: unilateral(8, 2), received: "12:00:00.000000001",
			reason: "late", text: "the deadline for trade 2 was 12:00:00 on 2026-03-02 (art. 22)",
		},
		{
			name: "past the cut-off", request: joint(9), received: "18:00:00.000000001",
			reason: "late", text: "the deadline for trade 9 was 18:00:00 on 2026-03-02 (art. 22)",
		},
		{
			name: "an evening trade", request: joint(10), received: "18:00:01",
			reason: "late", text: "the deadline for trade 10 was 18:00:00 on 2026-03-02 (art. 22)",
		},
		{
			name: "already busted before too many", request: unilateral(2, 3, 4, 5, 6, 8), received: "11:00",
			reason: "already-busted", text: "trade 8 is already busted (art. 22)",
		},
		{name: "the venue cannot bust twice", request: byVenue(8), received: "11:00", reason: "already-busted", text: "trade 8 is already busted (art. 22)"},
		{
			name: "too many before too far apart", request: unilateral(2, 3, 4, 5, 6, 7), received: "11:00",
			reason: "too-many", text: "6 trades are more than the 5 allowed (art. 22)",
		},
		{
			name: "too far apart before no manifest error", request: notManifest(unilateral(4, 7, 2)), received: "11:00",
			reason: "too-far-apart", text: "the trades are 2m0.000000001s apart, more than the 2m0s allowed (art. 22)",
		},
		{
			name: "no manifest error", request: notManifest(unilateral(2)), received: "11:00",
			reason: "no-manifest-error", text: "the trades were not found to come from one manifest error (art. 22)",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			checked := test.rules.Check(test.request, at(test.received), day())
			decision, err := test.rules.Decide(trading.Leverage, test.request, at(test.received), day())
			if test.reason == "" {
				must(t, errors.Join(checked, err))
				return
			}
			refused(t, checked, test.reason, test.text)
			refused(t, err, test.reason, test.text)
			same(t, decision, mistrade.Decision{})
		})
	}
}

func TestTheNextDayIsLate(t *testing.T) {
	err := mistrade.Rules{TimeLimit: 24 * time.Hour}.Check(joint(9), at("09:00").AddDate(0, 0, 1), day())
	refused(t, err, mistrade.ErrLate, "the deadline for trade 9 was 18:00:00 on 2026-03-02 (art. 22)")
}

func TestBadRequests(t *testing.T) {
	refused(t, mistrade.Rules{MaxTrades: -1}.Check(mistrade.Request{}, time.Time{}, nil), trading.ErrInvalid,
		"invalid request: invalid mistrade rules: MaxTrades must not be negative; Procedure is missing or unknown; it names no trade; "+
			"time 0001-01-01T00:00:00Z is outside the years 1981 to 2199; there is no register")

	var rules mistrade.Rules
	refused(t, rules.Check(joint(1), at("11:00"), mistrade.Records(nil)), trading.ErrUnknown, "there is no trade 1")

	unpriced := mistrade.Request{Procedure: mistrade.Unilateral, Trades: numbers{2}, ManifestError: true}
	must(t, rules.Check(unpriced, at("11:00"), day()))
	_, err := rules.Decide(0, unpriced, at("11:00"), day())
	refused(t, err, trading.ErrInvalid, "invalid request: the class is missing or unknown; Theoretical must be above zero")

	mixed := mistrade.Records{record(1, "10:00", "1"), record(2, "10:00", "0")}
	mixed[1].Trade.ISIN = trading.MustParseISIN("IT00HICERT04")
	refused(t, rules.Check(joint(1, 2), at("11:00"), mixed), trading.ErrInvalid,
		"invalid trades: they must be of one instrument; each price must be above zero")
}
