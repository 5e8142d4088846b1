// Package fixtest is a small FIX 4.4 client for tests, on a bare socket. It has no goroutine: it reads, and answers
// the venue's TestRequests and ResendRequests, only during Receive. One goroutine may send while another receives.
package fixtest

import (
	"bufio"
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fix"
)

// Timeout is how long Logon, Logout, Expect and a write wait.
const Timeout = 15 * time.Second

// Client is one member's session. It keeps its numbers, and what it sent, from one connection to the next.
type Client struct {
	Addr      string
	Member    string
	Target    string // HICERT if empty
	Password  string
	TLS       *tls.Config
	Heartbeat int  // seconds; 0 asks for no heartbeats
	Forgetful bool // keep nothing that was sent, and answer a ResendRequest with a gap fill

	NextOut, NextIn int // the next sequence numbers, which a test may change; 0 means 1

	mu      sync.Mutex // for NextOut and writing
	conn    net.Conn
	sent    map[int]string
	buffer  []byte
	leaving bool

	reader *bufio.Reader
	early  map[int]Message // those that came beyond a gap
}

// Connect returns a client that has logged on, and is closed when the test ends.
func Connect(t testing.TB, addr, member string) *Client {
	t.Helper()
	return (&Client{Addr: addr, Member: member}).MustLogon(t)
}

// MustLogon is Logon, and fails the test on an error. The client is closed when the test ends.
func (c *Client) MustLogon(t testing.TB, fields ...string) *Client {
	t.Helper()
	t.Cleanup(c.Close)
	if _, err := c.Logon(fields...); err != nil {
		t.Fatalf("%s: %v", c.Member, err)
	}
	return c
}

// Dial opens a new connection, and sends nothing.
func (c *Client) Dial() error {
	c.Close()
	conn, err := net.DialTimeout("tcp", c.Addr, Timeout)
	if err != nil {
		return err
	}
	if c.TLS != nil {
		config := c.TLS.Clone()
		host, _, _ := net.SplitHostPort(c.Addr)
		config.ServerName = cmp.Or(config.ServerName, host)
		conn = tls.Client(conn, config)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.conn, c.reader, c.early, c.leaving = conn, bufio.NewReaderSize(conn, 1<<20), map[int]Message{}, false
	c.NextOut, c.NextIn = max(c.NextOut, 1), max(c.NextIn, 1)
	return nil
}

// Logon dials, logs on with any more fields, and returns the answer. With "141=Y" the numbers start again. If the
// answer is a Logout the error has its text, and the numbers are as they were.
func (c *Client) Logon(fields ...string) (Message, error) {
	if err := c.Dial(); err != nil {
		return Message{}, err
	}
	out, in := c.NextOut, c.NextIn
	text := strings.Join(append([]string{"35=A|98=0|108=" + strconv.Itoa(c.Heartbeat)}, fields...), "|")
	reset := strings.Contains(text, "|141=Y")
	if reset {
		c.NextOut, c.NextIn = 1, 1
	}
	if c.Password != "" {
		text += "|553=" + c.Member + "|554=" + c.Password
	}
	err := c.Send(text)
	var m Message
	if err == nil {
		_ = c.conn.SetReadDeadline(time.Now().Add(Timeout))
		m, err = read(c.reader)
	}
	switch {
	case err == nil && m.Type != "A":
		err = fmt.Errorf("logon refused: %s", m.Get(58))
	case err == nil && m.Seq < c.NextIn:
		err = fmt.Errorf("expected number %d, but got %v", c.NextIn, m)
	}
	if err != nil {
		c.NextOut, c.NextIn = out, in
		c.Close()
		return m, err
	}
	if reset {
		clear(c.sent)
	}
	if m.Seq > c.NextIn {
		return m, c.hold(m)
	}
	c.NextIn++
	return m, nil
}

// Logout sends a Logout, passes over whatever comes before the answer, and closes the connection.
func (c *Client) Logout() error {
	defer c.Close()
	c.leaving = true
	err := c.Send("35=5")
	for m := (Message{}); err == nil && m.Type != "5"; {
		m, err = c.Receive(Timeout)
	}
	return err
}

// Close cuts the connection without a Logout.
func (c *Client) Close() {
	if c.conn != nil {
		_ = c.conn.Close()
	}
}

// Send sends messages such as "35=D|11=a|55=X", in one write. It adds the header after the first field.
func (c *Client) Send(texts ...string) error {
	bodies := make([]string, len(texts))
	for i, text := range texts {
		bodies[i] = strings.ReplaceAll(strings.TrimSuffix(text, "|"), "|", "\x01") + "\x01"
	}
	return c.send(bodies...)
}

// SendMessage sends one message.
func (c *Client) SendMessage(m fix.Message) error {
	body := append(append(append(make([]byte, 0, 256), "35="...), m.Type...), 1)
	for _, f := range m.Fields {
		body = append(append(append(strconv.AppendInt(body, int64(f.Tag), 10), '='), f.Value...), 1)
	}
	return c.send(string(body))
}

// SendRaw sends bytes as they are.
func (c *Client) SendRaw(data []byte) error {
	if c.conn == nil {
		return errors.New("not connected")
	}
	_ = c.conn.SetWriteDeadline(time.Now().Add(Timeout))
	_, err := c.conn.Write(data)
	return err
}

func (c *Client) send(bodies ...string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.sent == nil {
		c.sent = map[int]string{}
	}
	now := timestamp()
	for _, body := range bodies {
		isAdmin := len(body) > 4 && body[4] == 1 && strings.ContainsAny(body[3:4], "012345A")
		if !isAdmin && !c.Forgetful {
			c.sent[c.NextOut] = body
		}
		c.queue(body, c.NextOut, now)
		c.NextOut++
	}
	return c.flush()
}

func timestamp() string { return time.Now().UTC().Format("20060102-15:04:05.000") }

func (c *Client) queue(body string, seq int, sendingTime string) {
	first, rest, _ := strings.Cut(body, "\x01")
	c.buffer = frame(c.buffer, first+"\x0149="+c.Member+"\x0156="+cmp.Or(c.Target, "HICERT")+
		"\x0134="+strconv.Itoa(seq)+"\x0152="+sendingTime+"\x01"+rest)
}

func (c *Client) flush() error {
	data := c.buffer
	c.buffer = c.buffer[:0]
	if c.conn == nil {
		return errors.New("not connected")
	}
	_ = c.conn.SetWriteDeadline(time.Now().Add(Timeout))
	_, err := c.conn.Write(data)
	return err
}

// Resend asks the venue for everything from a number on, which Receive then returns again.
func (c *Client) Resend(from int) error {
	c.NextIn = from
	return c.Send("35=2|7=" + strconv.Itoa(from) + "|16=0")
}

// hold keeps a message that came early, and asks for those before it.
func (c *Client) hold(m Message) error {
	c.early[m.Seq] = m
	if len(c.early) > 1 {
		return nil
	}
	return c.Resend(c.NextIn)
}

func (c *Client) answerResend(m Message) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	seq, _ := strconv.Atoi(m.Get(7))
	now := timestamp()
	again := now + "\x0143=Y\x01122=" + now
	for seq < c.NextOut {
		body, next := c.sent[seq], seq+1
		if body == "" {
			for next < c.NextOut && c.sent[next] == "" {
				next++
			}
			body = "35=4\x01123=Y\x0136=" + strconv.Itoa(next) + "\x01"
		}
		c.queue(body, seq, again)
		seq = next
	}
	return c.flush()
}

// Receive returns the next application message, Reject or Logout, or a Heartbeat that answers a TestRequest. They
// come in order and once each: it asks for what is missing. A timeout is os.ErrDeadlineExceeded.
func (c *Client) Receive(timeout time.Duration) (Message, error) {
	_ = c.conn.SetReadDeadline(time.Now().Add(timeout))
	for {
		m, err := c.next()
		if err != nil {
			return m, err
		}
		switch m.Type {
		case "0":
			if m.Get(112) != "" {
				return m, nil
			}
		case "1":
			err = c.Send("35=0|112=" + m.Get(112))
		case "4":
			c.NextIn, err = strconv.Atoi(m.Get(36))
			for seq := range c.early {
				if seq < c.NextIn {
					delete(c.early, seq)
				}
			}
		case "5":
			if !c.leaving {
				_ = c.Send("35=5") // The venue may have gone already.
			}
			return m, nil
		case "2", "A":
		default:
			return m, nil
		}
		if err != nil {
			return m, err
		}
	}
}

// next returns the message numbered NextIn, or a Logout with any number.
func (c *Client) next() (Message, error) {
	for {
		if m, ok := c.early[c.NextIn]; ok {
			delete(c.early, c.NextIn)
			c.NextIn++
			return m, nil
		}
		m, err := read(c.reader)
		if err == nil && m.Type == "2" {
			err = c.answerResend(m)
		}
		switch {
		case err != nil:
		case m.Seq == c.NextIn:
			c.NextIn++
			return m, nil
		case m.Type == "5":
			c.leaving = true
			return m, nil
		case m.Seq > c.NextIn:
			err = c.hold(m)
		case m.Type == "4" && m.PossDup:
			if to, _ := strconv.Atoi(m.Get(36)); to > c.NextIn {
				return m, nil
			}
		case !m.PossDup:
			err = fmt.Errorf("expected number %d, but got %v", c.NextIn, m)
		}
		if err != nil {
			return Message{}, err
		}
	}
}

// MustSend is Send, and fails the test on an error.
func (c *Client) MustSend(t testing.TB, texts ...string) {
	t.Helper()
	if err := c.Send(texts...); err != nil {
		t.Fatalf("%s: %v", c.Member, err)
	}
}

// Expect returns the next message, and fails the test unless it has the fields of "35=8|150=0".
func (c *Client) Expect(t testing.TB, fields string) Message {
	t.Helper()
	m, err := c.Receive(Timeout)
	if err != nil {
		t.Fatalf("%s expected %s: %v", c.Member, fields, err)
	}
	if !m.Has(fields) {
		t.Fatalf("%s expected %s, but got %v", c.Member, fields, m)
	}
	return m
}
