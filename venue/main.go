// Venue is a test venue with the rules of Hi-Cert, on which any FIX 4.4 engine can trade. With no flags it
// lists a few sample instruments, quoted by a robot Specialist, and is open now. Run "venue -help" for the rest.
//
// This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/hicert-go/hicert/venue/internal/server"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second signal ends it at once
	if os.Getenv(childMark) != "" {
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin) // however that ends, the trial is over
			stop()
		}()
	}
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run returns the exit status: 2 for a mistake in the set-up, and 1 for a failure.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	s, err := setup.Parse(args, stdout)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if err != nil {
		fmt.Fprintln(stderr, "venue:", err)
		return 2
	}
	log := slog.New(slog.NewTextHandler(stderr, &slog.HandlerOptions{Level: s.LogLevel}))
	slog.SetDefault(log)
	if s.Cluster.Try {
		err = tryCluster(ctx, s, args, stdout, stderr)
	} else {
		err = serve(ctx, s, log, stdout)
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		log.Error("the venue has stopped", "error", err)
		return 1
	}
	log.Info("the venue has shut down")
	return 0
}

func serve(ctx context.Context, s *setup.Setup, log *slog.Logger, stdout io.Writer) error {
	if s.Cluster.Node != "" {
		log.Info("the node waits to hear from the cluster", "node", s.Cluster.Node)
	}
	v, err := server.Start(ctx, s, nil, log)
	if err != nil {
		return err
	}
	welcome(stdout, s, v)
	return v.Wait()
}

// welcome says how to connect.
func welcome(out io.Writer, s *setup.Setup, v *server.Server) {
	who, secure, hours, kept := "any SenderCompID, with no password", "", "always open", "nothing is kept: see -data"
	if len(s.Members) > 0 {
		who = "a member's name as SenderCompID, with its password in tag 554"
	}
	if s.TLS != nil {
		secure = ", over TLS"
	}
	if s.RealHours {
		hours = "each instrument's own, on Milan's trading days"
	}
	if s.Data != "" {
		kept = s.Data
	}
	fmt.Fprintf(out, "The Hi-Cert test venue is running. Its FIX mapping is our own, and not the real venue's.\n\n")
	fmt.Fprintf(out, "  FIX     %s%s: BeginString FIX.4.4, TargetCompID %s, %s\n", v.FIX, secure, s.CompID, who)
	fmt.Fprintf(out, "  Page    %s\n  Hours   %s\n  Data    %s\n\n", v.Page, hours, kept)
	const shown = 10
	for _, i := range s.Instruments[:min(len(s.Instruments), shown)] {
		rfe := ""
		if i.RFE {
			rfe = ", with RFE"
		}
		fmt.Fprintf(out, "  %s  %-7s %7s  quoted by %s, %s%s\n", i.ISIN, i.Type, i.Reference, i.Specialist, i.Method, rfe)
	}
	if more := len(s.Instruments) - shown; more > 0 {
		fmt.Fprintf(out, "  and %d more\n", more)
	}
	fmt.Fprint(out, "\nThe robot quotes for a Specialist until a session of that name does. Stop the venue with Ctrl-C.\n")
}
