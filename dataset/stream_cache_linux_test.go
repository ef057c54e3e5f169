package dataset_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

// traffic returns the bytes that the process reads and writes during f.
func traffic(t *testing.T, f func()) (read, written int) {
	sofar := func() (read, written int) {
		text, _ := os.ReadFile("/proc/self/io")
		if _, err := fmt.Sscanf(string(text), "rchar: %d\nwchar: %d", &read, &written); err != nil {
			t.Skip("the system does not count a process's reads")
		}
		return read, written
	}
	readBefore, writtenBefore := sofar()
	f()
	read, written = sofar()
	return read - readBefore, written - writtenBefore
}

// paddedFiles returns a table and a libsvm file, mostly of spaces, so that reading a cache counts for little.
func paddedFiles(rows int) (table, libsvm string) {
	var a, b strings.Builder
	a.WriteString("x,kind,y\n")
	for i := range rows {
		fmt.Fprintf(&a, "%s,k%d,%400d\n", []string{fmt.Sprint(i), "", "NA"}[i%7/5*(1+i%2)], i%5, i%2)
		fmt.Fprintf(&b, "%400d 1:%d %d:1\n", i%2, i, 2+i%50)
	}
	return a.String(), b.String()
}

func TestCachedTextIsReadOnce(t *testing.T) {
	const rows = 20_000
	table, libsvm := paddedFiles(rows)
	for text, o := range map[string]dataset.Options{table: targetY, libsvm: {}} {
		paths, folder := []string{write(t, text), write(t, text)}, t.TempDir()
		want := read(t, text+strings.TrimPrefix(text, "x,kind,y\n"), o)
		t.Setenv("TMPDIR", folder)
		o.Cache = true
		read, written := traffic(t, func() { checkStream(t, paths, o, want) })
		if times := float64(read) / float64(2*len(text)); times > 1.4 || written > 2*rows*14 {
			t.Errorf("read %.2f times the text, and wrote %d bytes a row", times, written/(2*rows))
		}
		equal(t, "files left", len(must(os.ReadDir(folder))(t)), 0)
		equal(t, "files open", slices.ContainsFunc(must(filepath.Glob("/proc/self/fd/*"))(t), func(link string) bool {
			target, _ := os.Readlink(link)
			return strings.HasPrefix(target, folder)
		}), false)
	}
}

func TestCacheThatCannotBeWritten(t *testing.T) {
	if flag.Lookup("test.testlogfile").Value.String() != "" { // the limit below would also stop go test's own log
		if out, err := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$").CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	table, libsvm := paddedFiles(2000)
	cached := with(func(o *dataset.Options) { o.Cache = true })
	tables, libsvms := []string{write(t, table)}, []string{write(t, libsvm)}

	var limit syscall.Rlimit
	must(0, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))(t)
	must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 5000, Max: limit.Max}))(t)
	errs := []error{streamError(t, tables, cached), streamError(t, libsvms, dataset.Options{})}
	must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))(t)
	for _, err := range errs {
		failsWith(t, err, "cannot write more than 0 MB to a temporary file")
	}

	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	failsWith(t, streamError(t, tables, cached), "cannot make a temporary file")
	failsWith(t, streamError(t, libsvms, dataset.Options{}), "cannot make a temporary file")
	must(0, streamError(t, tables, targetY))(t)
}
