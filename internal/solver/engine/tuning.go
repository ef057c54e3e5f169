package engine

// The numbers in this first part trade one kind of work for another. None can
// make a wrong answer, since the certificate judges every result.

// Limits on the work for one lambda.
const (
	// defaultIterations is far more than a problem that can converge needs. The
	// null model and the dual point are smaller problems, and get less.
	defaultIterations, nullIterations, projectionIterations = 200_000, 20_000, 10_000
	// lateProjectionIterations keeps the dual point from overrunning a deadline by much.
	lateProjectionIterations = 100
	// Newton's method needs a handful of steps, so maxSteps only stops a cycle.
	// It gives up after patience steps in a row that neither cut the violation to
	// progressShare nor lower the objective by more than rounding.
	maxSteps, patience, progressShare = 400, 3, 0.9
	// Past 1/ampleDivisor of the user's tolerance, further digits are sought only while
	// each step halves the violation. Where outcomes are separated they come at a crawl.
	ampleDivisor = 10
)

// The way down to a distant lambda.
const (
	// Halving lambda keeps the working set small. A non-convex problem needs
	// shorter steps to stay on its branch of solutions.
	convexRatio, nonConvexRatio = 0.5, 0.85
	// Waypoints need only the right support. Below lastWaypoint times the largest
	// lambda that no longer changes.
	waypointTolerance, lastWaypoint = 1e-3, 1e-6
	// A path is extrapolated by at most largestTrend times its last step, and to
	// second order if the ratio of steps has changed by less than evenShare.
	largestTrend, evenShare = 2, 0.1
	// The grid of a penalty that never selects starts where coefficients are
	// 1/smoothShrinkage of the best step along the gradient.
	smoothShrinkage = 100
)

// Proximal Newton steps.
const (
	// A subproblem aims for 1/targetDivisor of the target, which leaves room for
	// the model's error. It gains at most forcing, as the model is no better: at 300
	// conjugate gradients took a tenth more steps, and saved next to no outer ones.
	targetDivisor, forcing = 2, 100
	// If the certificate fails at the target, that falls by at least retreat.
	retreat = 0.1
	// armijo is the usual share of the promised fall that a step must deliver.
	armijo = 1e-4
	// A line search gives up below shortestStep. With a non-convex penalty the
	// direction need not descend at all, so it gives up sooner.
	shortestStep, shortestNonConvexStep = 1e-4, 0.2
	// dampingFactor multiplies the Hessian after a failed step: three halvings at once. By
	// maxDamping times, a Hessian at the level of rounding has grown to that of the others.
	dampingFactor, maxDamping = 8, 14
	// A step with a new Hessian gains about freshDigits. One that leaves more than
	// stallShare of the violation has stalled, and maxStalls of them renew any Hessian.
	freshDigits, stallShare, maxStalls = 2.5, 0.7, 3
	// The straight rows of a flattening loss get a share of the curvature that would bound
	// them. It falls by softening after a whole step, and rises by stiffening over the length of a short one.
	firstStiffness, leastStiffness, softening, stiffening = 1e-2, 1e-8, 8, 2
	// Coefficients are tried for separating the outcomes once the loss is below this share of the null loss.
	separatingLoss = 0.1
	// maxSecants is more steps than a Hessian worth keeping needs.
	maxSecants = 12
)

// The numbers from here on are levels of rounding. They are part of what the
// certificate means, and docs/accuracy.md states those that a user can notice.

// Tolerances.
const (
	// fullAccuracy asks for all that rounding allows, and nullTolerance for what a
	// sum over the rows surely does.
	fullAccuracy, nullTolerance = 1e-15, 1e-13
	// A gradient's rounding error is at most gradientNoise of the residual's size,
	// and at least leastTarget. A curved loss's residual counts as at least
	// 1/residualRange of its natural size, since eta is rounded too.
	gradientNoise, leastTarget, residualRange = 1e-13, 1e-16, 1000
	// objectiveRounding is the relative error of an objective.
	objectiveRounding = 1e-13
	// A line search forgives predictorRounding of the size of the linear predictor,
	// and lossRoundings such errors in the loss itself.
	predictorRounding, lossRoundings = 4e-15, 8
	// ExactFit is the share of the null loss at which squares of rounding errors are all that is left.
	ExactFit = 1e-24
)

// The certificate.
const (
	// A relative gap divides by at least this share of the null loss. A squared
	// error resolves twice the digits that other losses do.
	squaresFloor, curvedFloor = 1e-12, 1e-6
	// A relative violation is resolved down to this share of the null residual.
	squaresResolution, curvedResolution = 1e-14, 1e-11
	// An objective within trivialShare of the tolerance is its own gap.
	trivialShare = 1e-3
	// Up to projectionSteps aim for projectionLevel, safely below workset.OrthogonalLevel.
	projectionLevel, projectionSteps = 2e-13, 4
	// normMargin covers the rounding of a computed norm.
	normMargin = 1 + 1e-9
)
