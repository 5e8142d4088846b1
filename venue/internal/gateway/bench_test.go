package gateway

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

// BenchmarkAcknowledge has 20 sessions keep up to 50 orders each in flight, to an application that only acknowledges.
func BenchmarkAcknowledge(b *testing.B) {
	const sessions, window = 20, 50
	g := open(b, Config{Dir: b.TempDir(), Rate: 1 << 30})
	ack := message("35=8|37=1|11=a|17=1|150=0|39=0|55=IT0000000001|54=1|38=100|151=100|14=0|6=0")
	go func() {
		for {
			select {
			case <-g.closing:
				return
			case <-g.Ready():
			}
			g.Take(256, func(in *Inbound) bool {
				if in.Kind == App {
					g.Report(in.Member, 0, ack)
				}
				return true
			})
			g.Done()
		}
	}()
	var all sync.WaitGroup
	each := func(clients []*fixtest.Client, act func(*fixtest.Client) error) {
		for _, c := range clients {
			all.Go(func() {
				if err := act(c); err != nil {
					b.Error(err)
				}
			})
		}
		all.Wait()
	}
	clients := make([]*fixtest.Client, sessions)
	for i := range clients {
		clients[i] = &fixtest.Client{Addr: g.Addr().String(), Member: fmt.Sprint(i), Forgetful: true}
		b.Cleanup(clients[i].Close)
	}
	each(clients, func(c *fixtest.Client) error {
		_, err := c.Logon()
		return err
	})
	orders := slices.Repeat([]string{"35=D|11=a|55=IT0000000001|54=1|38=100|40=2|44=10.5|60=20220404-09:00:00"}, window)
	b.ReportAllocs()
	b.ResetTimer()
	each(clients, func(c *fixtest.Client) (err error) {
		for left := b.N / sessions; left > 0 && err == nil; left -= window {
			err = c.Send(orders[:min(left, window)]...)
			for i := 0; i < min(left, window) && err == nil; i++ {
				_, err = c.Receive(fixtest.Timeout)
			}
		}
		return err
	})
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "orders/s")
}
