package book_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/filled"
	"github.com/hicert-go/hicert/trading"
)

func setFields(e book.Event) (names []string) {
	v := reflect.ValueOf(e)
	for i := range v.NumField() {
		if !v.Field(i).IsZero() {
			names = append(names, v.Type().Field(i).Name)
		}
	}
	slices.Sort(names)
	return names
}

// Every kind there can be, with every field set, as the public, a stranger and its own member see it.
func TestEveryKindAgainstEveryField(t *testing.T) {
	// What the public sees, and after the bar what more the member does. A dash is not even the event.
	table := map[string]string{
		"accepted": "- | Member Order Open Replaced", "modified": "- | Member Order Open Replaced",
		"cancelled": "- | Member Order Open Replaced Cause", "traded": "Trade |", "quoted": "Member Quote |",
		"unquoted": "Member Quote | Cause", "rfe-opened": "- | Member RFE Result", "rfe-closed": "- | Member RFE Result Conditions",
		"phase": "Phase Cause |", "dynamic": "Price |", "static": "Price |", "reference": "Price |", "terms": "Terms |",
		"level": "Level |", "listed": "Phase Terms |", "busted": "Trade Cause |", "upheld": "- | Trade",
		"stress": "Conditions |", "exempt": "Conditions |", "too-late": "- | Trade Cause", "freed": "|",
	}
	e := filled.Value[book.Event]()
	e.Member, e.Trade.Buyer.Member, e.Trade.Buyer.Quote, e.Trade.Seller.Quote = "OWN", "OWN", false, false
	for kind := range 256 {
		e.Kind = book.Kind(kind)
		row, known := table[e.Kind.String()]
		public, own, _ := strings.Cut(row, "|")
		isPublic := known && public != "- "
		same(t, isPublic, e.Kind.IsPublic())
		for _, member := range []trading.Member{"", "STRANGER", "OWN"} {
			fields := strings.Trim(public, "-")
			if member == "OWN" {
				fields += own
			}
			var want []string
			if isPublic || known && member == "OWN" {
				want = slices.Sorted(strings.FieldsSeq(fields + " PublicSeq Time ISIN Kind"))
			}
			seen, ok := e.For(member)
			if got := setFields(seen); ok != (want != nil) || !slices.Equal(got, want) {
				t.Errorf("%s for %q: got %v, want %v", e.Kind, member, got, want)
			}
			if seen.Trade.Seller != (trading.Party{}) || member != "OWN" && seen.Trade.Buyer != (trading.Party{}) {
				t.Errorf("%s shows %q the parties %+v", e.Kind, member, seen.Trade)
			}
		}
	}
}

func TestAnEventIsWrittenOverWhateverTheOutboxHeld(t *testing.T) {
	for kind := range book.Kind(30) {
		outbox := []book.Event{filled.Value[book.Event]()}
		outbox[0].Kind = kind
		v := open(t, certificate, book.WithOutbox(&outbox))
		outbox = outbox[:0]
		v.given(v.Quote(firm("1@99", "1@101")))
		same(t, []string{"ISIN", "Kind", "Member", "Quote", "Time"}, setFields(outbox[0]))
	}
}
