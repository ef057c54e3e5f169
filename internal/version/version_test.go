package version

import (
	"os"
	"regexp"
	"testing"
)

func TestPythonAndRHaveTheSameVersion(t *testing.T) {
	for path, pattern := range map[string]string{
		"../../python/riata/__init__.py": `(?m)^__version__ = "(.*)"`,
		"../../r/DESCRIPTION":            `(?m)^Version: (\S+)`,
	} {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if found := regexp.MustCompile(pattern).FindSubmatch(text); found == nil || string(found[1]) != Number {
			t.Errorf("%s has %q, and not the version %s", path, found, Number)
		}
	}
}
