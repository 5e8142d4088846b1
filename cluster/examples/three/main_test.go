package main

import (
	"strings"
	"testing"
)

func TestTheOrderTradesOnceAfterTheFailover(t *testing.T) {
	var out strings.Builder
	if err := run(&out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{" accepted ", " aborted", " trade 1 "} {
		if strings.Count(out.String(), want) != 1 {
			t.Errorf("want %q once in:\n%s", want, &out)
		}
	}
}
