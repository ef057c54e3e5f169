// Package docs checks the manual: its links lead somewhere and its examples run.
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
	command = regexp.MustCompile(`(?m)(^|\| )riata `)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(path string) string { return string(must(os.ReadFile(path))) }

func pages() []string { return append(must(filepath.Glob("*.md")), "../README.md") }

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

func run(t *testing.T, folder string, args ...string) {
	t.Helper()
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = folder
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%s: %v\n%s", strings.Join(args, " "), err, output)
	}
}

// Each page's shell blocks that call the program run in order, in a folder of
// their own with a copy of the examples. Its whole Go programs run too.
func TestExamplesRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh to run the examples")
	}
	bin := t.TempDir()
	run(t, "..", "go", "build", "-o", bin, "./cmd/riata")
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, page := range pages() {
		t.Run(filepath.Base(page), func(t *testing.T) {
			folder := t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../examples")); err != nil {
				t.Fatal(err)
			}
			if err := os.MkdirAll(filepath.Join(folder, "docs", "images"), 0o755); err != nil {
				t.Fatal(err)
			}
			for _, block := range fence.FindAllStringSubmatch(read(page), -1) {
				switch language, code := block[1], block[2]; {
				case language == "sh" && command.MatchString(code):
					run(t, folder, "sh", "-ec", code)
				case language == "go" && strings.HasPrefix(code, "package main"):
					source := filepath.Join(folder, "main.go")
					if err := os.WriteFile(source, []byte(code), 0o644); err != nil {
						t.Fatal(err)
					}
					run(t, "..", "go", "run", source)
				}
			}
		})
	}
}
