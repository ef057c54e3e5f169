package complete

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// sweep calls body on ranges of lines that cover a side, in parallel.
func (p *problem) sweep(side int, body func(worker, lo, hi int)) {
	cuts := p.axes[side].cuts
	p.team.For(len(cuts)-1, func(worker, task int) { body(worker, cuts[task], cuts[task+1]) })
}

// sums are totals gathered in one sweep.
type sums [4]float64

// total is a sweep that adds up what body returns, in a fixed order.
func (p *problem) total(side int, body func(worker, lo, hi int) sums) (total sums) {
	cuts := p.axes[side].cuts
	parts := make([]sums, len(cuts)-1)
	p.team.For(len(parts), func(worker, task int) { parts[task] = body(worker, cuts[task], cuts[task+1]) })
	for _, part := range parts {
		total.add(part)
	}
	return total
}

func (s *sums) add(part sums) {
	for k, v := range part {
		s[k] += v
	}
}

// mirror copies the residual from the long axis to the short one.
func (p *problem) mirror() {
	from, to := p.axes[long].residual, p.axes[short].residual
	p.team.Chunks(len(to), 1<<13, func(_, lo, hi int) {
		for k, source := range p.source[lo:hi] {
			to[lo+k] = from[source]
		}
	})
}

// apply sets out, on the given side, to the residual matrix times v.
func (p *problem) apply(side int, v, out []float64) {
	a := &p.axes[side]
	p.sweep(side, func(_, lo, hi int) {
		kernel.SparseDots(a.start[lo:hi+1], a.other, a.residual, v, out[lo:hi])
	})
}

// lineSums returns the sum of the residual in each line of a side.
func (p *problem) lineSums(side int) []float64 {
	a := &p.axes[side]
	out := make([]float64, a.lines())
	for i := range out {
		out[i] = kernel.Sum(a.residual[a.start[i]:a.start[i+1]])
	}
	return out
}
