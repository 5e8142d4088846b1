// Package scenario runs scenario files: the commands sent to a market as text, each followed by
// the market's answers. The language is described in docs/scenarios.md.
package scenario

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/trading"
)

// Error is a line that cannot be read.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// answer is one line of output.
type answer struct {
	Line    int              `json:"line"`
	Time    time.Time        `json:"time"`
	Text    string           `json:"text"`
	Event   *book.Event      `json:"event,omitzero"`
	Refusal *trading.Refusal `json:"refusal,omitzero"`
}

// sink receives a scenario as it runs. Any of its functions but answer may be nil.
type sink struct {
	input    func(text string)           // every line but the file's own answers
	command  func(line int, text string) // a line that is about to run
	recorded func(text string)           // one of the file's own answers
	answer   func(answer)
	failed   func() error // why there is no use in going on
}

// Player runs scenarios. The zero value gives no warnings.
type Player struct {
	// Warn is told of prices that may not be read as they were meant, once a scenario has ended.
	Warn func(text string)
}

// Run is [Player.Run] with no warnings.
func Run(name string, r io.Reader, w io.Writer) error { return Player{}.Run(name, r, w) }

// Check is [Player.Check] with no warnings.
func Check(name string, r io.Reader, w io.Writer) (same bool, err error) {
	return Player{}.Check(name, r, w)
}

func (p Player) warn(name string, d *doubts) {
	if p.Warn == nil {
		return
	}
	for _, w := range d.end() {
		p.Warn(fmt.Sprintf("%s:%d: %v", name, w.line, w))
	}
	if d.more > 0 {
		p.Warn(fmt.Sprintf("%s: and %d more such prices", name, d.more))
	}
}

func (p Player) play(name string, r io.Reader, s sink) error {
	lines, run := newLines(r), newRunner(s.answer)
	defer p.warn(name, run.doubts)
	run.stopped = func() bool { return s.failed != nil && s.failed() != nil }
	for run.line = 1; lines.Scan(); run.line++ {
		if err := s.play(run, plain(lines.Text())); err != nil {
			return &Error{name, run.line, err}
		}
		if s.failed != nil {
			if err := s.failed(); err != nil {
				return err
			}
		}
	}
	if err := lines.Err(); err != nil {
		return &Error{name, run.line, err}
	}
	return nil
}

func (s *sink) play(run *runner, line string) error {
	legacy := !utf8.ValidString(line)
	if legacy {
		line = fromWindows1252(line)
	}
	text := strings.TrimSpace(line)
	if recorded, ok := strings.CutPrefix(text, ">"); ok {
		if s.recorded != nil {
			s.recorded(strings.Join(strings.Fields(recorded), " "))
		}
		return nil
	}
	if s.input != nil {
		s.input(line)
	}
	switch {
	case text == "" || text[0] == '#':
		return nil
	case legacy && strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf && r != '\u00a0' && r != '“' && r != '”' }):
		return errors.New("the line is not UTF-8, and only a comment may be in another code page: save the file as UTF-8")
	case s.command != nil:
		s.command(run.line, text)
	}
	w := split(text)
	err := run.execute(w)
	run.doubts.note(run.line, run.isin, w.prices)
	return err
}

// Run prints the scenario in r with fresh answers.
func (p Player) Run(name string, r io.Reader, w io.Writer) error {
	out := printer{w: bufio.NewWriter(w)}
	return out.finish(p.play(name, r, sink{
		input:  func(text string) { out.line("", text) },
		answer: func(a answer) { out.line("> ", a.Text) },
		failed: out.failed,
	}))
}

// RunJSON prints the answers to the scenario in r, one JSON object a line.
func (p Player) RunJSON(name string, r io.Reader, w io.Writer) error {
	out := printer{w: bufio.NewWriter(w)}
	encoder := json.NewEncoder(out.w)
	encoder.SetEscapeHTML(false)
	return out.finish(p.play(name, r, sink{
		answer: func(a answer) { out.note(encoder.Encode(a)) },
		failed: out.failed,
	}))
}

// maxDifferences bounds a report, since after one difference many more tend to follow.
const maxDifferences = 10

// ErrEmpty is the error for a scenario with no command and no answer, which would pass any check.
var ErrEmpty = errors.New("nothing to check: the scenario has no command")

// Check runs the scenario in r, and reports whether its answers are the ones that it records. It
// prints the first differences to w. It returns [ErrEmpty] for a scenario that gives the market
// nothing to do.
func (p Player) Check(name string, r io.Reader, w io.Writer) (same bool, err error) {
	var (
		out = printer{w: bufio.NewWriter(w)}
		at  = struct {
			line int
			text string
		}{1, "(before the first command)"}
		want, got   []string
		differences int
		played      bool
	)
	compare := func() {
		if !slices.Equal(want, got) {
			if differences++; differences <= maxDifferences {
				out.line(fmt.Sprintf("%s:%d: ", name, at.line), at.text)
				out.difference(want, got)
			}
		}
		want, got = want[:0], got[:0]
	}
	err = p.play(name, r, sink{
		command: func(line int, text string) {
			compare()
			at.line, at.text = line, text
			played = played || isTimed(text)
		},
		recorded: func(text string) { want = append(want, text) },
		answer:   func(a answer) { played, got = true, append(got, strings.Join(strings.Fields(a.Text), " ")) },
	})
	if err == nil && !played {
		err = fmt.Errorf("%s: %w", name, ErrEmpty)
	}
	if err == nil {
		compare()
	}
	if differences > maxDifferences {
		out.line(name, fmt.Sprintf(": and %d more commands with other answers", differences-maxDifferences))
	}
	return differences == 0, out.finish(err)
}

// isTimed reports whether a line starts with a time, as a command does and a declaration does not.
func isTimed(line string) bool {
	_, err := parseTime(next(split(line), "a time", parseWord))
	return err == nil
}

// printer keeps the first error in writing.
type printer struct {
	w   *bufio.Writer
	err error
}

func (p *printer) note(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *printer) failed() error { return p.err }

func (p *printer) line(prefix, text string) {
	for _, s := range [...]string{prefix, text, "\n"} {
		_, err := p.w.WriteString(s)
		p.note(err)
	}
}

// difference marks what the file has with -, and what the market answered with +.
func (p *printer) difference(want, got []string) {
	for len(want) > 0 && len(got) > 0 && want[0] == got[0] {
		p.line("  > ", want[0])
		want, got = want[1:], got[1:]
	}
	for _, text := range want {
		p.line("- > ", text)
	}
	for _, text := range got {
		p.line("+ > ", text)
	}
}

func (p *printer) finish(err error) error {
	if p.note(p.w.Flush()); err != nil {
		return err
	}
	return p.err
}
