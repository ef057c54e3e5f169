// Package parallel spreads short loops over a fixed set of goroutines.
//
// Callers cut their work into tasks by the shape of the problem, never by the
// number of workers, and give each task its own output. Results are then the
// same at every thread count.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// spinTime is how long an idle worker polls before it sleeps. Waking a
// sleeping goroutine takes longer than many of the loops run here.
// After eagerTime it yields between polls, as it may share a core with the thread that it waits for.
const spinTime, eagerTime = 400 * time.Microsecond, 5 * time.Microsecond

// On a busy machine a helper loses its core in the middle of a task, and the
// caller waits for longer than the help has saved. The team keeps an account of
// the two, of at most credit. Once that is overdrawn by as much, which is about a
// time slice, the helpers rest: for firstRest, and twice as long each time that
// it recurs within a rest's length, up to longestRest. A clock so decides who runs
// a task, and never what it computes.
const (
	credit                 = 3 * time.Millisecond
	firstRest, longestRest = 20 * time.Millisecond, 1280 * time.Millisecond
	// Loops of longLoop or more wait for uneven tasks, not for the scheduler.
	longLoop = 20 * time.Millisecond
)

// A Team runs loops on the calling goroutine and its helpers. A nil Team runs
// them on the caller alone.
type Team struct {
	size    int
	current atomic.Pointer[loop]
	wake    chan struct{}
	closed  atomic.Bool

	restUntil atomic.Pointer[time.Time]
	// These belong to whoever leads the current loop.
	balance, rest time.Duration
}

type loop struct {
	tasks      int64
	body       func(worker, task int)
	next, done atomic.Int64
	failure    atomic.Pointer[any]
}

// Threads resolves a requested thread count: 0 means all cores, and more than
// that would only take turns.
func Threads(requested int) int {
	if cores := runtime.GOMAXPROCS(0); requested <= 0 || requested > cores {
		return cores
	}
	return requested
}

// NewTeam starts a team of Threads(threads) workers. Close it when done.
func NewTeam(threads int) *Team {
	size := Threads(threads)
	if size == 1 {
		return nil
	}
	t := &Team{size: size, wake: make(chan struct{}, size-1)}
	for worker := 1; worker < size; worker++ {
		go t.serve(worker)
	}
	return t
}

// Close ends the helpers.
func (t *Team) Close() {
	if t != nil && !t.closed.Swap(true) {
		close(t.wake)
	}
}

// Size is the number of workers, the caller included.
func (t *Team) Size() int {
	if t == nil {
		return 1
	}
	return t.size
}

// For calls body for each task in [0, tasks) and waits for all of them. Within
// one loop, concurrent calls have distinct worker numbers below Size, which may
// index scratch space owned by that loop. A loop started while the team is busy
// runs on its caller. A panic in body is raised again on the caller.
func (t *Team) For(tasks int, body func(worker, task int)) {
	if t != nil && tasks > 1 {
		if l := (&loop{tasks: int64(tasks), body: body}); t.current.CompareAndSwap(nil, l) {
			t.lead(l)
			return
		}
	}
	for task := range tasks {
		body(0, task)
	}
}

// Chunks calls body on consecutive ranges [lo, hi) of at most size items that
// cover [0, count).
func (t *Team) Chunks(count, size int, body func(worker, lo, hi int)) {
	if size = max(size, 1); count > 0 && count <= size {
		body(0, 0, count)
		return
	}
	t.For((count+size-1)/size, func(worker, task int) {
		body(worker, task*size, min(count, (task+1)*size))
	})
}

func (t *Team) lead(l *loop) {
	begin := time.Now()
	for range min(t.size, int(l.tasks)) - 1 {
		select {
		case t.wake <- struct{}{}:
		default:
		}
	}
	own := l.drain(0)
	if own < l.tasks {
		busy := time.Since(begin)
		l.wait(busy)
		switch waited := time.Since(begin) - busy; {
		case busy >= longLoop:
		case own == 0: // the caller had lost its core, most likely to a helper
			t.account(-min(busy, credit/2) - waited)
		default: // nor must it count a time without its core as saved
			t.account(min(busy*time.Duration(l.tasks-own)/time.Duration(own), credit/2) - waited)
		}
	}
	t.current.Store(nil)
	if failure := l.failure.Load(); failure != nil {
		panic(*failure)
	}
}

// wait returns once the helpers have finished. One that takes longer than the
// caller's whole share did may be waiting for the caller's core.
func (l *loop) wait(share time.Duration) {
	for start := time.Now(); l.done.Load() < l.tasks; {
		switch waited := time.Since(start); {
		case waited > 10*spinTime:
			time.Sleep(spinTime / 4)
		case waited > min(share, spinTime)+eagerTime:
			yield()
		}
	}
}

// account takes in what help has saved in one loop, which may be negative.
func (t *Team) account(saved time.Duration) {
	t.balance = min(t.balance+saved, credit)
	if t.balance > -credit {
		return
	}
	now := time.Now()
	if last := t.restUntil.Load(); last != nil && now.Sub(*last) < max(t.rest, 4*firstRest) {
		t.rest = min(2*t.rest, longestRest)
	} else {
		t.rest = firstRest
	}
	t.balance = 0
	t.restUntil.Store(new(now.Add(t.rest)))
}

// resting returns how much longer the helpers are to rest.
func (t *Team) resting() time.Duration {
	if until := t.restUntil.Load(); until != nil {
		return time.Until(*until)
	}
	return 0
}

// catchFaults turns this goroutine's reading of a mapped file that has been cut short into a panic.
func catchFaults() { debug.SetPanicOnFault(true) }

func (t *Team) serve(worker int) {
	catchFaults()
	for range t.wake {
		for idle := time.Now(); time.Since(idle) < spinTime && !t.closed.Load(); {
			if rest := t.resting(); rest > 0 {
				time.Sleep(rest)
				idle = time.Now()
			} else if l := t.current.Load(); l != nil && l.next.Load() < l.tasks {
				l.drain(worker)
				idle = time.Now()
			} else if time.Since(idle) > eagerTime {
				yield()
			}
		}
	}
}

// drain runs tasks until none is left, and returns how many.
func (l *loop) drain(worker int) (count int64) {
	for task := l.next.Add(1) - 1; task < l.tasks; task = l.next.Add(1) - 1 {
		l.run(worker, int(task))
		count++
	}
	return count
}

func (l *loop) run(worker, task int) {
	defer l.done.Add(1)
	defer func() {
		if cause := recover(); cause != nil {
			if _, fault := cause.(interface{ Addr() uintptr }); !fault {
				cause = fmt.Sprintf("%v\n%s", cause, debug.Stack())
			}
			l.failure.CompareAndSwap(nil, new(cause))
		}
	}()
	if l.failure.Load() == nil {
		l.body(worker, task)
	}
}
