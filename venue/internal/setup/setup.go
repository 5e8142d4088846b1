// Package setup reads the venue's flags and its one small file, and refuses a set-up that would let strangers in.
package setup

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/exchange"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

//go:embed sample.csv
var sample []byte

// Setup is all that a venue starts from.
type Setup struct {
	FIX, Page    string // the addresses to listen on
	CompID       string
	Instruments  []trading.Instrument
	Members      map[trading.Member]Member // with none, anyone may log on
	PagePassword string
	RealHours    bool
	Data         string // empty to keep nothing
	TLS          *tls.Config
	Rate         int
	Volatility   price.Percent
	Cluster      Cluster
	LogLevel     slog.Level

	cancelOnDisconnect, plain bool
	instruments, cert, key    string            // files
	origins                   map[string]string // where each setting was given, for errors
}

// Member is a member that the file names.
type Member struct {
	exchange.Member
	password string
	decided  bool // whether its line has its own cancel-on-disconnect
	origin   string
}

// usage starts the help, which goes on with the flags.
const usage = `Usage: venue [flags]

A test venue with the rules of Hi-Cert, for any FIX 4.4 engine. With no flags it lists sample instruments,
quoted by a robot Specialist, and is open now. The set-up file has a flag on each line, as in "hours = real",
and these, which are not flags because others can see a command line:

  member NAME [password=WORD] [role=broker|specialist|viewer] [cancel-on-disconnect=yes|no]
  page-password = WORD

This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).

Flags, which override the file:
`

func (s *Setup) flags() *flag.FlagSet {
	f := flag.NewFlagSet("venue", flag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.Func("fix", "the `address` for FIX (default 127.0.0.1:9878)", address(&s.FIX))
	f.Func("page", "the `address` of the control page (default 127.0.0.1:9879)", address(&s.Page))
	f.Func("comp-id", "the venue's own `name`, which is members' TargetCompID (default HICERT)", func(name string) error {
		s.CompID = name
		return trading.Member(name).Validate()
	})
	f.StringVar(&s.instruments, "instruments", "", "a CSV `file` of instruments, in place of the samples")
	f.Func("hours", "`always` open, or real: each instrument's own, on Milan's trading days (default always)", func(hours string) error {
		s.RealHours = strings.EqualFold(hours, "real")
		if !s.RealHours && !strings.EqualFold(hours, "always") {
			return errors.New("it must be always or real")
		}
		return nil
	})
	f.StringVar(&s.Data, "data", "", "a `folder` in which all that is acknowledged is kept")
	f.BoolFunc("cancel-on-disconnect", "cancel a member's orders and quotes when its session ends", yesOrNo(&s.cancelOnDisconnect))
	f.StringVar(&s.cert, "tls-cert", "", "a PEM `file` with the certificate for FIX, and for a page beyond loopback")
	f.StringVar(&s.key, "tls-key", "", "a PEM `file` with its key")
	f.BoolFunc("insecure-no-tls", "listen beyond loopback without TLS, so that passwords travel in the clear", yesOrNo(&s.plain))
	f.Func("rate", "the most `messages` a second from one session (default 2000)", func(text string) (err error) {
		s.Rate, err = strconv.Atoi(text)
		if err != nil || s.Rate < 1 || s.Rate > 1_000_000 {
			return errors.New("it must be from 1 to 1000000")
		}
		return nil
	})
	f.TextVar(&s.Volatility, "volatility", s.Volatility, "how far the robot's fair prices wander in a day, as a `percentage`")
	f.TextVar(&s.LogLevel, "log", s.LogLevel, "the lowest `level` that is logged: debug, info, warn or error")
	s.Cluster.addFlags(f)
	return f
}

func address(to *string) func(string) error {
	return func(text string) error {
		_, port, err := net.SplitHostPort(text)
		if _, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil {
			return errors.New("it must be a host and a port, as in 127.0.0.1:9878")
		}
		*to = text
		return nil
	}
}

func yesOrNo(to *bool) func(string) error {
	return func(text string) error {
		switch strings.ToLower(text) {
		case "yes", "true", "on", "y", "1":
			*to = true
		case "no", "false", "off", "n", "0":
			*to = false
		default:
			return errors.New("it must be yes or no")
		}
		return nil
	}
}

// Parse reads a command line, and the files that it names. For -help it writes that, and returns [flag.ErrHelp].
func Parse(args []string, help io.Writer) (*Setup, error) {
	s := defaults()
	flags := s.flags()
	file := flags.String("config", "", "the set-up `file`")
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(help, usage)
		flags.SetOutput(help)
		flags.PrintDefaults()
	case err == nil && flags.NArg() > 0:
		err = fmt.Errorf("unexpected %q: see -help", flags.Arg(0))
	}
	if err != nil {
		return nil, err
	}
	given := map[string]string{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = "-" + f.Name })
	if *file != "" {
		if err := s.readFile(flags, *file); err != nil {
			return nil, err
		}
		_ = flags.Parse(args) // again, to override the file; it has passed once
	}
	maps.Copy(s.origins, given)
	return s, errors.Join(s.loadInstruments(), s.loadTLS(), s.loadCluster(), s.checkDoors())
}

func defaults() *Setup {
	return &Setup{
		FIX: "127.0.0.1:9878", Page: "127.0.0.1:9879", CompID: "HICERT", Rate: gateway.DefaultRate,
		Members: map[trading.Member]Member{}, origins: map[string]string{},
	}
}

// blame starts an error with the line or the flag that gave a setting.
func (s *Setup) blame(name, format string, args ...any) error {
	return fmt.Errorf("%s: %w", s.origins[name], fmt.Errorf(format, args...))
}

func (s *Setup) loadInstruments() (err error) {
	if s.instruments == "" {
		s.Instruments, err = trading.ReadInstruments(bytes.NewReader(sample))
		return err
	}
	file, err := os.Open(s.instruments)
	if err == nil {
		s.Instruments, err = trading.ReadInstruments(file)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return s.blame("instruments", "%w", err)
	}
	return nil
}

func (s *Setup) loadTLS() error {
	switch {
	case s.cert == "" && s.key == "":
		return nil
	case s.cert == "":
		return s.blame("tls-key", "a key needs tls-cert too")
	case s.key == "":
		return s.blame("tls-cert", "a certificate needs tls-key too")
	}
	pair, err := tls.LoadX509KeyPair(s.cert, s.key)
	if err != nil {
		return s.blame("tls-cert", "%w", err)
	}
	s.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	return nil
}

// IsLoopback reports whether only this machine can reach an address. One with no host is on every interface.
func IsLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}

// checkDoors refuses to listen beyond loopback without passwords, or without TLS unless told to by name.
func (s *Setup) checkDoors() error {
	var faults []error
	for _, door := range [...]struct{ name, address string }{{"fix", s.FIX}, {"page", s.Page}} {
		if !IsLoopback(door.address) && s.cert == "" && !s.plain {
			faults = append(faults, s.blame(door.name, "%s is beyond loopback, which needs tls-cert and tls-key, or else insecure-no-tls", door.address))
		}
	}
	if !IsLoopback(s.Page) && s.PagePassword == "" {
		faults = append(faults, s.blame("page", "%s is beyond loopback, which needs a page-password in the set-up file", s.Page))
	}
	if !IsLoopback(s.FIX) && len(s.Members) == 0 {
		faults = append(faults, s.blame("fix", "%s is beyond loopback, which needs members with passwords in the set-up file", s.FIX))
	}
	for name, m := range s.Members {
		if !IsLoopback(s.FIX) && m.password == "" {
			faults = append(faults, fmt.Errorf("%s: %s needs a password, since %s is beyond loopback", m.origin, name, s.FIX))
		}
	}
	return errors.Join(faults...)
}

// Authenticate decides on a logon. It does not tell a stranger which names are members'.
func (s *Setup) Authenticate(name trading.Member, password string) error {
	m, known := s.Members[name]
	want, got := sha256.Sum256([]byte(m.password)), sha256.Sum256([]byte(password))
	right := subtle.ConstantTimeCompare(want[:], got[:]) == 1
	if len(s.Members) == 0 || known && (right || m.password == "") {
		return nil
	}
	return errors.New("the SenderCompID or the password (tag 554) is wrong")
}

// Member returns how a member is set up.
func (s *Setup) Member(name trading.Member) exchange.Member {
	m, known := s.Members[name]
	if !known || !m.decided {
		m.CancelOnDisconnect = s.cancelOnDisconnect
	}
	return m.Member
}

// Rules returns the market's rules. A venue that is always open has a session every day, which closes for a
// second before midnight, and in which a trade can be busted at any hour.
func (s *Setup) Rules() (r market.Rules) {
	if !s.RealHours {
		last := calendar.NewTimeOfDay(23, 59, 59)
		r.Book.Calendar, r.Book.Hours = calendar.EveryDay(), calendar.Hours{Open: calendar.TimeOfDay(time.Millisecond), Close: last}
		r.Book.Timing.PreTrading, r.Mistrade.CutOff = time.Millisecond, last
	}
	return r
}
