package dataset

import (
	"errors"
	"testing"
)

func TestTheCgroupLimitsMemory(t *testing.T) {
	if got := usableMemory(func() (uint64, error) { return 5 << 20, nil }); got != 4<<20 {
		t.Errorf("%d bytes of a cgroup's 5 MiB are usable", got)
	}
	if got := usableMemory(func() (uint64, error) { return 0, errors.New("no cgroup") }); got <= 4<<20 {
		t.Errorf("%d bytes are usable with no cgroup", got)
	}
}
