package main

import (
	"context"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// An interceptColumn, unless it is 0, makes the intercept the penalized coefficient
// of one more column with that value, as it is in liblinear.
type interceptColumn float64

// widen adds the column to x.
func (value interceptColumn) widen(x *design.Matrix) (*design.Matrix, error) {
	if value == 0 {
		return x, nil
	}
	wide, err := (*matrix.Matrix)(x).WithConstant(float64(value))
	return (*design.Matrix)(wide), err
}

// fitPath fits data whose matrix has been widened, and returns a path without the column.
func (value interceptColumn) fitPath(ctx context.Context, data riata.Data, options riata.Options) (*riata.Path, error) {
	if value == 0 {
		return riata.FitPath(ctx, data, options)
	}
	options.NoIntercept = true
	if start := options.WarmStart; start != nil {
		_, cols := data.X.Dims()
		moved := riata.Solution{Intercept: make([]float64, len(start.Intercept)),
			Index: append(slices.Clone(start.Index), cols-1), Value: slices.Clone(start.Value)}
		for _, intercept := range start.Intercept {
			moved.Value = append(moved.Value, intercept/float64(value))
		}
		options.WarmStart = &moved
	}
	path, err := riata.FitPath(ctx, data, options)
	if err != nil {
		return nil, err
	}
	path.Features--
	path.NoIntercept, path.Deviations = false, path.Deviations[:path.Features]
	for k := range path.Solutions {
		s := &path.Solutions[k]
		if at, used := slices.BinarySearch(s.Index, path.Features); used {
			for output, coefficient := range s.Value[at*path.Outputs:] {
				s.Intercept[output] = coefficient * float64(value)
			}
			s.Index, s.Value = s.Index[:at], s.Value[:at*path.Outputs]
		}
	}
	return path, nil
}
