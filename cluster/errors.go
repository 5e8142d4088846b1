package cluster

import (
	"errors"
	"fmt"

	"github.com/hicert-go/hicert/trading"
)

var (
	// ErrNotLeader is the cause of a [*NotLeaderError].
	ErrNotLeader = errors.New("this node is not the leader")
	// ErrUnknownOutcome is the answer to a command that may or may not be carried out, because the lead
	// was lost, the node stopped or the context ended while it was under way. One that is
	// [market.Keyed] is safe to send again, to any node.
	ErrUnknownOutcome = errors.New("the outcome is unknown")
	// ErrReplaced ends the subscriptions of a node that was so far behind that it has taken the leader's
	// snapshot. Go on with [Node.Resume].
	ErrReplaced = errors.New("a snapshot has replaced this node's market")
)

// NotLeaderError refuses what only the leader can do. Nothing was carried out.
type NotLeaderError struct {
	// Leader is the ID of the node to try, or empty if none is known.
	Leader string
}

// Error names the leader.
func (e *NotLeaderError) Error() string {
	if e.Leader == "" {
		return ErrNotLeader.Error() + ", and knows of none"
	}
	return fmt.Sprintf("%v: try %q", ErrNotLeader, e.Leader)
}

// Unwrap returns [ErrNotLeader].
func (e *NotLeaderError) Unwrap() error { return ErrNotLeader }

// unknown keeps only the text of its cause, since a context's error says that nothing was carried out.
func unknown(cause error) error { return fmt.Errorf("%w: %s", ErrUnknownOutcome, cause.Error()) }

func invalid(subject, fault string) error {
	return &trading.Refusal{Reason: trading.ErrInvalid, Detail: "invalid " + subject + ": " + fault}
}
