package compat

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// floors lists folders from the ground up, as docs/architecture.md does. "." is the root package.
var floors = [][]string{
	{"internal/arithmetic", "internal/version"},
	{"internal/model"},
	{"internal/solver"},
	{"internal/pipeline"},
	{".", "design", "infer", "optimize", "pursuit", "complete", "graph"},
	{"dataset", "modelfile", "report", "internal/features", "internal/output", "internal/partitioned", "internal/response"},
	{"cmd", "internal/cli"},
	{"bench", "docs", "internal/compat", "internal/conformance", "internal/shareddata"},
}

func floorOf(folder string) int {
	return slices.IndexFunc(floors, func(floor []string) bool {
		return slices.ContainsFunc(floor, func(name string) bool { return folder == name || strings.HasPrefix(folder, name+"/") })
	})
}

func TestNoFloorImportsOneAbove(t *testing.T) {
	const self = "github.com/riata-solver/riata"
	module, imports := os.DirFS("../.."), 0
	must(0, fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		floor := floorOf(path.Dir(name))
		if floor < 0 {
			t.Errorf("%s is on no floor", name)
		}
		for _, spec := range must(parser.ParseFile(token.NewFileSet(), name, must(fs.ReadFile(module, name)), parser.ImportsOnly)).Imports {
			if rest, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), self); own {
				imports++
				if folder := path.Clean("." + rest); floorOf(folder) > floor {
					t.Errorf("%s imports %s, which is on a higher floor", name, folder)
				}
			}
		}
		return nil
	}))
	if imports == 0 {
		t.Error("no imports were found")
	}
}
