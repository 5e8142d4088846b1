package gateway

import "time"

// The limits on clients.
const (
	MaxMessage     = 8 << 10         // bytes in one message from a client
	MaxConnections = 256             // members logged on; as many again may be on their way, the oldest giving place
	MaxMembers     = 1000            // members with a store, beyond which a new one cannot log on
	MaxHeartBtInt  = 3600            // seconds; 0 means no heartbeats
	MaxReports     = 100_000         // reports that a member's store keeps for a resend, and as many pending
	DefaultRate    = 2000            // messages a second from one session
	Patience       = 5 * time.Second // for a Logon, for the rest of a message, and for a client to read 64 KB
)

const (
	burstSeconds = 2.5
	maxBacklog   = 32 << 20 // bytes that wait for a client to read them
	maxStash     = 2 << 20  // bytes that a client may send beyond a gap in its numbers
	maxWaiting   = 4096     // inbounds of one member, above which its socket is not read
	maxEngines   = 300      // above which a member's engine is stopped when it leaves
	maxSkew      = 2 * time.Minute
	farewell     = time.Second // for each step in ending a connection

	// A resend costs far more than the request for it, so resent messages have a rate of their own.
	resendRate, resendBurst, resendCharge = 10_000, 3 * MaxReports, 100
)

// bucket is a token bucket, which starts full.
type bucket struct {
	rate, burst float64
	spent       float64
	last        time.Time
}

func (b *bucket) take(n int, now time.Time) bool {
	if b.spent > 0 {
		b.spent = max(0, b.spent-now.Sub(b.last).Seconds()*b.rate)
	}
	b.last = now
	if b.spent+float64(n) > b.burst {
		return false
	}
	b.spent += float64(n)
	return true
}

// forgive allows, on top of the burst, for what piled up while the venue itself was not reading.
func (b *bucket) forgive(pause time.Duration) {
	b.spent -= pause.Seconds() * b.rate
	b.last = b.last.Add(pause)
}
