package complete

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
)

// maxDenseCells limits the matrices that SoftImpute will form.
const maxDenseCells = 1 << 27

// softImpute is proximal gradient with step 1 (Mazumder, Hastie and Tibshirani
// 2010), alternated with exact updates of the offsets.
func (s *solver) softImpute(ctx context.Context, lambda, tolerance float64) (result outcome, err error) {
	if cells := s.axes[long].lines() * s.axes[short].lines(); cells > maxDenseCells {
		return result, fmt.Errorf("the %s solver forms all %d cells and is limited to %d: use %s", SoftImpute, cells, maxDenseCells, Auto)
	}
	const certifyEvery = 10
	filled := zeros(s.axes[short].lines(), s.axes[long].lines())
	var watch stallWatch
	for ; ctx.Err() == nil; result.iterations++ {
		last := result.iterations == s.options.MaxIterations
		if last || result.iterations%certifyEvery == 0 {
			if watch.finished(&result, s.certify(ctx, lambda, tolerance), tolerance) || last {
				break
			}
		}
		s.impute(filled)
		s.threshold(filled, lambda)
		if s.centred {
			s.refitOffsets(long)
			s.refitOffsets(short)
		}
	}
	return result, ctx.Err()
}

// impute sets filled to X plus the residual: the data where they are observed,
// less the offsets, and X elsewhere.
func (s *solver) impute(filled [][]float64) {
	a, weights := &s.axes[short], zeros(len(filled), len(s.sigma))
	for j, column := range filled {
		clear(column)
		for k := a.start[j]; k < a.start[j+1]; k++ {
			column[a.other[k]] = a.residual[k]
		}
		for k, sigma := range s.sigma {
			weights[j][k] = sigma * s.vectors[short][k][j]
		}
	}
	addProduct(s.team, s.vectors[long], weights, filled)
}

// threshold sets X to filled with its singular values reduced by lambda.
func (s *solver) threshold(filled [][]float64, lambda float64) {
	values, vectors := linalg.Eigen(s.team, gram(s.team, filled))
	s.sigma = nil
	for k := 0; k < min(len(values), s.options.MaxRank) && math.Sqrt(values[k]) > max(lambda, 1e-7*math.Sqrt(values[0])); k++ {
		s.sigma = append(s.sigma, math.Sqrt(values[k])-lambda)
	}
	s.vectors[short] = vectors[:len(s.sigma)]
	s.vectors[long] = product(s.team, filled, s.vectors[short])
	for _, u := range s.vectors[long] {
		toUnit(u)
	}
	s.refresh()
}

// refitOffsets minimizes the objective over the offsets of one side.
func (s *solver) refitOffsets(side int) {
	a, offsets := &s.axes[side], slices.Clone(s.offsets[side])
	descent := s.lineSums(side)
	kernel.Axpy(-s.options.OffsetPenalty, offsets, descent)
	for i := range offsets {
		offsets[i] += descent[i] / (float64(a.start[i+1]-a.start[i]) + s.options.OffsetPenalty)
	}
	s.offsets[side] = offsets
	s.refresh()
}
