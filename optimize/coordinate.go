package optimize

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// CoordinateDescent minimizes over one coordinate, or block of coordinates, at
// a time. An iteration is a sweep over all blocks, and the residual is the
// largest move in the last sweep.
//
// It reaches the minimum of a smooth convex function plus convex terms that each
// involve one block (Tseng 2001). At a kink that ties blocks together, such as
// |x - y|, it can converge to a point that is no minimum, and cannot tell.
type CoordinateDescent struct {
	// Func returns the value at x. Outside its domain it may return +Inf or NaN.
	Func func(x []float64) float64
	// Blocks lists the coordinates of each block; any that is in none stays
	// fixed. By default block j is coordinate j.
	Blocks [][]int
	// Update sets one block of x to its minimizer given the rest. By default that
	// is found by golden-section searches along the block's coordinates, which
	// locate a smooth minimum to about 8 digits and need kinks to involve one
	// coordinate each.
	Update func(x []float64, block int)
	// Shuffle takes the blocks in a new order each sweep, drawn from Seed.
	Shuffle bool
	Seed    uint64
}

// Minimize is as for [LBFGS.Minimize].
func (m CoordinateDescent) Minimize(ctx context.Context, start []float64, options Options) (Result, error) {
	if err := m.check(start, options); err != nil {
		return Result{}, err
	}
	if len(m.Blocks) == 0 {
		m.Blocks = slices.Collect(slices.Chunk(vector.Indices(len(start)), 1))
	}
	if m.Update == nil {
		m.Update = m.searchBlock
	}
	options.Tolerance = cmp.Or(options.Tolerance, defaultTolerance)
	order, random := vector.Indices(len(m.Blocks)), rand.New(rand.NewPCG(m.Seed, 0))
	r, next := Result{X: slices.Clone(start), Residual: math.Inf(1)}, slices.Clone(start)
	r.Value = m.Func(r.X)
	sweep := func() bool {
		if m.Shuffle {
			random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		for _, block := range order {
			if ctx.Err() != nil {
				return false
			}
			m.Update(next, block)
		}
		value := m.Func(next)
		if !vector.Finite(value) || !(vector.MaxAbs(next) < horizon) {
			return false
		}
		vector.AddScaled(r.X, r.X, -1, next)
		r.Value, r.Residual = value, vector.MaxAbs(r.X)
		copy(r.X, next)
		return true
	}
	return options.run(ctx, sweep, func() Result { return r })
}

func (m CoordinateDescent) check(start []float64, options Options) error {
	if m.Func == nil {
		return missing(setting.Func)
	}
	for b, block := range m.Blocks {
		for _, j := range block {
			if j < 0 || j >= len(start) {
				return message.BadOption(setting.Blocks, "block %d lists coordinate %d, but there are %d", b, j, len(start))
			}
		}
	}
	return options.check(start)
}

// searchBlock cycles over a block's coordinates until they settle.
func (m CoordinateDescent) searchBlock(x []float64, block int) {
	const maxCycles = 20
	for range maxCycles {
		moved := false
		for _, j := range m.Blocks[block] {
			old := x[j]
			x[j] = minimizeLine(func(t float64) float64 {
				x[j] = t
				return m.Func(x)
			}, old)
			moved = moved || x[j] != old
		}
		if !moved || len(m.Blocks[block]) == 1 {
			return
		}
	}
}
