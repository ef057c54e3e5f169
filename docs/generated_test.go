package docs

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata/internal/model/setting"
)

var update = flag.Bool("update", false, "write the generated tables and pictures")

// keepCurrent checks that a file has the content that was generated for it, or with -update writes it.
func keepCurrent(t *testing.T, path, content string) {
	t.Helper()
	if *update {
		must(0, os.WriteFile(path, []byte(content), 0o644))
	} else if read(path) != content {
		t.Errorf("%s is out of date: run go test ./docs -run Current -update", path)
	}
}

// The table ends its page. It has the flags that Python or R has too, and fields that
// differ only in Go share a row.
func TestNamesAreCurrent(t *testing.T) {
	const header = "| Program | Go | Python | R |\n|---|---|---|---|\n"
	type others struct{ program, python, r string }
	var rows []others
	fields := map[others][]string{}
	for _, s := range append(setting.All(), setting.ClassWeights) {
		row := others{nameIn(s, setting.Program), nameIn(s, setting.Python), nameIn(s, setting.R)}
		if row.program == "" || row.python+row.r == "" {
			continue
		}
		if !slices.Contains(rows, row) {
			rows = append(rows, row)
		}
		fields[row] = append(fields[row], nameIn(s, setting.Go))
	}
	page, _, _ := strings.Cut(read("names.md"), header)
	page += header
	for _, row := range rows {
		page += "| " + strings.Join([]string{row.program, strings.Join(fields[row], ", "), row.python, row.r}, " | ") + " |\n"
	}
	keepCurrent(t, "names.md", page)
}

func nameIn(s setting.Setting, front setting.Front) string {
	if !s.In(front) {
		return ""
	}
	return "`" + s.Name(front) + "`"
}
