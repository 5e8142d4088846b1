package hicerttest

import (
	"errors"
	"fmt"
	"slices"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/trading"
)

// ErrDiffers is the error for an engine that breaks no invariant, but answers otherwise than the
// reference engine.
var ErrDiffers = errors.New("the engine differs from the reference")

// differ compares the part of a step that every engine owes.
func differ(want, got Step) error {
	sameEvents := slices.Equal(want.Events, got.Events) || slices.Equal(essence(want.Events), essence(got.Events))
	if errors.Is(got.Err, want.Err) && sameEvents && sameDisplay(want, got) {
		return nil
	}
	return fmt.Errorf("%w (-reference +engine):\n%s", ErrDiffers, gocmp.Diff(transcript(want), transcript(got)))
}

func sameDisplay(want, got Step) bool {
	return sameEntries(want.Display.Bids, got.Display.Bids) && sameEntries(want.Display.Asks, got.Display.Asks)
}

func transcript(step Step) (lines []string) {
	if reason := trading.Reason(""); errors.As(step.Err, &reason) {
		lines = append(lines, "rejected "+string(reason))
	} else if step.Err != nil {
		lines = append(lines, "an error with no reason: "+step.Err.Error())
	}
	for _, e := range essence(step.Events) {
		text := e.Summary()
		if e.Kind == book.Accepted || e.Kind == book.Modified {
			text = fmt.Sprintf("%s %s/%d", e.Kind, e.Order.Member, e.Order.ID)
		} else if e.Kind == book.Traded && (e.Trade.Buyer.Quote || e.Trade.Seller.Quote) {
			text += fmt.Sprintf(" members=%s,%s", e.Trade.Buyer.Member, e.Trade.Seller.Member)
		}
		lines = append(lines, e.Time.Format("15:04:05.999999999 ")+text)
	}
	return append(lines, fmt.Sprint("bids ", step.Display.Bids), fmt.Sprint("asks ", step.Display.Asks))
}
