package conformance

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/riata-solver/riata"
)

// A block lists coefficients, by their place in Path.Coefficients, that are
// penalized through their norm.
type block struct {
	cells   []int
	columns int
	factor  float64 // multiplies lambda
}

func (b block) norm(values []float64) (norm float64) {
	for _, cell := range b.cells {
		norm = math.Hypot(norm, values[cell])
	}
	return norm
}

func (r *reference) makeBlocks() []block {
	type key struct{ group, output int }
	var blocks []block
	place, outputs := map[key]int{}, r.outputs()
	for cell := range r.columns() * outputs {
		j, output := cell/outputs, cell%outputs
		at := key{j, output}
		if r.Groups != nil {
			at.group = r.Groups[j]
		}
		if r.Responses != nil || r.GroupClasses {
			at.output = 0
		}
		if _, known := place[at]; !known {
			place[at] = len(blocks)
			blocks = append(blocks, block{factor: valueFor(r.PenaltyFactors, j, 1)})
		}
		b := &blocks[place[at]]
		b.cells = append(b.cells, cell)
		if output == at.output {
			b.columns++
		}
	}
	return blocks
}

// valueFor reads a setting that is absent, given once, or given for each index.
func valueFor(values []float64, i int, fallback float64) float64 {
	if values == nil {
		return fallback
	}
	return values[min(i, len(values)-1)]
}

func (r *reference) alpha() float64 {
	switch {
	case r.Alpha != nil:
		return *r.Alpha
	case r.Penalty == riata.Ridge:
		return 0
	case r.Penalty == riata.ElasticNet || r.Penalty == riata.SparseGroup:
		return 0.5
	}
	return 1
}

// normPenalty is the penalty on a block whose norm is t.
func (r *reference) normPenalty(b block, lambda float64, t complex128) complex128 {
	lambda *= b.factor
	root := lift(math.Sqrt(float64(b.columns)))
	kink, ridge := lambda*r.alpha(), lift(lambda*(1-r.alpha()))*t*t/2
	switch r.Penalty {
	case riata.SparseGroup:
		return root * lift(lambda-kink) * t
	case riata.Bridge:
		return lift(lambda) * cmplx.Pow(t, lift(r.Gamma))
	case riata.MCP:
		return mcp(t, lift(kink), lift(cmp.Or(r.Gamma, 3))) + ridge
	case riata.SCAD:
		return scad(t, lift(kink), lift(cmp.Or(r.Gamma, 3.7))) + ridge
	}
	return root * (lift(kink)*t + ridge)
}

// cellPenalty multiplies the size of each coefficient of a sparse group.
func (r *reference) cellPenalty(b block, lambda float64) float64 {
	if r.Penalty != riata.SparseGroup {
		return 0
	}
	return lambda * b.factor * r.alpha()
}

func (r *reference) penalty(lambda float64, standardized []float64) (total float64) {
	for _, b := range r.blocks {
		if norm := b.norm(standardized); norm > 0 {
			total += real(r.normPenalty(b, lambda, lift(norm)))
			for _, cell := range b.cells {
				total += r.cellPenalty(b, lambda) * math.Abs(standardized[cell])
			}
		}
	}
	return total
}

func mcp(t, lambda, gamma complex128) complex128 {
	if real(t) < real(gamma*lambda) {
		return lambda*t - t*t/(2*gamma)
	}
	return gamma * lambda * lambda / 2
}

func scad(t, lambda, gamma complex128) complex128 {
	switch {
	case real(t) < real(lambda):
		return lambda * t
	case real(t) < real(gamma*lambda):
		return (2*gamma*lambda*t - t*t - lambda*lambda) / (2 * (gamma - 1))
	}
	return lambda * lambda * (gamma + 1) / 2
}
