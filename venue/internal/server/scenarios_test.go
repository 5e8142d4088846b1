package server_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fixtest"
	"github.com/hicert-go/hicert/venue/internal/server"
)

// Every worked scenario is played with its members' commands as FIX messages. After each line, what the members have
// been told of trades, busts, RFEs, cancellations and refusals must be what the file says.
func TestTheWorkedScenariosThroughFIX(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("../../../scenarios/*.txt")
	if err != nil || files == nil {
		t.Fatalf("no scenarios: %v", err)
	}
	var running sync.WaitGroup // not t.Parallel, which is for a few at a time, since they mostly wait for logons
	for _, file := range files {
		running.Go(func() {
			t.Run(filepath.Base(file), func(t *testing.T) {
				steps := readScenario(t, file)
				p := newPlayer(t, steps)
				for _, s := range steps {
					got := append(p.act(s), p.collect()...)
					slices.Sort(got)
					slices.Sort(s.want)
					if !slices.Equal(got, s.want) {
						t.Fatalf("line %d gave %q, and the file has %q", s.line, got, s.want)
					}
				}
			})
		})
	}
	running.Wait()
}

// step is a line of a scenario, with those of its answers that FIX shows.
type step struct {
	line    int
	words   []string
	options map[string]string
	want    []string
}

func (s *step) has(word string) bool { return slices.Contains(s.words, word) }

// either returns yes if the line has that word, and otherwise no.
func (s *step) either(word, yes, no string) string {
	if s.has(word) {
		return yes
	}
	return no
}

var shownAnswer = regexp.MustCompile(`^> (?:[\d:.]+ )?(trade .*|busted \d+|rfe \d+ opened|cancelled \S+|rejected)`)

func readScenario(t *testing.T, file string) (steps []*step) {
	t.Helper()
	text, err := os.ReadFile(file)
	ok(t, err)
	for i, line := range strings.Split(string(text), "\n") {
		if answer := shownAnswer.FindStringSubmatch(line); answer != nil {
			last := steps[len(steps)-1]
			last.want = append(last.want, answer[1])
		}
		if line == "" || line[0] == '#' || line[0] == '>' {
			continue
		}
		s := &step{line: i + 1, words: strings.Fields(line), options: map[string]string{}}
		for _, word := range s.words {
			if name, value, is := strings.Cut(word, "="); is {
				s.options[name] = value
			}
		}
		steps = append(steps, s)
	}
	return steps
}

type player struct {
	t       *testing.T
	venue   *server.Server
	clock   *calendar.ManualClock
	clients map[string]*client
	date    calendar.Date
	isin    string
	rfe     string                  // the number of the latest
	orders  map[string]*playedOrder // by the scenario's ID
}

type playedOrder struct {
	member, clOrdID, side string
	live                  bool
}

func newPlayer(t *testing.T, steps []*step) *player {
	t.Helper()
	p := &player{t: t, rfe: "1", clients: map[string]*client{"SPECIALIST": nil, "BROKER": nil}, orders: map[string]*playedOrder{}}
	csv := "isin,type,reference,specialist,lot,min_quantity,hours,method,agreement,rfe\n"
	for _, s := range steps {
		switch o := s.options; {
		case s.has("instrument"):
			csv += strings.Join([]string{
				s.words[1], o["type"], o["ref"], "SPECIALIST", o["lot"], o["min-qty"], o["hours"],
				s.either("bid-only", "bid-only", ""), s.either("mifid", "mifid", ""), s.either("rfe", "yes", "no"),
			}, ",") + "\n"
		case s.has("day") && p.clock == nil:
			p.clock = calendar.NewManualClock(calendar.MustParseDate(s.words[1]).At(0))
		case o["by"] != "":
			p.clients[o["by"]] = nil
		}
	}
	file := filepath.Join(t.TempDir(), "instruments.csv")
	ok(t, os.WriteFile(file, []byte(csv), 0o600))
	lines, members := []string{"hours = real", "instruments = " + file}, slices.Collect(maps.Keys(p.clients))
	for _, member := range members {
		role := "broker"
		if member == "SPECIALIST" {
			role = "specialist"
		}
		lines = append(lines, "member "+member+" role="+role)
	}
	p.venue = start(t, p.clock, lines...)
	for _, c := range connect(t, p.venue, members...) {
		p.clients[c.Member] = c
	}
	return p
}

func (p *player) moveTo(at calendar.TimeOfDay) {
	ok(p.t, p.venue.Market.Do(p.t.Context(), func(market.View) error { p.clock.Set(p.date.At(at)); return nil }))
	ok(p.t, p.venue.Market.Apply(p.t.Context(), market.Wait{}))
}

// act carries out a line. It returns the refusal of a command of the venue's, of which no member hears.
func (p *player) act(s *step) []string {
	switch s.words[0] {
	case "instrument", "use":
		p.isin = s.words[1]
		return nil
	case "day":
		p.date = calendar.MustParseDate(s.words[1])
		p.moveTo(0)
		return nil
	}
	p.moveTo(calendar.MustParseTimeOfDay(s.words[0]))
	if member, message := p.message(s); member != "" {
		p.clients[member].MustSend(p.t, message)
		return nil
	}
	err := p.venue.Market.Apply(p.t.Context(), p.venueCommand(s))
	if errors.As(err, new(*trading.Refusal)) {
		return []string{"rejected"}
	}
	ok(p.t, err)
	return nil
}

// message returns a member's command in FIX. A ClOrdID is the scenario's ID and the line's number.
func (p *player) message(s *step) (member, message string) {
	verb, symbol, id := s.words[1], "|55="+p.isin, s.words[min(2, len(s.words)-1)]
	clOrdID, o := fmt.Sprintf("|11=%s.%d", id, s.line), p.orders[id]
	switch verb {
	case "buy", "sell":
		member = cmp.Or(s.options["by"], "BROKER")
		if o != nil && o.live && o.member == member {
			clOrdID = "|11=" + o.clOrdID
		}
		validity := s.either("ioc", "3", s.either("fok", "4", "0"))
		if until := s.options["until"]; until != "" {
			validity = "6|126=" + p.date.At(calendar.MustParseTimeOfDay(until)).UTC().Format("20060102-15:04:05.000")
		}
		return member, "35=D" + clOrdID + symbol + s.either("buy", "|54=1", "|54=2") + orderTerms(s.words[3]) + "|59=" + validity
	case "modify":
		return cmp.Or(s.options["by"], o.member), "35=G" + clOrdID + "|41=" + o.clOrdID + symbol + "|54=" + o.side + orderTerms(s.words[3])
	case "cancel":
		return cmp.Or(s.options["by"], o.member), "35=F" + clOrdID + "|41=" + o.clOrdID + symbol + "|54=" + o.side
	case "kill":
		return id, "35=q" + clOrdID + "|530=7"
	case "unquote":
		return "SPECIALIST", "35=Z|117=quote|298=1|295=1" + symbol
	case "quote", "validate":
		message = "35=S|117=quote" + symbol + s.either("rfe", "|537=2", "")
		for i, word := range s.words[2:] {
			if size, limit, is := strings.Cut(word, "@"); is {
				message += fmt.Sprintf("|%d=%s|%d=%s", 132+i, limit, 134+i, size)
			}
		}
		return "SPECIALIST", message + s.either("validate", "|131="+p.isin+"-"+cmp.Or(s.options["id"], p.rfe), "")
	}
	return "", ""
}

func orderTerms(word string) string {
	size, limit, _ := strings.Cut(word, "@")
	if limit == "market" {
		return "|38=" + size + "|40=K"
	}
	return "|38=" + size + "|40=2|44=" + limit
}

// venueCommand returns a command that no member can send, and so has no FIX message.
func (p *player) venueCommand(s *step) market.Command {
	isin := trading.MustParseISIN(p.isin)
	option := func(name string, to interface{ UnmarshalText([]byte) error }) {
		if text := s.options[name]; text != "" {
			ok(p.t, to.UnmarshalText([]byte(text)))
		}
	}
	switch s.words[1] {
	case "wait", "book", "report":
		return market.Wait{}
	case "halt":
		return market.Halt{Group: market.Only(isin)}
	case "resume":
		return market.Resume{Group: market.Only(isin)}
	case "delist":
		return market.Delist{ISIN: isin}
	case "stress":
		return market.Stress{Group: market.Only(isin), On: s.has("on")}
	case "exempt":
		return market.Exempt{Group: market.Only(isin), On: s.has("on")}
	case "knockout":
		return market.KnockOut{ISIN: isin, At: p.date.At(calendar.MustParseTimeOfDay(s.words[2]))}
	case "set":
		c := market.SetPrice{ISIN: isin}
		option("reference", &c.Reference)
		option("static", &c.Static)
		option("dynamic", &c.Dynamic)
		return c
	case "notice":
		c := market.Notify{ISIN: isin}
		option("limit1", &c.Notice.Limit1)
		option("limit2", &c.Notice.Limit2)
		option("max-spread", &c.MaxSpread)
		return c
	case "mistrade":
		r := mistrade.Request{Procedure: mistrade.Joint, By: trading.Member(s.options["by"])}
		if text := s.options["theoretical"]; text != "" {
			r.Procedure, r.Theoretical, r.ManifestError = mistrade.Unilateral, price.MustParse(text), true
		}
		for digits := range strings.SplitSeq(s.words[2], ",") {
			n, err := strconv.Atoi(digits)
			ok(p.t, err)
			r.Trades = append(r.Trades, trading.TradeNumber(n))
		}
		return market.Mistrade{ISIN: isin, Request: r}
	}
	p.t.Fatalf("line %d: this test has no %q", s.line, s.words[1])
	return nil
}

// drain returns all that is due to the members. A mass cancel in an instrument that is not listed changes nothing,
// and is answered after every event before it. It goes round twice, since one member's message brings others news.
func (p *player) drain() (messages []fixtest.Message) {
	for range 2 {
		for _, c := range p.clients {
			c.MustSend(p.t, "35=q|11=drain|530=1|55=IT0005000010")
			for m := c.play("56=" + c.Member); !m.Has("11=drain"); m = c.play("56=" + c.Member) {
				messages = append(messages, m)
			}
		}
	}
	return messages
}

// collect returns what the members have been told, in the scenario's words. A trade or a bust takes a report to each side.
func (p *player) collect() (answers []string) {
	buyers := map[string]fixtest.Message{}
	var sellers []fixtest.Message
	for _, m := range p.drain() {
		switch {
		case m.Type == "R":
			p.rfe = strings.TrimPrefix(m.Get(131), p.isin+"-")
			answers = append(answers, "rfe "+p.rfe+" opened")
		case m.Type == "9", m.Type == "3", m.Has("150=8"), m.Has("297=5"), m.Has("297=9"), m.Has("531=0"):
			answers = append(answers, "rejected")
			continue
		case m.Has("150=4"), m.Has("150=C"), m.Has("150=5|151=0"):
			answers = append(answers, "cancelled "+scenarioID(m))
		case m.Get(527) != "" && m.Has("54=1"):
			buyers[m.Get(150)+m.Get(527)] = m
		case m.Get(527) != "":
			sellers = append(sellers, m)
		}
		if m.Type == "8" {
			p.orders[scenarioID(m)] = &playedOrder{m.Get(56), m.Get(11), m.Get(54), !m.Has("151=0")}
		}
	}
	if len(buyers) != len(sellers) {
		p.t.Fatalf("the buyers have %v, and the sellers %v", buyers, sellers)
	}
	for _, m := range sellers {
		switch buyer := buyers[m.Get(150)+m.Get(527)]; {
		case !buyer.Has("32=" + m.Get(32) + "|31=" + m.Get(31)):
			p.t.Fatalf("the buyer has %v, and the seller %v", buyer, m)
		case m.Has("150=H"):
			answers = append(answers, "busted "+m.Get(527))
		default:
			answers = append(answers, fmt.Sprintf("trade %s %s@%s buy=%s sell=%s", m.Get(527), m.Get(32), m.Get(31), scenarioID(buyer), scenarioID(m)))
		}
	}
	return answers
}

func scenarioID(m fixtest.Message) string {
	id, _, _ := strings.Cut(m.Get(11), ".")
	return id
}
