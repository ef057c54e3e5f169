package selection

import "sync"

// A Meter counts finished work, such as solved lambdas, from any goroutine.
type Meter struct {
	Report func(done, total int) // may be nil
	Total  int

	mutex sync.Mutex
	done  int
}

// Advance adds to the count, and reports it.
func (m *Meter) Advance(count int) {
	if m.Report == nil || count <= 0 {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += count
	m.Report(m.done, m.Total)
}

// Finish counts the work that was left out as done. It must follow all other calls.
func (m *Meter) Finish() { m.Advance(m.Total - m.done) }

// Part returns the callback of one path, which is worth size however many lambdas it turns out to have.
func (m *Meter) Part(size int) func(done, total int) {
	reached := 0
	return func(done, total int) {
		now := max(reached, size*done/total) // a fit that falls back on the rows starts again
		m.Advance(now - reached)
		reached = now
	}
}
