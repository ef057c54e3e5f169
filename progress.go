package riata

import "sync"

// A progress counts solved lambdas for Options.Progress.
type progress struct {
	report      func(done, total int)
	mutex       sync.Mutex
	done, total int
}

func (p *progress) advance(count int) {
	if p.report == nil || count == 0 {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done += count
	p.report(p.done, p.total)
}
