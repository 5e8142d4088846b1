package market_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/filled"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

// sent is a command that is accepted in its turn, and the member that may send it, if any.
type sent struct {
	by      trading.Member
	command market.Command
}

func oneOfEachCommand() []sent {
	maturing := certificate(x)
	maturing.Maturity = calendar.Maturity{Date: date("2026-06-19"), Fixing: date("2026-06-10")}
	return []sent{
		{"", market.Upgrade{Revision: 2}},
		{"", market.List{Instrument: maturing}},
		{"SPEC", flagged(x, "10@99", "10@101")},
		{"A", submit(x, "A", 1, buy, "1@101")},
		{"SPEC", market.Validate{ISIN: x, Member: "SPEC", RFE: 1}},
		{"A", submit(x, "A", 2, buy, "1@101")},
		{"SPEC", market.ValidateWith{ISIN: x, Member: "SPEC", RFE: 2, Quote: quote(x, "10@99", "10@102").Quote}},
		{"A", market.Modify{ISIN: x, Change: book.Change{Member: "A", ID: 2, Quantity: 2, Price: p("100")}}},
		{"A", market.Cancel{ISIN: x, Member: "A", ID: 2}},
		{"A", market.CancelAll{Member: "A"}},
		{"A", market.FilterSelfTrades{Member: "A", On: true}},
		{"SPEC", market.Unquote{ISIN: x, Member: "SPEC"}},
		{"SPEC", market.SetAgreement{ISIN: x, Member: "SPEC", Agreement: trading.MiFID}},
		{"", market.Mistrade{ISIN: x, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{1}, By: "A"}}},
		{"", market.SetPrice{ISIN: x, Dynamic: p("101")}},
		{"", market.Notify{ISIN: x, MinQuantity: 5}},
		{"", market.Stress{Group: market.Only(x), On: true}},
		{"", market.Exempt{Group: market.Group{Specialist: "SPEC"}, On: true, Ground: "technical"}},
		{"", market.Halt{Group: market.Only(x)}},
		{"", market.Resume{Group: market.Only(x)}},
		{"", market.Postpone{ISIN: x, Date: date("2026-06-12")}},
		{"", market.Redeem{ISIN: x, Date: date("2026-06-01")}},
		{"", market.Delist{ISIN: x}},
		{"", market.KnockOut{ISIN: x, At: at("10:00")}},
		{"", market.Wait{}},
		{"", market.Note{Text: "mine"}},
		{"", market.Outage{Since: at("10:00"), DropQuotes: true}},
		{"", market.Amend{From: date("2026-03-03"), SettlementDays: 1}},
		{"A", market.Keyed{Sender: "A", Key: "1", Command: market.CancelAll{Member: "A"}}},
	}
}

// commandTypes returns the types that the package's source makes commands.
func commandTypes() (names []string) {
	for _, file := range must(filepath.Glob("*.go")) {
		for _, declaration := range must(parser.ParseFile(token.NewFileSet(), file, nil, 0)).Decls {
			if f, ok := declaration.(*ast.FuncDecl); ok && f.Recv != nil && f.Name.Name == "command" {
				names = append(names, f.Recv.List[0].Type.(*ast.Ident).Name)
			}
		}
	}
	slices.Sort(names)
	return names
}

func TestEveryCommandIsWhole(t *testing.T) {
	var (
		file       bytes.Buffer
		seen, told []book.Event
		types      []string
		clock      = calendar.NewManualClock(at("10:00"))
		j          = must(journal.New(&file, must(market.New(clock, market.WithRevision(1)))))
	)
	for _, s := range oneOfEachCommand() {
		types = append(types, reflect.TypeOf(s.command).Name())
		if err := j.Apply(s.command); err != nil {
			t.Fatalf("%T: %v", s.command, err)
		}
		seen = slices.AppendSeq(seen, j.Events())
		for _, member := range []trading.Member{"", "A", "SPEC"} {
			if may := market.MaySend(member, s.command); may != (member == s.by && member != "") {
				t.Errorf("%q may send %T: %t", member, s.command, may)
			}
		}
		roundTrips(t, s.command)
		roundTrips(t, withEveryField(s.command))
	}
	slices.Sort(types)
	same(t, commandTypes(), slices.Compact(types))
	replayed, _, err := journal.Replay(&file, clock, func(e book.Event) { told = append(told, e) })
	if err != nil {
		t.Fatal(err)
	}
	same(t, seen, told)
	same(t, must(j.Snapshot()), must(replayed.Snapshot()))
}

func withEveryField(c market.Command) market.Command {
	v := reflect.New(reflect.TypeOf(c)).Elem()
	filled.Fill(v)
	if inner := v.FieldByName("Command"); inner.IsValid() {
		inner.Set(reflect.ValueOf(market.Wait{}))
	}
	return v.Interface().(market.Command)
}

func roundTrips(t *testing.T, c market.Command) {
	t.Helper()
	want := market.Record{Time: at("10:00:00.000000001"), Command: c}
	var fromJSON, fromBinary market.Record
	if err := errors.Join(json.Unmarshal(must(json.Marshal(want)), &fromJSON), fromBinary.UnmarshalBinary(must(want.MarshalBinary()))); err != nil {
		t.Fatalf("%T: %v", c, err)
	}
	same(t, want, fromJSON)
	same(t, want, fromBinary)
}

// The bytes are worked out from the format, and later releases must read them.
func TestTheBytesOfAQuote(t *testing.T) {
	const want = "\x02" + "\x00\xa0\xfb\xb2\x9b\xfa\x98\x18" + "\x01" + "IT0000000015" + "\x04SPEC" + "\xe8\x07\x9c\x06" + "\x0a\xc9\xf2\x04" + "\x01"
	same(t, want, string(must(market.Record{Time: at("10:00"), Command: flagged(x, "1000@1.99", "10@2.005")}.MarshalBinary())))
}

func TestARecordThatLacksItsCommandIsNotTheEndOfTheInput(t *testing.T) {
	for _, text := range []string{`{"time":"2026-03-02T10:00:00Z","type":"wait"}`, `{"type":"quote"}`} {
		err := json.NewDecoder(strings.NewReader(text)).Decode(new(market.Record))
		if !errors.Is(err, trading.ErrInvalid) || errors.Is(err, io.EOF) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func FuzzRecord(f *testing.F) {
	for _, s := range oneOfEachCommand() {
		f.Add(must(market.Record{Time: at("10:00"), Command: s.command}.MarshalBinary()))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var r, again market.Record
		if err := r.UnmarshalBinary(data); err != nil {
			if !errors.Is(err, market.ErrDamaged) && !errors.Is(err, market.ErrVersion) {
				t.Fatalf("an error of no stated kind: %v", err)
			}
			return
		}
		stored := must(r.MarshalBinary())
		if err := again.UnmarshalBinary(stored); err != nil || !bytes.Equal(stored, must(again.MarshalBinary())) {
			t.Fatalf("%v is stored as %v: %v", r, again, err)
		}
		_ = busy(t).Apply(r.Command) // whatever it is, it must not panic
	})
}
