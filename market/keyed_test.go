package market_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

func keyed(key string, c market.Command) market.Keyed {
	return market.Keyed{Sender: "A", Key: key, Command: c}
}

func TestARepeatGetsTheFirstAnswerAcrossRestarts(t *testing.T) {
	path, clock := filepath.Join(t.TempDir(), "journal"), calendar.NewManualClock(at("10:00"))
	reopen := func() *journal.Journal {
		j, _, err := journal.Open(path, clock, nil)
		return must(j, err)
	}
	j := reopen()
	early, filled := keyed("1", submit(x, "A", 1, buy, "1@101")), keyed("2", submit(x, "A", 1, buy, "1@101"))
	same(t, nil, j.Apply(market.List{Instrument: certificate(x)}))
	refusal := j.Apply(early)
	same(t, true, errors.Is(refusal, trading.ErrNoQuote))
	same(t, nil, errors.Join(j.Apply(quote(x, "10@99", "10@101")), j.Apply(filled)))
	for _, compact := range []bool{false, true, false} {
		if compact {
			same(t, nil, j.Compact())
		}
		same(t, nil, j.Close())
		j = reopen()
		same(t, refusal, j.Apply(early))
		same(t, nil, j.Apply(filled))
		same(t, true, errors.Is(j.Apply(keyed("2", submit(x, "A", 1, buy, "2@101"))), trading.ErrDuplicate))
		same(t, 1, len(must(j.Trades(x))))
	}
	// Each sender has keys of its own.
	same(t, nil, j.Apply(market.Keyed{Sender: "B", Key: "2", Command: submit(x, "B", 1, buy, "1@101")}))
	same(t, 2, len(must(j.Trades(x))))
	same(t, nil, j.Close())
}

func TestKeysAreForgottenByAgeAndByNumber(t *testing.T) {
	rules := market.Rules{KeyWindow: time.Minute, MaxKeys: 2}
	v := open(t, rules, certificate(x))
	trades := func(want int, keys ...string) {
		t.Helper()
		for _, key := range keys {
			v.given(keyed(key, submit(x, "A", 1, buy, "1@101")))
		}
		v.restart(rules)
		same(t, want, len(must(v.Trades(x))))
	}
	v.given(quote(x, "10@99", "10@101"))
	trades(2, "a", "b", "a", "b")
	trades(3, "c", "b")
	trades(4, "a")
	v.skipTo("10:01")
	trades(4, "a")
	v.skipTo("10:01:00.001")
	v.given(market.Amend{KeyWindow: time.Hour})
	trades(5, "a")
}

func TestMalformedKeyedCommandsLeaveNoTrace(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	for _, c := range []market.Keyed{
		keyed("", market.Wait{}), keyed(strings.Repeat("k", 129), market.Wait{}), keyed("\xff", market.Wait{}), keyed("k", nil),
		keyed("k", keyed("k", market.Wait{})), keyed("k", market.Outage{Since: at("10:00")}), keyed("k", market.CancelAll{Member: "\xff"}),
		{Sender: "\n", Key: "k", Command: market.Wait{}},
	} {
		v.refuses(c, trading.ErrInvalid)
	}
	same(t, false, market.MaySend("A", keyed("k", market.CancelAll{Member: "B"})))
	same(t, false, market.MaySend("A", keyed("k", market.Delist{ISIN: x})))
	same(t, false, market.MaySend("B", keyed("k", market.CancelAll{Member: "B"})))
}
