package hicert_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// codeBlocks returns the fenced blocks of a page that are in one language.
func codeBlocks(t *testing.T, page, language string) []string {
	t.Helper()
	var blocks []string
	for _, match := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```$").FindAllStringSubmatch(read(t, page), -1) {
		blocks = append(blocks, match[1])
	}
	if len(blocks) == 0 {
		t.Fatalf("%s has no block of %s", page, language)
	}
	return blocks
}

// readersModule is the directory of a module outside the checkout.
type readersModule string

// newReadersModule makes a module with the tutorial's own commands.
func newReadersModule(t *testing.T) readersModule {
	t.Helper()
	checkout, err := os.Getwd()
	noError(t, err)
	m := readersModule(t.TempDir())
	for line := range strings.Lines(codeBlocks(t, "docs/tutorial.md", "sh")[0]) {
		words := strings.Fields(line)
		if len(words) < 2 || words[0] != "go" {
			t.Fatalf("%q is not a go command", line)
		}
		last := len(words) - 1
		words[last] = strings.Replace(words[last], "=../hicert", "="+checkout, 1)
		m.goCommand(t, words[1:]...)
	}
	// "go mod tidy" would fetch what the dependencies' own tests import. Offline, these sums and
	// -mod=mod do its work.
	m.write(t, "go.sum", read(t, "go.sum"))
	return m
}

func (m readersModule) write(t *testing.T, name, text string) {
	t.Helper()
	noError(t, os.WriteFile(filepath.Join(string(m), name), []byte(text), 0o600))
}

func (m readersModule) goCommand(t *testing.T, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var complaints strings.Builder
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = string(m), &complaints
	cmd.Env = append(cmd.Environ(), "GOPROXY=off", "GOWORK=off", "GOFLAGS=-mod=mod -buildvcs=false")
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, &complaints)
	}
	return string(out)
}

func TestEachStepOfTheTutorialPrintsWhatItShows(t *testing.T) {
	const page = "docs/tutorial.md"
	steps, outputs := codeBlocks(t, page, "go"), codeBlocks(t, page, "text")
	if len(steps) != len(outputs) {
		t.Fatalf("%d blocks of code have %d of output", len(steps), len(outputs))
	}
	m := newReadersModule(t)
	m.write(t, "instruments.csv", codeBlocks(t, page, "csv")[0])
	steps[0] = strings.TrimSuffix(steps[0], "}\n") // the later steps go at the end of main
	for i := range steps {
		m.write(t, "main.go", strings.Join(steps[:i+1], "")+"}\n")
		if got, want := m.goCommand(t, "run", "."), strings.Join(outputs[:i+1], ""); got != want {
			t.Errorf("after block %d the program prints:\n%s\nand the page shows:\n%s", i+1, got, want)
		}
	}
}

func TestTheManualsHostRunsARobotInRealTime(t *testing.T) {
	m := newReadersModule(t)
	m.write(t, "main.go", read(t, "testdata/host.go.txt")+codeBlocks(t, "docs/simulating.md", "go")[0])
	// A spread of 1% around 2.00 puts the ask at 2.01.
	if got, want := m.goCommand(t, "run", "."), "validated\n400 at 2.01\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
