package subproblem

// None of these can make a wrong answer, since the driver judges every proposal
// by the true loss. Costs are in cost.go.

// The choice of method.
const (
	// A Gram matrix may have smallGram columns (40 MB) whatever the data, or as
	// many as keep it to 1/gramShareDivisor of the data's cells. It goes on to
	// largestGram (1.2 GB) only where descent takes hopelessPasses.
	smallGram, gramShareDivisor, largestGram = 2200, 8, 12000
	hopelessPasses                           = 25 * usualPasses
	// A lone factor needs no more columns than rows, or it is singular. The set
	// may be larger by 1/spareDivisor, since it holds zeros too.
	spareDivisor = 8
	// A factor stays until it costs keepRatio times the alternative, or catching up
	// costs catchUpSolves solves. The margin stops the choice from flapping.
	keepRatio, catchUpSolves = 1.5, 30
	// Beyond cacheCells (16 MiB) the set is read from main memory, where a Gram
	// matrix gains fullBatch columns, one register tile, as fast as one.
	cacheCells, fullBatch = 2 << 20, 12
	// An old Hessian is rescaled only within rescaleRange of its size: further off,
	// its shape is wrong too. A mismatch of 1 wastes about stepsPerMismatch steps.
	rescaleRange, stepsPerMismatch = 10, 4
)

// Stopping.
const (
	// An exact factor makes the last digits free, so it goes to exactNoise times
	// the noise. Iteration on penalized columns can still gain down to
	// 1/floorDivisor of it, since the noise is a worst case.
	exactNoise, floorDivisor = 10, 50
	// The active-set method gives way to the driver after this many sweeps in
	// place of failed Newton steps, and coordinate descent after maxSweeps.
	maxFailures, maxSweeps = 3, 30
	// Sweeps that gain less than slowSweep give way to Newton steps. Those stop at
	// newtonReduction, after which the active set is likely to have changed.
	slowSweep, newtonReduction = 3, 0.05
	// A sweep skips blocks within 1/skipDivisor of the target.
	skipDivisor = 4
	// Coefficients released at once: leastRelease and 1/releaseDivisor of the active
	// set. Many more would mostly be pinned again.
	leastRelease, releaseDivisor = 8, 4
)

// The search along a direction.
const (
	// armijo is the usual share of the promised fall that a step must deliver.
	armijo = 1e-4
	// A search halves its step at most maxHalvings times, and tries crossingTrials
	// steps past the edge of the active set, or none if that is nearer than nearEdge.
	maxHalvings, crossingTrials, nearEdge = 24, 3, 1e-4
)

// Conjugate gradients.
const (
	// maxConjugateSteps bounds one linear solve; the caller may go on with another.
	maxConjugateSteps = 2000
	// Iterating is worth a try, in place of a new factor, if that would pay for
	// groupTrialSteps with a diagonal preconditioner, or staleTrialSteps with an old factor.
	groupTrialSteps, staleTrialSteps = 4, 10
	// Every edgeCheckSteps, a solve ends if less than uselessShare of its direction can be taken.
	edgeCheckSteps, uselessShare = 16, 1e-3
	// A step that changes the remainder by more than overshootRatio times its size is noise.
	overshootRatio = 4
	// ownShare bisects between leastOwnShare and 1, to within about 15%.
	leastOwnShare, ownShareBisections = 0.01, 5
)

// Projected conjugate gradients.
const (
	// packedReduction is the most that one solve gains. Beyond it, the gradient
	// that float32 products update has drifted from the true one.
	packedReduction = 1e-5
	// Unpenalized columns may be dependent or nearly so, which an exact factor handles best. It gives
	// way only to a set that is penalizedMultiple times as large, as with a few covariates among many variants.
	penalizedMultiple = 16
	// A live set is kept while it is within spareLive of the size needed, since
	// choosing anew costs about as much as two steps.
	spareLive = 1.12
	// Each lambda measures anew 1/scaleLife of the Hessian's diagonal. All of it would cost several steps.
	scaleLife = 8
	// groupTaskCoefficients outweigh handing a task to another core.
	groupTaskCoefficients = 1024
)

// Spikes.
const (
	// They are sought anew when the live set has grown by spikeGrowth, so all
	// searches cost about three times the last. The first has probeRank vectors, one
	// strip of the kernels. The cost of maxRank is cubic, and takes over beyond that.
	spikeGrowth, probeRank, maxRank = 1.4, 4, 192
	// In sparse data each vector takes passes of its own, and a second shows whether the first stands out.
	sparseSpikeGrowth, maxSparseRank = 3.0, 2
	// More are sought while the last is spikeRatio times what chance would give.
	spikeRatio = 1.25
	// deflationOverhead is the cost of a step with any deflation at all, over one without.
	deflationOverhead = 1.15
	// Groups seldom reach 0, so a column in one may keep as little as 1/groupRestDivisor of the
	// spikes' level as its own curvature. That saves an eighth of the steps on genetic
	// markers. For single coefficients it more than doubled them.
	groupRestDivisor = 8
	// leastRest keeps the columns' remaining variance positive.
	leastRest = 1e-3
	// tileRank rows of the small matrix are computed at once, and singleRounding of its diagonal keeps it definite.
	tileRank, singleRounding = 8, 1e-6
)

// Dependent unpenalized columns.
const (
	// dependentShift is far above the rounding error of a pivot, so that steps stay
	// out of the null space and the solution found is the shortest. Conjugate
	// gradients remove its bias, for at most shiftedSteps and down to
	// shiftedReduction: further digits would come from rounding in the null space.
	dependentShift, shiftedSteps, shiftedReduction = 1e-10, 100, 1e-6
	// dependentPivot is the share of its diagonal below which a row is dependent.
	dependentPivot = dependentShift / 10
)

// Block updates.
const (
	// largestExactBlock bounds an eigendecomposition, whose cost is cubic.
	largestExactBlock = 200
	// proximalSteps are taken on a block with no closed form. They need no pass over the rows.
	proximalSteps = 8
	// convexMargin keeps a block's problem strictly convex under a concave penalty.
	convexMargin = 1.05
)

// Memory and tasks.
const (
	// Columns are multiplied by the Hessian in batches of fullBatch to maxBatch,
	// within cacheCells if they can be. maxBatch is also the factor's panel.
	maxBatch = 96
	// Cells in one task: of filling vectors, of products, of copying rows, and of mirroring.
	fillCells, productCells, copyCells, mirrorCells = 16 << 10, 32 << 10, 256 << 10, 8 << 10
	// taskColumns go to one task where each costs a pass over a column or a row.
	taskColumns = 64
	// mirrorTile rows are transposed together, so that writes fill cache lines.
	mirrorTile = 32
	// A Gram matrix grows by half, and gramHeadroom columns.
	gramHeadroom = 32
)

// Guards against rounding and overflow.
const (
	// tiny stands in for a curvature of 0, as a divisor.
	tiny = 1e-300
	// Squares of magnitudes beyond these leave the range of float64, with room to spare.
	smallestMagnitude, largestCurvature = 1e-100, 1e100
	// rounding is the relative error of a long sum, and edgeMargin that of a quotient.
	rounding, edgeMargin = 1e-14, 1 + 1e-15
)
