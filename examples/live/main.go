// Live is a small host: a market on the wall clock, a Specialist and a broker on goroutines of
// their own, and a journal. Run it twice, or kill it half-way, and it goes on where it was.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"sync"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var (
	warrant = trading.Instrument{
		ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call,
		Reference: price.MustParse("2.00"), Specialist: "SPEC", RFE: true,
		Hours: calendar.Hours{Open: calendar.NewTimeOfDay(8, 10, 0), Close: calendar.NewTimeOfDay(22, 55, 0)},
	}
	quote = trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")}, RFE: true,
	}
	everyDay = market.WithRules(market.Rules{Book: book.Rules{Calendar: calendar.EveryDay()}})
)

func main() {
	log.SetFlags(0)
	path := flag.String("journal", "live.journal", "the journal's `file`")
	length := flag.Duration("for", 3500*time.Millisecond, "how long to run")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *path, *length, os.Stdout)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string, length time.Duration, out io.Writer) (err error) {
	// This venue opens every day, and a notice stretches its hours. Only a first run after 22:55 in
	// Rome has to wait, until midnight.
	allHours := book.Notice{
		Hours:  calendar.Hours{Open: calendar.NewTimeOfDay(0, 0, 1), Close: calendar.NewTimeOfDay(23, 59, 59)},
		Timing: book.Timing{PreTrading: time.Second},
	}
	j, recovery, err := journal.Open(path, calendar.SystemClock{}, nil, everyDay)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, j.Close()) }()
	fmt.Fprintf(out, "%s: %d records replayed, %d torn bytes dropped\n", path, recovery.Records, recovery.Torn)
	isNew := len(j.ISINs()) == 0

	// The time since the last run is not held against the Specialist, and its old quote goes. A
	// venue that runs every day would keep the default bound of a week on that time.
	venue, err := live.StartWith(j, live.Config{Outage: !recovery.Created, DropQuotes: true, MaxAhead: 365 * 24 * time.Hour})
	if err != nil {
		return err
	}
	// Both subscriptions end when the market closes.
	tape, tapeErr := venue.Subscribe(context.Background(), 1000)
	desk, deskErr := venue.Subscribe(context.Background(), 1000)
	if isNew {
		err = venue.Apply(ctx, market.List{Instrument: warrant})
	}
	notifyErr := venue.Apply(ctx, market.Notify{ISIN: warrant.ISIN, Notice: allHours})
	if err := errors.Join(tapeErr, deskErr, err, notifyErr); err != nil {
		return errors.Join(err, venue.Close())
	}
	ctx, cancel := context.WithTimeout(ctx, length)
	defer cancel()
	send := func(command market.Command) {
		if err := venue.Apply(ctx, command); err != nil && ctx.Err() == nil {
			log.Println("refused:", err)
		}
	}
	var wg sync.WaitGroup
	wg.Go(func() { specialist(desk.Events, send) })
	wg.Go(func() {
		for e := range tape.Events {
			fmt.Fprintln(out, e)
		}
	})
	broker(ctx, send)
	defer wg.Wait()
	return venue.Close()
}

// specialist keeps a quote up, and answers all but every third RFE.
func specialist(events <-chan book.Event, send func(market.Command)) {
	requote := market.Quote{ISIN: warrant.ISIN, Member: warrant.Specialist, Quote: quote}
	send(requote)
	for e := range events {
		switch {
		case e.Kind == book.RFEOpened && e.RFE.Number%3 != 0:
			time.Sleep(100 * time.Millisecond)
			send(market.ValidateWith{ISIN: e.ISIN, Member: warrant.Specialist, RFE: e.RFE.Number, Quote: quote})
		case e.Cause == book.CauseTimeout || e.Phase == calendar.Continuous:
			send(requote)
		}
	}
}

// broker buys every 800 ms. An IOC order is soon gone, so its ID is free for the next.
func broker(ctx context.Context, send func(market.Command)) {
	order := book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 10, Price: quote.Ask.Price, Validity: book.IOC}
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(800 * time.Millisecond):
			send(market.Submit{ISIN: warrant.ISIN, Order: order})
		}
	}
}
