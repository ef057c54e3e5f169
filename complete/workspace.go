package complete

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// offsetSlots come first in each line of a factor. They hold (a_i, 1) on the
// long side and (1, b_j) on the short, so that one dot product predicts a cell.
const offsetSlots = 2

// A workspace is the memory that the steps of a solver reuse.
type workspace struct {
	factor    [2]panel // A and B
	direction [2]panel
	scaled    [2]panel // the preconditioned negative gradient
	inverse   [2]panel // of the Hessian's diagonal; 0 freezes a slot
	penalty   [2][]float64
	// A step of length t adds t linear + t^2 quadratic to the fitted cells. Linear
	// borrows the short axis's residual, which mirror then restores.
	linear, quadratic []float64
	// Each worker has its own scratch.
	gathered  [][][]float64
	gradients []panel
}

// pack sets the factors from the estimate.
func (s *solver) pack() {
	w := &s.work
	if w.gathered == nil {
		w.gathered, w.gradients = make([][][]float64, s.team.Size()), make([]panel, s.team.Size())
		w.linear, w.quadratic = s.axes[short].residual, make([]float64, len(s.value))
	}
	scales := slices.Repeat([]float64{1}, offsetSlots)
	for _, sigma := range s.sigma {
		scales = append(scales, math.Sqrt(sigma))
	}
	for side, offsets := range s.offsets {
		columns := make([][]float64, offsetSlots, len(scales))
		columns[side], columns[1-side] = offsets, slices.Repeat([]float64{1}, len(offsets))
		w.factor[side].reset(len(offsets), len(scales))
		w.factor[side].fill(s.team, append(columns, s.vectors[side]...), scales)
	}
}

// refresh sets the residual from the estimate.
func (s *solver) refresh() {
	w, a := &s.work, &s.axes[long]
	s.pack()
	s.sweep(long, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			kernel.Dots(s.partners(long, i, &w.factor, worker), 0, w.factor[long].line(i), a.residual[a.start[i]:a.start[i+1]])
		}
		vector.SubtractFrom(a.residual[a.start[lo]:a.start[hi]], s.value[a.start[lo]:])
	})
	s.mirror()
}

// partners returns, for each cell in line i of a side, the cell's line in the
// panel of the other side.
func (s *solver) partners(side, i int, panels *[2]panel, worker int) [][]float64 {
	a := &s.axes[side]
	return panels[1-side].gather(a.other[a.start[i]:a.start[i+1]], &s.work.gathered[worker])
}

// accumulate adds line i of the residual matrix, times the panel of the other
// side, to out.
func (s *solver) accumulate(side, i int, panels *[2]panel, worker int, out []float64) {
	a := &s.axes[side]
	kernel.Combine(s.partners(side, i, panels, worker), 0, a.residual[a.start[i]:a.start[i+1]], out)
}
