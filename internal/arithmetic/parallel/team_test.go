package parallel

import (
	"strings"
	"sync/atomic"
	"testing"
)

func TestEveryTaskRunsOnceEvenWhenNested(t *testing.T) {
	for _, threads := range []int{1, 2, 0} {
		team := NewTeam(threads)
		counts := make([]atomic.Int32, 37*101)
		team.For(37, func(_, outer int) {
			team.Chunks(101, 8, func(_, lo, hi int) {
				for i := lo; i < hi; i++ {
					counts[outer*101+i].Add(1)
				}
			})
		})
		team.Close()
		for i := range counts {
			if got := counts[i].Load(); got != 1 {
				t.Fatalf("%d threads: item %d ran %d times", threads, i, got)
			}
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	team := NewTeam(0)
	defer team.Close()
	defer func() {
		if cause, _ := recover().(string); !strings.Contains(cause, "task failed") {
			t.Errorf("recovered %q", cause)
		}
	}()
	team.For(64, func(_, task int) {
		if task == 40 {
			panic("task failed")
		}
	})
}
