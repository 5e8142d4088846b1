package faults_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

func TestARefusalNeverChanges(t *testing.T) {
	var senders sync.WaitGroup
	for sender := range 4 {
		senders.Go(func() {
			var kept []*trading.Refusal
			for n := range 1500 {
				r := faults.Say(strings.Repeat("x", n)).Number(uint64(sender)).Refuse(trading.ErrTick, "art. 16")
				r.Quantity += trading.Quantity(n)
				kept = append(kept, r)
			}
			for n, r := range kept {
				detail := fmt.Sprint(strings.Repeat("x", n), sender)
				if *r != (trading.Refusal{Reason: trading.ErrTick, Rule: "art. 16", Detail: detail, Quantity: trading.Quantity(n)}) {
					t.Errorf("refusal %d has become %+v", n, *r)
				}
			}
		})
	}
	senders.Wait()
}

func TestQuotedAgreesWithFmt(t *testing.T) {
	names := []string{"", "Società", strings.Repeat("a", 70), strings.Repeat("a", 71), strings.Repeat("è", 71)}
	for c := range 256 {
		names = append(names, string([]byte{'A', byte(c)}))
	}
	for _, name := range names {
		if got, want := string(faults.Say("").Quoted(trading.Member(name))), fmt.Sprintf("%.70q", name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
