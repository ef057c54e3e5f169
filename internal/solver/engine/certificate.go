package engine

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine/screen"
)

// A certifier judges the iterate on the working set, from its residual and
// gradient. The verdict holds for the whole problem once screening finds no
// violator at the dual point.
type certifier struct {
	at        *iterate
	tolerance float64
	projector projector

	// projected, if not nil, is the dual point for the iterate of that version:
	// the residual made orthogonal to the unpenalized columns. Otherwise the
	// residual itself is. changes counts those of projected.
	projected        []float64
	version, changes int

	// u is X'theta on the working set, or a bound on it.
	u []float64
	// Scratch.
	scaled, scaledU []float64
	orthogonal      []int
}

func (c *certifier) isProjected() bool { return c.projected != nil && c.version == c.at.version }

func (c *certifier) setProjected(theta []float64) {
	c.projected, c.version = theta, c.at.version
	c.changes++
}

func (c *certifier) useResidual() { c.setProjected(nil) }

func (c *certifier) dual() screen.Dual {
	dual := screen.Dual{Theta: c.at.residual, Version: c.at.version + c.changes, Scale: c.at.nullSize}
	if c.isProjected() {
		dual.Theta = c.projected
	}
	return dual
}

func (c *certifier) denominator(objective float64) float64 {
	return GapDenominator(objective, c.at.Loss, c.at.nullLoss, c.at.nullSize)
}

// GapDenominator keeps a relative gap meaningful when the fit is nearly exact. nullSize
// is the size of the residual with the intercepts alone.
func GapDenominator(objective float64, loss family.Loss, nullLoss, nullSize float64) float64 {
	ordinary := 1.0 // what an ordinary change in the linear predictor costs
	switch loss := loss.(type) {
	case family.Squares:
		return max(objective, squaresFloor*nullLoss)
	case family.Flattening:
		ordinary = loss.Unit() * nullSize
	}
	return max(objective, curvedFloor*min(nullLoss, ordinary))
}

// gradientScale is what violations are relative to: the size of the residual,
// unless that is so small that the tolerance would ask for less than rounding.
func (c *certifier) gradientScale() float64 {
	resolution := curvedResolution
	if c.at.Quadratic() {
		resolution = squaresResolution
	}
	return min(c.at.nullSize, max(c.at.residualSize, c.at.roundingScale()*min(1, resolution/c.tolerance)))
}

// target returns caution times the violation at which the certificate should
// meet tolerance, or else the level of rounding.
func (c *certifier) target(tolerance, objective, caution float64) float64 {
	target := tolerance * c.gradientScale()
	if c.at.HasDual() && c.at.Selects() { // a lasso's gap is about the violation times the size of the coefficients
		target = min(target, tolerance*c.denominator(objective)/c.at.set.Magnitude())
	}
	return max(caution*target, leastTarget*c.at.roundingScale())
}

// certify returns the relative duality gap, or else the relative violation.
func (c *certifier) certify() float64 {
	if !c.at.HasDual() {
		return c.at.set.Violation() / c.gradientScale()
	}
	objective := c.at.objective()
	gap, denominator := objective, c.denominator(objective) // the gap at the dual point 0, which is always feasible
	if gap > trivialShare*c.tolerance*denominator {
		if better := c.dualityGap(c.tolerance * denominator); better < gap {
			gap = max(better, 0)
		}
	}
	reach := c.at.nullSize + c.at.set.Magnitude()
	return (gap + c.at.Uncertainty*reach*reach) / denominator
}

// dualityGap returns primal - dual at a multiple of the dual point theta, as the
// sum of the Fenchel-Young gaps of the loss and of each term. None is negative,
// so nothing cancels. It settles for the bound from widenGradient if that is below enough.
func (c *certifier) dualityGap(enough float64) float64 {
	set := &c.at.set
	c.u, c.orthogonal = append(c.u[:0], set.G...), c.orthogonal[:0]
	c.scaled = vector.Sized(c.scaled, len(c.at.residual))
	for k := range set.Blocks {
		if b := &set.Blocks[k]; b.Free(set.B, c.at.residualSize, c.tolerance) && !b.AtLimit(set.B[b.Lo]) {
			c.orthogonal = append(c.orthogonal, k)
		}
	}
	if len(c.orthogonal) == 0 {
		if c.isProjected() {
			c.useResidual()
		}
		return c.leastGap(0)
	}
	theta, orthogonal := c.projector.project(c.orthogonal)
	c.setProjected(theta)
	if orthogonal && c.at.Lower == nil {
		if gap := c.leastGap(c.widenGradient()); gap <= enough {
			return gap
		}
	}
	c.at.X.Dots(set.Columns, theta, c.u)
	return c.leastGap(0)
}

// widenGradient bounds X'theta without a pass over X. An entry differs from the
// gradient by at most its column's norm times the size of theta - residual, so it
// sets u that much further from 0. It returns b'u - b'X'theta, since X b is eta.
func (c *certifier) widenGradient() (excess float64) {
	x, set := c.at.X, &c.at.set
	kernel.Blend(c.scaled, c.projected, c.at.residual, 1, -1, 0)
	reach := x.Size(c.scaled) * normMargin
	for i, g := range set.G {
		c.u[i] = g + math.Copysign(reach*x.Norm(c.at.layout.ColumnOf(set.Coordinates[i])), g)
	}
	for _, k := range c.orthogonal {
		clear(c.u[set.Blocks[k].Lo:set.Blocks[k].Hi])
	}
	for i, b := range set.B {
		excess += b * (c.u[i] - set.G[i])
	}
	return excess - kernel.Dot(c.at.eta, c.scaled)
}

// leastGap tries theta itself and its largest feasible multiple. The conjugates
// are taken at u, and b'u exceeds b'X'theta by excess.
func (c *certifier) leastGap(excess float64) float64 {
	feasible, inDomain := c.at.set.Feasible(c.u, c.at.residualSize, c.tolerance), 1.0
	if loss, flattens := c.at.Loss.(family.Flattening); flattens {
		inDomain = loss.Feasible(c.dual().Theta)
	}
	gap := c.gapAt(inDomain) + inDomain*excess
	if feasible < inDomain {
		gap = min(gap, c.gapAt(feasible)+feasible*excess)
	}
	return gap
}

// gapAt returns the gap at scale theta, taking u for X'theta on the working set.
func (c *certifier) gapAt(scale float64) (gap float64) {
	c.scaledU = vector.Sized(c.scaledU, len(c.u))
	kernel.Affine(c.scaledU, c.u, 0, scale)
	if gap = c.at.set.FenchelGap(c.scaledU); math.IsInf(gap, 1) {
		return gap
	}
	if loss, bounded := c.at.Loss.(family.Bounded); bounded {
		var step []float64
		if c.isProjected() && len(c.projector.step) > 0 {
			step = c.projector.step
		}
		return gap + loss.GapBound(c.at.loss, scale, step)
	}
	kernel.Affine(c.scaled, c.dual().Theta, 0, scale)
	return gap + c.at.Loss.(family.Dual).Gap(c.at.residual, c.scaled)
}
