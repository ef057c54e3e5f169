package parallel

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"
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

func TestHelpersRestOnceTheyCostMoreThanTheySave(t *testing.T) {
	team := &Team{size: 2}
	for range 100 {
		team.account(credit / 2)
		team.account(-credit / 4)
	}
	if team.rest != 0 {
		t.Fatalf("helpers that save time rest for %v", team.rest)
	}
	for want := firstRest; want <= 2*longestRest; want *= 2 {
		team.account(-2 * credit)
		if team.rest != min(want, longestRest) {
			t.Fatalf("they rest for %v, want %v", team.rest, min(want, longestRest))
		}
		team.restUntil.Store(new(time.Now().Add(time.Hour))) // however slowly this test runs
	}
}

func TestALoopEndsWhileTheHelpersRest(t *testing.T) {
	team := NewTeam(0)
	defer team.Close()
	if team != nil {
		team.restUntil.Store(new(time.Now().Add(time.Minute)))
	}
	var helped atomic.Int32
	team.For(1000, func(worker, _ int) { helped.Add(int32(worker)) })
	if helped.Load() > 0 {
		t.Errorf("resting helpers took tasks")
	}
}
