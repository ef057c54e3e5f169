package atomicfile

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func openLog(t *testing.T, flags int) *os.File {
	log, err := os.OpenFile(filepath.Join(t.TempDir(), "log"), os.O_CREATE|flags, 0o666)
	must(t, err)
	t.Cleanup(func() { log.Close() })
	return log
}

func TestADescriptorIsWrittenInItsTurn(t *testing.T) {
	for _, folder := range []string{"/dev/fd", "/proc/self/fd", fmt.Sprintf("/proc/%d/fd/../fd", os.Getpid())} {
		for _, flags := range []int{os.O_WRONLY, os.O_WRONLY | os.O_APPEND} { // the shell's > and >>
			log, link := openLog(t, flags), filepath.Join(t.TempDir(), "link")
			path := fmt.Sprint(folder, "/", log.Fd())
			must(t, os.Symlink(path, link))
			fmt.Fprint(log, "1")
			must(t, Check(path))
			must(t, Write(path, text("2", nil)))
			must(t, Write(link, text("3", nil)))
			fmt.Fprint(log, "4")
			wantOnly(t, 1, log.Name(), "1234")
		}
	}
}

func TestADescriptorOfAnotherProcessIsAppendedTo(t *testing.T) {
	log, holder := openLog(t, os.O_WRONLY), exec.Command("cat")
	fmt.Fprint(log, "1")
	holder.Stdout = log
	input, err := holder.StdinPipe()
	must(t, err)
	must(t, holder.Start())
	err = Write(fmt.Sprintf("/proc/%d/fd/1", holder.Process.Pid), text("2", nil))
	input.Close()
	must(t, holder.Wait())
	must(t, err)
	wantOnly(t, 1, log.Name(), "12")
}

func TestADescriptorThatCannotBeWrittenIsRefused(t *testing.T) {
	log, link := openLog(t, os.O_RDONLY), filepath.Join(t.TempDir(), "link")
	must(t, os.Symlink("/dev/fd/999999", link))
	for _, path := range []string{fmt.Sprint("/dev/fd/", log.Fd()), link} {
		if Check(path) == nil || Write(path, text("new", nil)) == nil {
			t.Errorf("%s was taken", path)
		}
	}
	wantOnly(t, 1, log.Name(), "")
	_, err := os.Readlink(link)
	must(t, err)
}

func TestANamedPipeStaysAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, unix.Mkfifo(path, 0o666))
	must(t, Check(path)) // which must not wait for a reader
	reader, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	must(t, err)
	defer reader.Close()
	must(t, Write(path, text("new", nil)))
	if got, _ := io.ReadAll(reader); string(got) != "new" {
		t.Errorf("the reader got %q", got)
	}
}

func TestALinkToNothingStaysALink(t *testing.T) {
	folder := t.TempDir()
	link := filepath.Join(folder, "link")
	must(t, os.Symlink("target", link))
	must(t, Write(link, text("new", nil)))
	wantOnly(t, 2, filepath.Join(folder, "target"), "new")
}
