package engine

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/penalty"
)

func (s *Solver) findLambdaMax() float64 {
	if s.screen.Outsiders() == 0 || s.at.loss <= ExactFit*s.at.nullLoss {
		return 0
	}
	s.certifier.useResidual()
	if s.problem.Selects() {
		return s.screen.LambdaMax(s.certifier.dual())
	}
	return s.smoothLambdaMax()
}

// smoothLambdaMax returns the lambda that shrinks the coefficients to a small
// part of the best step along the gradient.
func (s *Solver) smoothLambdaMax() float64 {
	blocks, g := s.screen.Gradients(s.certifier.dual())
	coordinates, columns, ends := s.at.layout.Fetch(blocks)
	direction := make([]float64, len(columns))
	var descent, largest float64
	lo := 0
	for k, id := range blocks {
		for i := lo; i < ends[k]; i++ {
			direction[i] = g[coordinates[i]] / s.at.layout.Factor(id)
			descent += g[coordinates[i]] * direction[i]
		}
		largest, lo = max(largest, penalty.Norm(direction[lo:ends[k]])), ends[k]
	}
	if descent == 0 {
		return 0
	}
	change := make([]float64, len(s.at.eta))
	s.problem.X.Combine(columns, direction, change)
	curved := slices.Clone(change)
	s.at.hessian().Apply(curved)
	return s.problem.SmoothLambdaMax(largest, descent/kernel.Dot(change, curved))
}

// SmoothLambdaMax is the top of the grid for a penalty that never selects, given the largest block
// of the gradient over its factor, and the best length of a step along that.
func (p *Problem) SmoothLambdaMax(largest, length float64) float64 {
	slope, _ := p.Penalty.Derivatives(largest*length/smoothShrinkage, 1)
	return largest / slope
}
