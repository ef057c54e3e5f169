package subproblem

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// projectedCG minimizes the model plus elastic nets by nonlinear conjugate
// gradients on the shortest subgradient. A coefficient that would cross a kink
// stops there, and the iteration goes on without a restart. It reads the data only
// through products with a float32 copy of the columns, so every step uses all
// cores and serves all outputs.
type projectedCG struct {
	*data
	packed    *matrix.Packed
	live      liveSet
	scales    curvatureScales
	deflation deflation
	// The versions of the working set that the live set and the preconditioner were made for, or 0.
	selected, prepared int

	point, g []float64 // over the working set
	// Over the live set: the descent after preconditioning, that of the step
	// before, and the change in the gradient.
	scaled, earlier, product []float64
	// Stacked: X times a step, and the Hessian times that.
	image, curved, clippedImage, clippedCurved []float64
	blocks                                     []int
}

// affordable reports whether there is memory for the copy.
func (c *projectedCG) affordable() bool {
	if c.packed == nil {
		c.packed = c.x.NewPacked(c.outputs)
	}
	return c.packed.Affordable(c.set.Columns, c.set.Entries())
}

// solve returns a better point than the set's, and whether it got as far as it aimed to.
func (c *projectedCG) solve(r Request, target float64) (point []float64, reached bool) {
	for _, v := range []*[]float64{&c.image, &c.curved, &c.clippedImage, &c.clippedCurved} {
		*v = vector.Sized(*v, len(r.Residual))
	}
	c.point, c.g = append(c.point[:0], c.set.B...), append(c.g[:0], c.set.G...)
	if len(r.Guess.Step) > 0 {
		c.followGuess(r.Guess.Step)
	}
	c.prepare()
	reached = c.iterate(target)
	c.live.scatter(c.point, c.g)
	return c.point, reached
}

// choose makes the listed blocks live, unless those that are include them and few more.
func (c *projectedCG) choose(blocks []int, current bool) (changed bool) {
	l := &c.live
	changed = !current || float64(len(l.blocks)) > spareLive*float64(len(blocks)) || !isSubsequence(blocks, l.blocks)
	if changed {
		l.setBlocks(c.set, blocks)
		c.packed.Select(c.set.Columns, l.positions)
		for _, v := range []*[]float64{&c.scaled, &c.earlier, &c.product} {
			*v = vector.Sized(*v, len(l.x))
		}
	}
	l.gather(c.point, c.g)
	return changed
}

func isSubsequence(some, all []int) bool {
	for _, k := range all {
		if len(some) > 0 && some[0] == k {
			some = some[1:]
		}
	}
	return len(some) == 0
}

// prepare chooses the live set. The preconditioner lasts as long as that does.
func (c *projectedCG) prepare() {
	current := c.selected == c.set.Version()
	c.blocks = chooseBlocks(c.blocks[:0], c.set, c.point, c.g)
	changed := c.choose(c.blocks, current)
	c.selected = c.set.Version()
	if !changed && c.prepared == c.selected {
		return
	}
	c.scales.update(c.data, c.prepared != c.selected)
	c.prepared = c.selected
	c.deflation.update(c.live.positions, c.packed.Cost())
	c.live.setCurvatures(func(i int) float64 { return c.scales.values[i] * c.deflation.rest(i, len(c.live.groups) > 0) }, c.stackedRows())
	c.deflation.prepare(&c.live)
}

// followGuess searches along a guessed step of the non-zero coefficients. That
// updates the gradient of the whole working set.
func (c *projectedCG) followGuess(step []float64) {
	if !c.budget.Take(effort.ActiveSetSteps) {
		return
	}
	c.blocks = c.blocks[:0]
	for _, scalar := range []bool{true, false} {
		for k := range c.set.Blocks {
			if c.set.Blocks[k].Scalar() == scalar {
				c.blocks = append(c.blocks, k)
			}
		}
	}
	c.choose(c.blocks, false)
	c.selected, c.prepared = c.set.Version(), 0
	l := &c.live
	l.descend()
	for k, i := range l.positions {
		if i < len(step) && l.x[k] != 0 && l.descent[k] != 0 {
			l.direction[k] = step[i]
		}
	}
	c.step(1)
	l.scatter(c.point, c.g)
}

func (c *projectedCG) iterate(target float64) (reached bool) {
	l, alignment := &c.live, 0.0
	for steps := 0; ; steps++ {
		worst := l.descend()
		if steps == 0 {
			target = max(target, packedReduction*worst)
		}
		if worst <= target {
			return vector.Finite(kernel.Sum(l.g))
		}
		if steps == maxConjugateSteps || !c.budget.Take(effort.ConjugateSteps) {
			return false
		}
		c.scaled, c.earlier = c.earlier, c.scaled
		c.precondition()
		// Polak and Ribière's rule restarts by itself when the active set has changed much.
		previous, share := alignment, 0.0
		alignment = kernel.Dot(l.descent, c.scaled)
		if previous > 0 {
			share = max(0, alignment-kernel.Dot(l.descent, c.earlier)) / previous
		}
		kernel.Blend(l.direction, c.scaled, l.direction, 1, share, 0)
		if !c.step(math.Inf(1)) {
			if share == 0 {
				return false
			}
			alignment = 0
		}
	}
}

// precondition sets scaled from the descent.
func (c *projectedCG) precondition() {
	l := &c.live
	if c.deflation.rank == 0 {
		l.scale(l.descent, c.scaled)
		return
	}
	c.deflation.before(l.descent, c.scaled)
	l.restrict(c.scaled)
	l.scale(c.scaled, c.scaled)
	c.deflation.after(c.scaled)
	l.restrict(c.scaled)
}

// curve sets curved to the Hessian times image, and returns their product.
func (c *projectedCG) curve(image, curved []float64) float64 {
	copy(curved, image)
	c.hessian.Apply(curved)
	return kernel.Dot(image, curved)
}

// step moves along the direction by at most longest, and reports whether that lowered the objective.
func (c *projectedCG) step(longest float64) bool {
	l := &c.live
	rate := kernel.Dot(l.descent, l.direction)
	if !(rate > 0) {
		return false
	}
	c.packed.Combine(l.direction, c.image)
	curvature := c.curve(c.image, c.curved)
	length := min(longest, rate/(curvature+l.penaltyCurvature()))
	for range maxHalvings {
		change, clipped := l.move(length)
		curved, scale, quadratic := c.curved, length, length*length*curvature
		if clipped { // few columns take part in this product
			c.packed.Combine(l.overshoot, c.clippedImage)
			kernel.Axpy(length, c.image, c.clippedImage)
			curved, scale, quadratic = c.clippedCurved, 1, c.curve(c.clippedImage, c.clippedCurved)
		}
		if change+quadratic/2 <= -armijo*length*rate {
			c.packed.Dots(curved, c.product)
			kernel.Axpy(-scale, c.product, l.g)
			l.accept(clipped)
			return true
		}
		length /= 2
	}
	return false
}
