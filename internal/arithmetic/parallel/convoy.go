package parallel

import "sync"

// A Convoy runs several jobs at once, and has them make their passes over the same data
// together, so that one reading serves all. No more of them compute than a team has workers.
type Convoy struct {
	team  *Team
	turns chan struct{}

	mutex   sync.Mutex
	members int
	waiting []*rider
}

// A rider is a job that waits for the next pass.
type rider struct {
	stages  int
	visit   func(stage int)
	done    chan struct{}
	failure any
}

// NewConvoy returns one whose passes run on the team.
func NewConvoy(team *Team) *Convoy {
	return &Convoy{team: team, turns: make(chan struct{}, team.Size())}
}

// Run calls job for each number below count, each on its own goroutine, and waits for all.
// A panic in one is raised again on the caller.
func (c *Convoy) Run(count int, job func(k int)) {
	c.members = count
	jobs := &loop{body: func(_, k int) { job(k) }}
	var all sync.WaitGroup
	for k := range count {
		all.Go(func() {
			catchFaults()
			c.turns <- struct{}{}
			jobs.run(0, k)
			<-c.turns
			c.change(func() { c.members-- })
		})
	}
	all.Wait()
	if failure := jobs.failure.Load(); failure != nil {
		panic(*failure)
	}
}

// Pass is for a job. Once every other is waiting too or has ended, it calls visit for
// each stage in order, and no job's visit begins a stage before all have ended the last.
// It reports whether this job is the one that should count the pass.
func (c *Convoy) Pass(stages int, visit func(stage int)) (first bool) {
	r := &rider{stages: stages, visit: visit, done: make(chan struct{})}
	<-c.turns
	c.change(func() { first, c.waiting = len(c.waiting) == 0, append(c.waiting, r) })
	<-r.done
	c.turns <- struct{}{}
	if r.failure != nil {
		panic(r.failure)
	}
	return first
}

// change alters who is waiting, and makes the pass if that is now everyone.
func (c *Convoy) change(alter func()) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if alter(); len(c.waiting) == 0 || len(c.waiting) < c.members {
		return
	}
	riders := c.waiting
	c.waiting = nil
	defer func() {
		failure := recover()
		for _, r := range riders {
			r.failure = failure
			close(r.done)
		}
	}()
	for stage := range riders[0].stages {
		c.team.For(len(riders), func(_, k int) { riders[k].visit(stage) })
	}
}
