package dataset

import (
	"os"
	"regexp"
	"runtime/debug"
	"strconv"

	"github.com/pbnjay/memory"
)

// reserve reports whether a matrix of so many bytes may be made.
func (s *settings) reserve(rows, columns int, bytes float64) error {
	limit := s.MaxMemory
	if limit <= 0 {
		limit = usableMemory()
	}
	if bytes > float64(limit) {
		return &TooLargeError{Rows: rows, Columns: columns, Need: int64(min(bytes, 1<<62)), Limit: limit}
	}
	return nil
}

// Where Linux tells what is free, and what a container may take.
var linuxLimits = []struct {
	path   string
	number *regexp.Regexp
	unit   int64
}{
	{"/proc/meminfo", regexp.MustCompile(`MemAvailable:\s*(\d+) kB`), 1024},
	{"/sys/fs/cgroup/memory.max", regexp.MustCompile(`^(\d+)`), 1},
	{"/sys/fs/cgroup/memory/memory.limit_in_bytes", regexp.MustCompile(`^(\d+)`), 1},
}

// usableMemory is four fifths of the tightest limit known, which leaves room for the fit.
func usableMemory() int64 {
	limit := debug.SetMemoryLimit(-1)
	if total := int64(memory.TotalMemory()); total > 0 {
		limit = min(limit, total)
	}
	for _, l := range linuxLimits {
		text, _ := os.ReadFile(l.path)
		if match := l.number.FindSubmatch(text); match != nil {
			n, _ := strconv.ParseInt(string(match[1]), 10, 64)
			limit = min(limit, n*l.unit)
		}
	}
	return limit / 5 * 4
}
