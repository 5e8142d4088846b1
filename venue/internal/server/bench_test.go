package server_test

import (
	"errors"
	"fmt"
	"net"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/quickfixgo/quickfix"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

const sessions = 20

// bare is a quickfixgo application that only acknowledges.
type bare struct{ execs atomic.Int64 }

func (*bare) OnCreate(quickfix.SessionID)                       {}
func (*bare) OnLogon(quickfix.SessionID)                        {}
func (*bare) OnLogout(quickfix.SessionID)                       {}
func (*bare) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (*bare) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (*bare) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError { return nil }

func (a *bare) FromApp(order *quickfix.Message, session quickfix.SessionID) quickfix.MessageRejectError {
	ack, id := quickfix.NewMessage(), int(a.execs.Add(1))
	ack.Header.SetString(35, "8")
	for from, to := range map[quickfix.Tag]quickfix.Tag{11: 11, 55: 55, 54: 54, 38: 151} {
		value, _ := order.Body.GetBytes(from)
		ack.Body.SetBytes(to, value)
	}
	ack.Body.SetInt(37, id).SetInt(17, id).SetInt(150, 0).SetInt(39, 0).SetInt(14, 0).SetInt(6, 0)
	_ = quickfix.SendToTarget(ack, session) // the client misses an acknowledgement that fails
	return nil
}

// yielding is the engine's store in memory, with the one guard that the venue has too. Without it the engine
// spins whenever two messages wait, and the comparison would flatter us a hundredfold.
type yielding struct{ quickfix.MessageStore }

func (yielding) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	store, err := quickfix.NewMemoryStoreFactory().Create(id)
	return yielding{store}, err
}

func (y yielding) CreationTime() time.Time {
	runtime.Gosched()
	return y.MessageStore.CreationTime()
}

func freeAddress(t testing.TB) string {
	t.Helper()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	ok(t, err)
	ok(t, l.Close())
	return l.Addr().String()
}

// startBare runs that application with the engine's store in memory, and no log.
func startBare(b *testing.B) string {
	addr := freeAddress(b)
	_, port, _ := net.SplitHostPort(addr)
	text := "[DEFAULT]\nSocketAcceptHost=127.0.0.1\nBeginString=FIX.4.4\nSenderCompID=HICERT\nSocketAcceptPort=" + port + "\n"
	for i := range sessions {
		text += fmt.Sprintf("[SESSION]\nTargetCompID=M%d\n", i)
	}
	settings, err := quickfix.ParseSettings(strings.NewReader(text))
	ok(b, err)
	acceptor, err := quickfix.NewAcceptor(new(bare), yielding{}, settings, quickfix.NewNullLogFactory())
	ok(b, err)
	ok(b, acceptor.Start())
	b.Cleanup(acceptor.Stop)
	return addr
}

func together(b *testing.B, clients []*fixtest.Client, act func(*fixtest.Client) error) {
	var all sync.WaitGroup
	for _, c := range clients {
		all.Go(func() {
			if err := act(c); err != nil {
				b.Error(err)
			}
		})
	}
	all.Wait()
}

func crowd(b *testing.B, addr string) (clients []*fixtest.Client) {
	for i := range sessions {
		c := &fixtest.Client{Addr: addr, Member: fmt.Sprint("M", i), Forgetful: true, Heartbeat: 600}
		b.Cleanup(c.Close)
		clients = append(clients, c)
	}
	together(b, clients, func(c *fixtest.Client) error {
		_, err := c.Logon()
		return err
	})
	return clients
}

// rest sends orders that will rest, and waits for them to be accepted.
func rest(c *fixtest.Client, n int) error {
	orders := make([]string, n)
	for i := range orders {
		orders[i] = fmt.Sprintf("35=D|11=%d|55=%s|54=1|38=100|40=2|44=11.%02d|60=20260302-09:00:00", max(c.NextOut, 1)+i, bull, (c.NextOut+i)%90)
	}
	err := c.Send(orders...)
	for ; n > 0 && err == nil; n-- {
		err = expect(c, "35=8|150=0")
	}
	return err
}

func expect(c *fixtest.Client, fields string) error {
	m, err := c.Receive(fixtest.Timeout)
	if err == nil && !m.Has(fields) {
		return fmt.Errorf("got %s, want %s", m, fields)
	}
	return err
}

// BenchmarkOrders reports the rate of 20 sessions on a venue with a data folder, over their rate on a bare
// acceptor. Each session has one order in flight, or up to 50.
func BenchmarkOrders(b *testing.B) {
	for _, window := range []int{1, 50} {
		b.Run(fmt.Sprint("window=", window), func(b *testing.B) {
			const each = 500
			crowds := [...][]*fixtest.Client{crowd(b, startBare(b)), crowd(b, start(b, nil, "rate = 1000000", "data = "+b.TempDir()).FIX)}
			var spent [2]time.Duration
			for b.Loop() {
				for i, clients := range crowds {
					began := time.Now()
					together(b, clients, func(c *fixtest.Client) (err error) {
						for sent := 0; sent < each && err == nil; sent += window {
							err = rest(c, window)
						}
						return err
					})
					spent[i] += time.Since(began)
				}
			}
			b.ReportMetric(float64(b.N*each*sessions)/spent[0].Seconds(), "bare-orders/s")
			b.ReportMetric(float64(b.N*each*sessions)/spent[1].Seconds(), "orders/s")
			b.ReportMetric(float64(spent[0])/float64(spent[1]), "x-bare-rate")
		})
	}
}

// BenchmarkRFE times an order from its sending to its RFE at the Specialist, 100 times a second, while 20
// other sessions send 2,000 orders a second.
func BenchmarkRFE(b *testing.B) {
	v := start(b, nil, "data = "+b.TempDir())
	broker, own, others := fixtest.Connect(b, v.FIX, "ALFA"), fixtest.Connect(b, v.FIX, "SPECIALIST"), crowd(b, v.FIX)
	own.MustSend(b, "35=S|117=q|55="+call+"|537=2|132=1.99|133=2.01|134=500000|135=500000")
	own.Expect(b, "35=AI|297=0")
	var over atomic.Bool
	var load sync.WaitGroup
	var sent atomic.Int64
	began := time.Now()
	load.Go(func() {
		var place atomic.Int64
		together(b, others, func(c *fixtest.Client) (err error) {
			due := began.Add(time.Duration(place.Add(1)) * 500 * time.Microsecond)
			for ; !over.Load() && err == nil; due = due.Add(10 * time.Millisecond) {
				time.Sleep(time.Until(due))
				err = rest(c, 1)
				sent.Add(1)
			}
			return err
		})
	})
	var waits []time.Duration
	for n := 1; b.Loop(); n++ {
		time.Sleep(time.Until(began.Add(time.Duration(n) * 10 * time.Millisecond)))
		sending := time.Now()
		ok(b, errors.Join(broker.Send(fmt.Sprintf("35=D|11=%d|55=%s|54=1|38=1|40=2|44=2.01", n, call)), expect(own, "35=R")))
		waits = append(waits, time.Since(sending))
		own.MustSend(b, fmt.Sprintf("35=S|117=%d|131=%s-%[1]d|55=%[2]s", n, call))
		ok(b, errors.Join(expect(own, "35=AI|297=0"), expect(own, "150=F"), expect(broker, "150=0"), expect(broker, "150=F")))
	}
	over.Store(true)
	load.Wait()
	slices.Sort(waits)
	b.ReportMetric(float64(sent.Load())/time.Since(began).Seconds(), "load/s")
	b.ReportMetric(1000*waits[len(waits)/2].Seconds(), "p50-ms")
	b.ReportMetric(1000*waits[len(waits)*99/100].Seconds(), "p99-ms")
}
