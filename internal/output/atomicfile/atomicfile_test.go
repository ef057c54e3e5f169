package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func text(content string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, failure := io.WriteString(w, content)
		return errors.Join(failure, err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantOnly(t *testing.T, files int, path, content string) {
	t.Helper()
	entries, _ := os.ReadDir(filepath.Dir(path))
	if got, _ := os.ReadFile(path); string(got) != content || len(entries) != files {
		t.Errorf("got %.20q among %v, want %q among %d files", got, entries, content, files)
	}
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model")
	must(t, Check(path))
	wantOnly(t, 0, path, "")
	must(t, Write(path, text("old", nil)))
	full := errors.New("disk full")
	if err := Write(path, text(strings.Repeat("new", 1<<16), full)); !errors.Is(err, full) {
		t.Errorf("got %v, want the writer's error", err)
	}
	wantOnly(t, 1, path, "old")
}

func TestKeepsLinksPermissionsAndDevices(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	path := filepath.Join(t.TempDir(), "model")
	link := path + ".link"
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	must(t, os.Symlink(path, link))
	must(t, Write(link, text("new", nil)))
	wantOnly(t, 2, path, "new")
	if info, _ := os.Stat(path); info.Mode() != 0o600 {
		t.Errorf("mode %v, want 0600", info.Mode())
	}
	if !Same(path, link) || Same(os.DevNull, os.DevNull) {
		t.Error("a link is the same as its file, and a device is no file")
	}
	if d, err := resolve(os.DevNull); err != nil || !d.isStream() {
		t.Errorf("the null device would be replaced (%v)", err)
	}
}

func TestRefusals(t *testing.T) {
	folder := t.TempDir()
	locked := filepath.Join(folder, "locked")
	must(t, os.WriteFile(locked, []byte("old"), 0o444))
	for path, want := range map[string]string{
		folder:                             "it is a folder",
		locked:                             "read-only",
		filepath.Join(folder, "no", "out"): "there is no folder",
		"":                                 "empty",
	} {
		for _, err := range []error{Check(path), Write(path, text("new", nil))} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", path, err, want)
			}
		}
	}
	wantOnly(t, 1, locked, "old")
}

func TestSameBeforeTheFileExists(t *testing.T) {
	t.Chdir(t.TempDir())
	if !Same("a", "./a") || Same("a", "b") {
		t.Error("new files are the same exactly when their folder and name are")
	}
}
