package parallel

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
)

func TestAConvoySharesItsPassesAndItsWorkers(t *testing.T) {
	const jobs, stages = 7, 3
	for _, threads := range []int{1, 2} {
		team := NewTeam(threads)
		convoy := NewConvoy(team)
		var passes, busy, visits atomic.Int64
		convoy.Run(jobs, func(k int) {
			for range k {
				if busy.Add(1) > int64(team.Size()) {
					t.Error("more jobs compute than there are workers")
				}
				busy.Add(-1)
				next := 0
				first := convoy.Pass(stages, func(stage int) {
					if visits.Add(1); stage != next {
						t.Errorf("stage %d came in place of %d", stage, next)
					}
					next++
				})
				if first {
					passes.Add(1)
				}
			}
		})
		if team.Close(); passes.Load() != jobs-1 || visits.Load() != stages*jobs*(jobs-1)/2 {
			t.Errorf("there were %d passes and %d visits", passes.Load(), visits.Load())
		}
	}
}

func TestAPanicInAPassEndsEveryJob(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "broken") {
			t.Errorf("the panic is %s", cause)
		}
	}()
	convoy := NewConvoy(nil)
	convoy.Run(3, func(k int) {
		convoy.Pass(2, func(int) {
			if k == 1 {
				panic("broken")
			}
		})
	})
}
