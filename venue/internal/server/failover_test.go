package server_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

// trio is three venues in processes of their own, as the nodes of a cluster.
type trio struct {
	t     *testing.T
	flags [3][]string
	fix   [3]string
	kill  [3]func()
}

func startTrio(t *testing.T) *trio {
	c := &trio{t: t}
	var nodes []string
	for i := range c.fix {
		c.fix[i] = freeAddress(t)
		nodes = append(nodes, fmt.Sprintf("n%d=%s/%s", i, freeAddress(t), c.fix[i]))
	}
	for i := range c.fix {
		c.flags[i] = []string{"-node", fmt.Sprint("n", i), "-nodes", strings.Join(nodes, ","), "-page", freeAddress(t), "-data", t.TempDir()}
		_, c.kill[i] = spawn(t, c.flags[i]...)
	}
	return c
}

// logOn tries the nodes in turn, with new sequence numbers, and returns the one that leads.
func (c *trio) logOn(member *fixtest.Client) int {
	c.t.Helper()
	c.t.Cleanup(member.Close)
	var err error
	for i, deadline := 0, time.Now().Add(time.Minute); time.Now().Before(deadline); i = (i + 1) % 3 {
		member.Addr = c.fix[i]
		if _, err = member.Logon("141=Y"); err == nil {
			return i
		}
		time.Sleep(20 * time.Millisecond)
	}
	c.t.Fatal(err)
	return 0
}

func TestAClientTradesOnThroughTheDeathOfTheLeader(t *testing.T) {
	t.Parallel()
	const each = 300
	nodes := startTrio(t)
	broker := &client{&fixtest.Client{Member: "ALFA"}, t, map[string]bool{}}
	own := &client{&fixtest.Client{Member: "SPECIALIST"}, t, broker.execs}
	leader := nodes.logOn(broker.Client)
	nodes.logOn(own.Client)
	_, err := (&fixtest.Client{Addr: nodes.fix[(leader+1)%3], Member: "BETA"}).Logon()
	if err == nil || !strings.Contains(err.Error(), nodes.fix[leader]) {
		t.Errorf("a follower answers a logon with %v", err)
	}
	own.play("> 35=S|117=q|55=CALL|537=2|132=1.9|133=2.1|134=500|135=500\n35=AI|297=0")
	resting := broker.play("> 35=D|11=r0|55=CALL|54=1|38=100|40=2|44=2\n> 35=G|11=r1|41=r0|55=CALL|54=1|38=100|40=2|44=1.95\n35=8|150=0\n35=8|150=5")

	// A follower has the session ready, since to start one may take longer than the RFE that waits for it.
	for deadline := time.Now().Add(time.Minute); !strings.Contains(get(t, nodes.flags[(leader+1)%3][5], "sessions"), "SPECIALIST"); {
		if time.Now().After(deadline) {
			t.Fatal("a follower does not expect the Specialist")
		}
		time.Sleep(20 * time.Millisecond)
	}

	for round := range 2 {
		var orders []string
		for n := range each {
			orders = append(orders, crossing(round*each+n))
		}
		broker.MustSend(t, orders...)
		broker.play("35=8|150=0")
		nodes.kill[leader]()
		dead := leader
		leader = nodes.logOn(broker.Client)
		_, nodes.kill[dead] = spawn(t, nodes.flags[dead]...)

		// The client cannot know which of its orders were carried out, so it sends them all again.
		for _, order := range orders {
			broker.MustSend(t, strings.Replace(order, "35=D", "35=D|97=Y", 1))
		}
		broker.MustSend(t, "35=AF|584=m|585=7")
		last := broker.Expect(t, "35=8")
		for ; !last.Has("584=m"); last = broker.Expect(t, "35=8") {
			broker.check(last)
		}
		if !last.Has("11=r1|911=1|44=1.95|37=" + resting.Get(37)) {
			t.Fatalf("the mass status is %s", last)
		}
	}
	for n := range 2 * each {
		broker.play("> 35=H|55=BULL|54=1|11=" + strconv.Itoa(n) + "\n35=8|150=I|39=2|14=1")
	}
	nodes.logOn(own.Client)
	broker.play("> " + crossing(2*each) + "\n> " + crossing(2*each+1) + "\n35=8|150=0\n35=8|150=0\n35=8|150=F|527=" + strconv.Itoa(each+1) + "\n35=8|150=F")
	broker.play("> 35=G|11=r2|41=r1|55=CALL|54=1|38=100|40=2|44=2.1\n35=8|150=5|41=r1")
	own.play("35=R|131=CALL-1\n> 35=S|117=v|131=CALL-1|55=CALL\n35=AI|297=0\n35=8|150=F|11=q")
	broker.play("35=8|150=F|11=r2|39=2|31=2.10")
}

// get returns the answer to one of the page's reads.
func get(t *testing.T, page, call string) string {
	t.Helper()
	answer, err := http.Get("http://" + page + "/api/" + call)
	ok(t, err)
	body, err := io.ReadAll(answer.Body)
	ok(t, errors.Join(err, answer.Body.Close()))
	return string(body)
}

// post makes one of the page's calls, and returns its status.
func post(t *testing.T, page, call, body string) int {
	t.Helper()
	answer, err := http.Post("http://"+page+"/api/"+call, "application/json", strings.NewReader(body))
	ok(t, err)
	ok(t, answer.Body.Close())
	return answer.StatusCode
}

func TestANodeThatIsAddedTakesTheLeadAndKnowsTheOrders(t *testing.T) {
	t.Parallel()
	nodes := startTrio(t)
	broker := &client{&fixtest.Client{Member: "ALFA"}, t, map[string]bool{}}
	leader := nodes.logOn(broker.Client)
	page := nodes.flags[leader][5]
	broker.play("> 35=D|11=a|55=BULL|54=1|38=100|40=2|44=12\n35=8|150=0")

	raft, fix := freeAddress(t), freeAddress(t)
	ready, _ := spawn(t, "-node", "new", "-join", "-nodes", "new="+raft+"/"+fix, "-page", "127.0.0.1:0", "-data", t.TempDir())
	for deadline := time.Now().Add(time.Minute); post(t, page, "cluster/add", `{"node": "new", "address": "`+raft+`"}`) != http.StatusOK; {
		if time.Now().After(deadline) {
			t.Fatal("the node cannot be added")
		}
		time.Sleep(50 * time.Millisecond)
	}
	ready()
	if got := [...]int{post(t, page, "cluster/remove", fmt.Sprintf(`{"node": "n%d"}`, (leader+1)%3)), post(t, page, "cluster/hand-over", `{"node": "new"}`)}; got != [...]int{200, 200} {
		t.Fatalf("a removal and a hand-over give %v", got)
	}
	broker.Expect(t, "35=5")
	nodes.fix = [3]string{fix, fix, fix}
	nodes.logOn(broker.Client)
	broker.play("> 35=F|11=b|41=a|55=BULL|54=1\n35=8|150=4|11=b|41=a")
}
