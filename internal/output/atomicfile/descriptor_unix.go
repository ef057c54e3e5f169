//go:build unix

package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptorName matches an open descriptor, with the process that holds it if that is named.
var descriptorName = regexp.MustCompile(`^(?:/dev|(/proc/\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// descriptorAt returns the way to open the descriptor that a path names, or nil
// if it names none. The path's folder must be absolute and free of links.
func descriptorAt(path string) func() (*os.File, error) {
	match := descriptorName.FindStringSubmatch(path)
	if match == nil {
		return nil
	}
	if self, _ := filepath.EvalSymlinks("/proc/self"); match[1] != "" && match[1] != self {
		return func() (*os.File, error) { return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0) }
	}
	// Opening it anew would start at another offset than the descriptor's other writers.
	return func() (*os.File, error) {
		number, _ := strconv.Atoi(match[2])
		flags, err := unix.FcntlInt(uintptr(number), unix.F_GETFL, 0)
		if err != nil || flags&unix.O_ACCMODE == unix.O_RDONLY {
			return nil, errors.New("it is not open for writing")
		}
		twin, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
		return os.NewFile(uintptr(twin), path), err
	}
}
