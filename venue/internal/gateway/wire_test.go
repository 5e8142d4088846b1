package gateway

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/quickfix"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

// FuzzWhatPassesIsSafeForTheEngine tries each input as it stands, and as a body with a true length and checksum.
func FuzzWhatPassesIsSafeForTheEngine(f *testing.F) {
	for _, seed := range []string{
		"35=A|49=A|56=HICERT|34=1|52=20220404-09:00:00|98=0|108=30|553=A|554=p", "35=D|34=2|212=99|213=x",
		"35=D|34=2|10=000|11=a", "35=2|34=|7=|16=", "35=V|34=2|146=2|55=X|55=Y|93=1|89=x", "", "|", "35=0|34=1|9=5",
	} {
		f.Add([]byte(strings.ReplaceAll(seed, "|", "\x01")))
		f.Add(fixtest.Frame(seed))
	}
	g := &Gateway{config: Config{CompID: "HICERT"}}
	f.Fuzz(func(t *testing.T, input []byte) {
		for _, data := range [][]byte{input, frame(nil, beginString, append(bytes.Clone(input), soh))} {
			size, err := split(data)
			if err == nil && size == 0 && len(data) >= MaxMessage {
				t.Fatal("still waiting beyond the limit")
			}
			if size == 0 {
				continue
			}
			if n, err := split(data[:size/2]); n != 0 || err != nil {
				t.Fatalf("half of a good message gave %d, %v", n, err)
			}
			_, _, _ = g.checkLogon(data[:size])
			safe, err := clean(nil, data[:size])
			if err != nil {
				continue
			}
			m := quickfix.NewMessage()
			if err := quickfix.ParseMessage(m, bytes.NewBuffer(safe)); err != nil {
				t.Fatalf("the engine cannot parse %q: %v", safe, err)
			}
			for _, part := range []quickfix.FieldMap{m.Header.FieldMap, m.Body.FieldMap} {
				for _, tag := range part.Tags() {
					_, _ = part.GetInt(tag)
					_, _ = part.GetTime(tag)
				}
			}
			seq, _ := m.Header.GetInt(tagMsgSeqNum)
			if m.Body.Has(tagPassword) || seq != sequenceNumber(safe) || !m.IsMsgTypeOf(decode(safe).Type) {
				t.Fatalf("the engine reads %q differently", safe)
			}
		}
	})
}

func TestTheBucketAllowsItsBurstAndThenItsRate(t *testing.T) {
	b, now := bucket{rate: 10, burst: 25}, time.Now()
	if !b.take(25, now) || b.take(1, now) || !b.take(10, now.Add(time.Second)) || b.take(1, now.Add(time.Second)) {
		t.Error("want 25 at once, and then 10 a second")
	}
	b.forgive(10 * time.Second)
	if later := now.Add(11 * time.Second); !b.take(100, later) || b.take(1, later) {
		t.Error("want 100 after the venue paused for 10 seconds")
	}
	if later := now.Add(time.Hour); b.take(26, later) || !b.take(25, later) {
		t.Error("want no more than the burst after a long silence")
	}
}
