package gateway

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

const victimDir = "GATEWAY_TEST_VICTIM"

// TestKill runs itself again as a venue that finishes with the order "done", takes the order "cut" without
// finishing with it, and is killed.
func TestKill(t *testing.T) {
	if dir := os.Getenv(victimDir); dir != "" {
		g := open(t, Config{Dir: dir})
		fmt.Println(g.Addr())
		take(t, g, Logon)
		take(t, g, App)
		g.Report("A", 1, message("35=8|11=done"))
		g.Report("AWAY", 1, message("35=8|11=pending"))
		g.Done()
		take(t, g, App)
		g.Report("A", 2, message("35=8|11=fill"))
		time.Sleep(fixtest.Timeout)
		return
	}
	t.Parallel()
	dir := t.TempDir()
	victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestKill$")
	victim.Env = append(os.Environ(), victimDir+"="+dir)
	out, err := victim.StdoutPipe()
	if err := errors.Join(err, victim.Start()); err != nil {
		t.Fatal(err)
	}
	addr, _ := bufio.NewReader(out).ReadString('\n')
	c := fixtest.Connect(t, strings.TrimSpace(addr), "A")
	c.MustSend(t, "35=D|11=done", "35=D|11=cut")
	c.Expect(t, "11=done|34=2")
	c.Expect(t, "11=fill|34=3")
	if err := victim.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = victim.Wait()

	g := open(t, Config{Dir: dir})
	g.Report("A", 2, message("35=8|11=replayed"))
	g.Report("A", 3, message("35=8|11=new"))
	c.Addr, c.NextIn = g.Addr().String(), 3 // as if the fill had been lost on its way
	c.MustLogon(t)
	c.Expect(t, "11=fill|34=3|43=Y")
	c.Expect(t, "11=new")
	take(t, g, Logon)
	if in := take(t, g, App); in.Message.Get(11) != "cut" || !in.Resent || in.Seq != 3 {
		t.Errorf("got %+v", in)
	}
	quiet(t, c)
	connect(t, g, "AWAY").Expect(t, "11=pending")
}

func openStore(t testing.TB, path string) *store {
	t.Helper()
	s := newStore(path, func(err error) { t.Error(err) })
	if err := s.open(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.close)
	return s
}

func storeWith(t testing.TB, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "41.session")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// sample is a store that an earlier build wrote. It is never made again.
func sample(t testing.TB) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/version2.session")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestAStoredSampleStillOpens(t *testing.T) {
	t.Parallel()
	g := open(t, Config{Dir: filepath.Dir(storeWith(t, sample(t)))})
	g.Report("A", 7, message("35=8|11=repeat"))
	c := (&fixtest.Client{Addr: g.Addr().String(), Member: "A", NextOut: 3}).MustLogon(t)
	c.Expect(t, "11=delivered|34=2|43=Y")
	c.Expect(t, "11=sent|34=3|43=Y")
	c.Expect(t, "11=pending|34=6")
	quiet(t, c)
}

func TestATornTailIsCutAndOtherDamageIsAnError(t *testing.T) {
	data := sample(t)
	for size := len(fileHeader); size <= len(data); size++ {
		for _, tail := range []string{"", strings.Repeat("\x00", 300)} {
			whole, err := readRecords(append(data[:size:size], tail...), func(record) {})
			if err != nil || whole > len(data) || !bytes.HasPrefix(append(data[:size:size], tail...), data[:whole]) {
				t.Fatalf("cut at %d: %d, %v", size, whole, err)
			}
		}
	}
	path := storeWith(t, data[:len(data)-1])
	s := openStore(t, path)
	s.add(record{kind: recordMark, mark: 99})
	s.close()
	if s := openStore(t, path); s.mark != 99 || len(s.sent) != 2 {
		t.Errorf("mark %d and %d reports", s.mark, len(s.sent))
	}
	for at, cause := range map[int]string{0: "not a FIX", len(fileMagic): "version 3", len(fileHeader) + 9: "damaged at"} {
		damaged := bytes.Clone(data)
		damaged[at]++
		path := storeWith(t, damaged)
		_, err := Open(Config{Addr: ":0", CompID: "HICERT", Dir: filepath.Dir(path)})
		if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %s", err, cause)
		}
	}
}

func TestCompactionKeepsTheLatestReports(t *testing.T) {
	path := storeWith(t, nil)
	s := openStore(t, path)
	const total = 4 * MaxReports
	for seq := 1; seq <= total; seq++ {
		s.add(record{kind: recordSent, seq: seq, mark: uint64(seq), data: []byte("twenty bytes of text")})
	}
	s.add(record{kind: recordPending, data: []byte("pending")})
	s.hold(5)
	s.setTarget(9)
	s.maintain()
	s.setSender(total + 3)
	s.close()
	s = openStore(t, path)
	kept := s.between(1, total)
	if len(kept) != MaxReports || kept[0].seq != total-MaxReports+1 || s.size > 40*MaxReports ||
		len(s.pending) != 1 || s.mark != total || s.sender != total+3 || s.target != 5 {
		t.Errorf("%d kept in %d bytes, %d pending, mark %d, out %d, in %d",
			len(kept), s.size, len(s.pending), s.mark, s.sender, s.target)
	}
}

func TestMessagesFromBeforeAResetDoNotMoveTheNumbers(t *testing.T) {
	s := openStore(t, storeWith(t, nil))
	s.hold(50)
	s.add(record{kind: recordReset})
	s.hold(2)
	for _, want := range []int{2, 3} {
		s.release(1)
		if err := s.flush(); err != nil || s.savedTarget != want {
			t.Errorf("saved %d, %v, want %d", s.savedTarget, err, want)
		}
	}
}

func TestNothingLeavesThatCannotBeStored(t *testing.T) {
	t.Parallel()
	g := open(t, Config{Dir: t.TempDir()})
	c := connect(t, g, "A")
	_ = g.find("A").store.file.Close()
	g.Report("A", 1, message("35=8|11=a"))
	if m, err := c.Receive(fixtest.Timeout); err == nil {
		t.Errorf("got %v", m)
	}
	if !within(fixtest.Timeout, g.Failed()) || !errors.Is(g.Close(), os.ErrClosed) {
		t.Errorf("the failure is %v", g.Err())
	}
}

func FuzzStore(f *testing.F) {
	f.Add(sample(f)[len(fileHeader):])
	f.Fuzz(func(t *testing.T, records []byte) {
		file := append([]byte(fileHeader), records...)
		whole, err := readRecords(file, newStore("", nil).apply)
		if err != nil {
			return
		}
		if again, err := readRecords(file[:whole], func(record) {}); again != whole || err != nil {
			t.Errorf("the whole part of %d bytes reads as %d, %v", whole, again, err)
		}
	})
}
