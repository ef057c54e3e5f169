package compat

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add what is new to the records")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// checkRecord compares the features of the interface with a file that has one on each line.
func checkRecord(t *testing.T, name string, features []string) {
	t.Helper()
	path := filepath.Join("testdata", name)
	recorded := strings.FieldsFunc(string(must(os.ReadFile(path))), func(r rune) bool { return r == '\n' || r == '\r' })
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(recorded, features))))
	for _, feature := range all {
		if !slices.Contains(features, feature) {
			t.Errorf("removed or changed: %s", feature)
		} else if !*update && !slices.Contains(recorded, feature) {
			t.Errorf("new, so promise it with -update or hide it: %s", feature)
		}
	}
	if *update {
		must(0, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644))
	}
}
