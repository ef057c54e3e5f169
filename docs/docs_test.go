// Package docs checks the manual: its links lead somewhere, its examples run and print
// what it shows, and its generated parts are current. To write those again, run
//
//	go test ./docs -run Current -update
package docs

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	fence   = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	link    = regexp.MustCompile(`\]\(([^):]*?)(?:#([^)]+))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	// A chore installs, builds or tests the project, which a test cannot do again.
	chore = regexp.MustCompile(`^(\w+=\S+ )*(go|make|pip|R|sudo|bench/run|internal/\S+) `)
	// inClone matches the paths and targets that a chore names.
	inClone = regexp.MustCompile(`(?:^| )((?:\./|internal/|bench/)[\w./-]+)|^make ([\w-]+)`)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(path string) string { return string(must(os.ReadFile(path))) }

func pages() []string {
	return append(must(filepath.Glob("*.md")), "../README.md", "../CHANGELOG.md", "../examples/README.md")
}

func hasAnchor(page, anchor string) bool {
	for _, match := range heading.FindAllStringSubmatch(fence.ReplaceAllString(read(page), ""), -1) {
		words := regexp.MustCompile(`[^\w\- ]`).ReplaceAllString(strings.ToLower(match[1]), "")
		if strings.ReplaceAll(words, " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages() {
		for _, match := range link.FindAllStringSubmatch(fence.ReplaceAllString(read(page), ""), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil || match[2] != "" && !hasAnchor(target, match[2]) {
				t.Errorf("%s: %s leads nowhere", page, match[0])
			}
		}
	}
}

// run returns the standard output of a command.
func run(t *testing.T, folder string, args ...string) string {
	t.Helper()
	var notes strings.Builder
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Stderr = folder, &notes
	output, err := cmd.Output()
	if err != nil {
		t.Errorf("%s: %v\n%s%s", strings.Join(args, " "), err, output, &notes)
	}
	return string(output)
}

// Each page's blocks run in order, in a folder of their own with a copy of the
// examples. Those in Python are run by python/tests/test_docs.py, and in R by r/manual.R.
// A text block right after a shell block is its output.
func TestExamplesRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh to run the examples")
	}
	bin := t.TempDir()
	run(t, "..", "go", "build", "-ldflags=-s -w", "-o", bin, "./cmd/riata")
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, page := range pages() {
		t.Run(filepath.Base(page), func(t *testing.T) {
			folder := t.TempDir()
			must(0, os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../examples")))
			must(0, os.MkdirAll(filepath.Join(folder, "docs", "images"), 0o755))
			text := read(page)
			for _, block := range fence.FindAllStringSubmatch(text, -1) {
				switch language, code := block[1], block[2]; language {
				case "sh":
					printed := runShell(t, folder, code)
					if _, rest, ok := strings.Cut(text, block[0]+"\n\n```text\n"); ok {
						if shown, _, _ := strings.Cut(rest, "```"); !shows(shown, printed) {
							t.Errorf("the page shows\n%s\nbut the output is\n%s", shown, printed)
						}
					}
				case "go":
					runGo(t, folder, code)
				case "python", "r", "text":
				default:
					t.Errorf("nothing runs this block; mark it as text if it is not code:\n%s", code)
				}
			}
		})
	}
}

func runShell(t *testing.T, folder, code string) string {
	var script string
	for line := range strings.Lines(strings.ReplaceAll(code, "go run ./cmd/riata ", "riata ")) {
		if chore.MatchString(line) {
			checkChore(t, line)
		} else {
			script += line
		}
	}
	return run(t, folder, "sh", "-ec", script)
}

func checkChore(t *testing.T, line string) {
	for _, match := range inClone.FindAllStringSubmatch(line, -1) {
		_, err := os.Stat(filepath.Join("..", match[1]))
		if target := match[2]; err != nil || target != "" && !strings.Contains(read("../Makefile"), "\n"+target+":") {
			t.Errorf("there is no %s for %s", strings.TrimSpace(match[0]), line)
		}
	}
}

func runGo(t *testing.T, folder, code string) {
	if !strings.HasPrefix(code, "package main") {
		t.Errorf("this is not a whole program:\n%s", code)
		return
	}
	source, program := filepath.Join(folder, "main.go"), filepath.Join(folder, "main.exe")
	must(0, os.WriteFile(source, []byte(code), 0o644))
	run(t, "..", "go", "build", "-ldflags=-s -w", "-o", program, source)
	run(t, folder, program)
}
