package scenario_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/internal/scenario"
)

// bounded stops a scenario whose days, years apart, rightly print without end.
type bounded struct{ strings.Builder }

var errEnough = errors.New("enough output")

func (b *bounded) Write(p []byte) (int, error) {
	if b.Len() > 1<<16 {
		return 0, errEnough
	}
	return b.Builder.Write(p)
}

// Whatever the input, Run fails on a line that it names, or prints a file in which Check finds no
// difference.
func FuzzRun(f *testing.F) {
	files, _ := filepath.Glob("../../scenarios/*.txt")
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Add([]byte("\xff\xfe#\x00=\xd8\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var out bounded
		err := scenario.Run("fuzz", bytes.NewReader(data), struct{ io.Writer }{&out})
		if line := (*scenario.Error)(nil); err != nil {
			if !errors.As(err, &line) && !errors.Is(err, errEnough) {
				t.Fatalf("an error with no line: %v", err)
			}
			return
		}
		var report strings.Builder
		same, err := scenario.Check("fuzz", strings.NewReader(out.String()), &report)
		if !same || err != nil && !errors.Is(err, scenario.ErrEmpty) {
			t.Fatalf("%v\n%s", err, &report)
		}
	})
}
