package scenario

import "testing"

func TestATerminalsColoursAreDropped(t *testing.T) {
	if got := plain("\x1b[1;32m10:00\x1b[0m wait\x1b[K"); got != "10:00 wait" {
		t.Errorf("got %q", got)
	}
}
