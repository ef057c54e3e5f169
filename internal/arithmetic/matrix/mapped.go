package matrix

import (
	"sync/atomic"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A mapped matrix may be far larger than memory. So its copies are few, and
// the folds of a cross-validation share each pass over it.

// A backing is the file behind a mapped matrix.
type backing struct {
	owner         any // whose life keeps the mapping
	passes, bytes atomic.Int64
}

const (
	// mappedCopyBytes limits the sketch of a mapped matrix, and its cache of decoded columns.
	mappedCopyBytes = 128 << 20
	// A pass goes by stripes of columns of about stripeBytes, which stay in the cache while each fold takes its turn.
	stripeBytes = 16 << 20
	// convoyFolds run at once, each with a solver's memory.
	convoyFolds = 12
)

// Mapped returns the same matrix, marked as lying in a file that stays mapped for as long as owner is reachable.
func (m *Matrix) Mapped(owner any) *Matrix {
	mapped := *m
	mapped.file = &backing{owner: owner}
	return &mapped
}

// Traffic returns how many whole passes have been made over a mapped matrix, and the bytes of
// those and of the partial ones. The working set, which stays in the cache, is not counted.
func (m *Matrix) Traffic() (passes, bytes int64, mapped bool) {
	if m.file == nil {
		return 0, 0, false
	}
	return m.file.passes.Load(), m.file.bytes.Load(), true
}

// EachFold calls work for each of count folds, side by side, with a team of its own.
// Meanwhile nothing else may use the source.
func (s *Source) EachFold(team *parallel.Team, count int, work func(team *parallel.Team, fold int)) {
	run := func(fold int) {
		own := parallel.NewTeam(max(1, team.Size()/count))
		defer own.Close()
		work(own, fold)
	}
	if s == nil || s.file == nil || s.sketch != nil {
		team.For(count, func(_, fold int) { run(fold) })
		return
	}
	s.convoy = parallel.NewConvoy(team)
	defer func() { s.convoy = nil }()
	for first, most := 0, max(convoyFolds, team.Size()); first < count; first += most {
		s.convoy.Run(min(most, count-first), func(k int) { run(first + k) })
	}
}

// sweep makes a pass over all columns, in ranges. visit may run on another goroutine, while this one waits.
func (s *Source) sweep(visit func(lo, hi int)) {
	if s.file == nil {
		visit(0, s.cols)
		return
	}
	const leastWidth = 512 // so that a stripe of a row-major matrix has whole pages
	width := max(leastWidth, stripeBytes/max(1, s.bytes/s.cols))
	if s.convoy == nil {
		visit(0, s.cols)
	} else if !s.convoy.Pass((s.cols+width-1)/width, func(stripe int) { visit(stripe*width, min(s.cols, (stripe+1)*width)) }) {
		return
	}
	s.file.passes.Add(1)
	s.countRead(s.cols)
}

func (s *Source) countRead(columns int) {
	if s.file != nil {
		s.file.bytes.Add(int64(columns) * int64(s.bytes/s.cols))
	}
}
