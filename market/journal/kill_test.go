package journal_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

const pathVariable, tearVariable = "HICERT_TEST_JOURNAL", "HICERT_TEST_TEAR"

// stalling writes only the start of a frame once it is armed, says so, and waits to be killed.
type stalling struct {
	*os.File
	tear int
}

func (s *stalling) Write(b []byte) (int, error) {
	if s.tear == 0 {
		return s.File.Write(b)
	}
	must(s.File.Write(b[:s.tear]))
	fmt.Println("stalled")
	_, _ = io.Copy(io.Discard, os.Stdin) // ends with the parent
	return s.tear, io.ErrClosedPipe
}

// child enters orders without end, and prints the ID of each that is acknowledged.
func child(t *testing.T, path string, tear int) {
	var j *journal.Journal
	w := new(stalling)
	if tear > 0 {
		w.File = must(os.Create(path))
		clock := calendar.NewManualClock(start)
		j = must(journal.New(w, must(market.New(clock))))
		play(t, j, clock, short[:2]...)
	} else {
		j, _, _ = open(t, path)
	}
	for id := len(must(j.Book(call)).Entries(trading.Buy)); ; id++ { // the quote is one entry
		if id == 4 {
			w.tear = tear
		}
		check(t, j.Apply(buy(call, trading.OrderID(id), "1.95")))
		if fmt.Println(id); tear == 0 && id%3 == 0 {
			check(t, j.Compact())
		}
	}
}

// kill runs a child, kills it after so many lines, and returns the last ID that it acknowledged.
func kill(t *testing.T, path string, tear, lines int) (acknowledged int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), must(os.Executable()), "-test.run=^"+t.Name()+"$")
	cmd.Env, cmd.Stderr = append(os.Environ(), pathVariable+"="+path, tearVariable+"="+strconv.Itoa(tear)), os.Stderr
	must(cmd.StdinPipe())
	out := bufio.NewScanner(must(cmd.StdoutPipe()))
	check(t, cmd.Start())
	for out.Scan() {
		if id, err := strconv.Atoi(out.Text()); err == nil {
			acknowledged = id
		} else if out.Text() != "stalled" {
			t.Error("child:", out.Text())
		}
		if lines--; lines == 0 {
			check(t, cmd.Process.Kill())
		}
	}
	if err := cmd.Wait(); err == nil || lines > 0 {
		t.Fatalf("the child ended by itself: %v", err)
	}
	return acknowledged
}

func TestAKilledProcessLosesNothingAcknowledged(t *testing.T) {
	if path := os.Getenv(pathVariable); path != "" {
		child(t, path, must(strconv.Atoi(os.Getenv(tearVariable))))
	}
	for _, tear := range []int{1, 16, 40} {
		path := tempPath(t)
		acknowledged := kill(t, path, tear, 4)
		if _, recovery, err := replayed(readFile(path)); err != nil || acknowledged != 3 || recovery != (journal.Recovery{Records: 5, Torn: int64(tear)}) {
			t.Fatalf("torn at %d: %d acknowledged, %+v, %v", tear, acknowledged, recovery, err)
		}
		// These recover the file, and die wherever they happen to be, a compaction included.
		for _, lines := range []int{3, 5, 7} {
			acknowledged = kill(t, path, 0, lines)
			j, _, _ := open(t, path)
			orders := must(j.Book(call)).Entries(trading.Buy)[1:]
			if len(orders) != acknowledged && len(orders) != acknowledged+1 {
				t.Fatalf("%d orders acknowledged, and %d recovered", acknowledged, len(orders))
			}
			for i, o := range orders {
				if o.Party.Order != trading.OrderID(i+1) {
					t.Fatalf("order %d is %v", i+1, o)
				}
			}
			check(t, j.Close())
		}
	}
}
