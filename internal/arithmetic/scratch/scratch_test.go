package scratch

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestAFileHasNoNameToLeaveBehind(t *testing.T) {
	folder := t.TempDir()
	t.Setenv(folderVariable, folder)
	f, err := Create()
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"one ", "two"} {
		if _, err := f.Write([]byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	got := make([]byte, 5)
	if _, err := f.ReadAt(got, 2); err != nil || string(got) != "e two" || f.Size() != 7 {
		t.Errorf("read %q of %d bytes: %v", got, f.Size(), err)
	}
	if runtime.GOOS == "windows" {
		f.Close()
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestErrorsSayWhereAndWhatToDo(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "absent")
	t.Setenv(folderVariable, folder)
	if _, err := Create(); err == nil || !strings.Contains(err.Error(), folder) || !strings.Contains(err.Error(), folderVariable) {
		t.Errorf("got %v", err)
	}
	full, err := os.OpenFile("/dev/full", os.O_RDWR, 0)
	if err != nil {
		t.Skip("this system has no full device")
	}
	f := &File{file: full}
	defer f.Close()
	if _, err := f.Write([]byte("x")); err == nil || !strings.Contains(err.Error(), "no space left") || f.Size() != 0 {
		t.Errorf("got %v", err)
	}
}
