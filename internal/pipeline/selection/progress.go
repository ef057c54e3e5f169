package selection

import "sync"

// A progress counts solved lambdas, from any goroutine.
type progress struct {
	report      func(done, total int) // may be nil
	mutex       sync.Mutex
	done, total int
}

func (p *progress) advance(count int) {
	if p.report == nil || count <= 0 {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done += count
	p.report(p.done, p.total)
}

// part returns the callback of one path, which is worth size however many lambdas it turns out to have.
func (p *progress) part(size int) func(done, total int) {
	reached := 0
	return func(done, total int) {
		p.advance(size*done/total - reached)
		reached = size * done / total
	}
}
