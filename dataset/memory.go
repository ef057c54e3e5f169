package dataset

import (
	"os"
	"regexp"
	"runtime/debug"
	"strconv"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/pbnjay/memory"
)

// reserve reports whether a matrix of so many bytes may be made.
func (s *settings) reserve(rows, columns int, bytes float64) error {
	limit := s.MaxMemory
	if limit <= 0 {
		limit = usableMemory(memlimit.FromCgroup)
	}
	if bytes > float64(limit) {
		return &TooLargeError{Rows: rows, Columns: columns, Need: int64(min(bytes, 1<<62)), Limit: limit}
	}
	return nil
}

var availableOnLinux = regexp.MustCompile(`MemAvailable:\s*(\d+) kB`)

// usableMemory is four fifths of the tightest limit known, which leaves room for the
// fit. The cgroup is the process's own, as a container, Slurm or systemd sets it.
func usableMemory(cgroup func() (uint64, error)) int64 {
	limit := uint64(debug.SetMemoryLimit(-1))
	if total := memory.TotalMemory(); total > 0 {
		limit = min(limit, total)
	}
	if allowed, err := cgroup(); err == nil {
		limit = min(limit, allowed)
	}
	text, _ := os.ReadFile("/proc/meminfo")
	if match := availableOnLinux.FindSubmatch(text); match != nil {
		kilobytes, _ := strconv.ParseUint(string(match[1]), 10, 64)
		limit = min(limit, kilobytes*1024)
	}
	return int64(limit / 5 * 4)
}
