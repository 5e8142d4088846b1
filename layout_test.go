package hicert_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers is the import order: a package imports only from the rows above its own.
var layers = []string{
	"internal/lenient internal/paged internal/stored",
	"internal/enum internal/heap internal/nils internal/outbox internal/revision internal/seeded",
	"price calendar",
	"internal/sheet",
	"trading",
	"internal/faults internal/inside internal/ladder internal/nanos",
	"internal/filled internal/table internal/wire",
	"ticks",
	"limits rfe spread otr mistrade admission",
	"spread/maker limits/auction limits/breaker",
	"spread/quotedriven spread/orderdriven",
	"book",
	"internal/packed",
	"internal/history",
	"market",
	"internal/host internal/logfile",
	"market/journal",
	"market/live",
	"internal/scenario sim audit",
	"hicerttest",
	"internal/floor cmd examples",
}

func layer(pkg string) int {
	if top, _, _ := strings.Cut(pkg, "/"); top == "cmd" || top == "examples" {
		pkg = top
	}
	return slices.IndexFunc(layers, func(row string) bool { return slices.Contains(strings.Fields(row), pkg) })
}

// pure reports whether a file must give the same results on every machine and in every run.
func pure(file string) bool {
	impure := []string{"calendar/system.go", "price/float.go", "sim/chance.go", "internal/logfile/", "market/journal/", "market/live/", "hicerttest/", "internal/floor/", "internal/seeded/", "cmd/", "examples/"}
	return !slices.ContainsFunc(impure, func(prefix string) bool { return strings.HasPrefix(file, prefix) })
}

// violations lists what a source file does against the layout and the ground rules.
func violations(file string, syntax *ast.File) (found []string) {
	pkg := path.Dir(file)
	forbid := func(bad bool, what string) {
		if bad {
			found = append(found, what)
		}
	}
	forbid(pkg != "." && layer(pkg) < 0, "no layer")
	for _, spec := range syntax.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		if own, ok := strings.CutPrefix(imported, "github.com/hicert-go/hicert/"); ok {
			forbid(layer(own) >= layer(pkg) || strings.HasPrefix(pkg, "examples") && strings.Contains(own, "internal"), own)
		}
		forbid(imported == "unsafe" || imported == "C" || imported == "pgregory.net/rapid" && pkg != "hicerttest" && pkg != "internal/seeded", imported)
		forbid(pure(file) && slices.Contains([]string{"math/rand", "math/rand/v2", "crypto/rand", "hash/maphash", "os", "net"}, imported), imported)
	}
	ast.Inspect(syntax, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.GoStmt:
			forbid(true, "goroutine")
		case *ast.BasicLit:
			forbid(n.Kind == token.FLOAT, "float")
		case *ast.Ident:
			name := strings.ToLower(n.Name)
			forbid(strings.Contains(name, "float32") || strings.Contains(name, "float64") || name == "parsefloat", "float")
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); ok && x.Name == "time" {
				forbid(slices.Contains(strings.Fields("Now Since Until Sleep After AfterFunc Tick NewTimer NewTicker Local LoadLocation"), n.Sel.Name), "time."+n.Sel.Name)
			}
			forbid(n.Sel.Name == "Seconds" || n.Sel.Name == "Minutes", "float")
		}
		return pure(file)
	})
	return found
}

func TestLayout(t *testing.T) {
	err := filepath.WalkDir(".", func(file string, _ fs.DirEntry, err error) error {
		if file == "venue" || file == "cluster" {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") {
			return err
		}
		syntax, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
		if err != nil {
			return err
		}
		if found := violations(filepath.ToSlash(file), syntax); found != nil {
			t.Errorf("%s may not have %s", file, strings.Join(found, ", "))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestPropertyTestsAreSeeded(t *testing.T) {
	importers := func(of string) []string {
		out, err := exec.CommandContext(t.Context(), "go", "list", "-f",
			`{{$p := .ImportPath}}{{range .TestImports}}{{$p}} {{.}};{{end}}{{range .XTestImports}}{{$p}} {{.}};{{end}}`, "./...").Output()
		if err != nil {
			t.Fatal(err)
		}
		var found []string
		for pair := range strings.SplitSeq(string(out), ";") {
			if pkg, ok := strings.CutSuffix(strings.TrimSpace(pair), " "+of); ok {
				found = append(found, pkg)
			}
		}
		return slices.Compact(found)
	}
	random, seeded := importers("pgregory.net/rapid"), importers("github.com/hicert-go/hicert/internal/seeded")
	if len(random) == 0 || !slices.Equal(random, seeded) {
		t.Errorf("these use rapid: %v\nthese import internal/seeded: %v", random, seeded)
	}
}

func TestLayoutCheckFindsViolations(t *testing.T) {
	syntax, err := parser.ParseFile(token.NewFileSet(), "", `package ticks
		import ("github.com/hicert-go/hicert/book"; "pgregory.net/rapid"; "math/rand")
		func f(x float64) { go time.Now(); _ = 0.5 }`, 0)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"book", "pgregory.net/rapid", "math/rand", "float", "goroutine", "time.Now", "float"}
	if got := violations("ticks/bad.go", syntax); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Go would let a nested module import the root's internal packages, since its path lies below the root's.
func TestNestedModulesUseOnlyThePublicAPI(t *testing.T) {
	err := filepath.WalkDir(".", func(file string, _ fs.DirEntry, err error) error {
		top, _, _ := strings.Cut(filepath.ToSlash(file), "/")
		if err == nil && (top == "venue" || top == "cluster") && strings.HasSuffix(file, ".go") &&
			strings.Contains(read(t, file), `"github.com/hicert-go/hicert/internal/`) {
			t.Errorf("%s imports an internal package of the library", file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
