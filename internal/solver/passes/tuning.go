package passes

// These numbers trade one kind of work for another. None can make a wrong answer,
// since the certificate judges every result.

// The size of a pass.
const (
	// mostSums is what one answer may hold, unless a single point needs more: 144 MB,
	// which is the gradient of a million columns at 16 lambdas and a little over.
	mostSums = 18 << 20
	// mostTogether is the number of folds that share passes.
	mostTogether = 20
	// mostScored vectors keep the linear predictors of a block in the L2 cache.
	mostScored = 128
	// cancelledShare is that of a column's mean square below which its variance is measured again.
	cancelledShare = 1e-4
)

// Waves.
const (
	// A problem with up to fewCoefficients has them all in the working set, and never scans.
	fewCoefficients = 300
	// A wave has at most so many lambdas, the last of which is at least waveSpan times the
	// first. With nothing to screen, only the change in the Hessian limits it.
	mostLanes, waveSpan     = 16, 0.3
	mostOpenLanes, openSpan = 24, 0.15
	// laneBytes is the memory of all lanes together, and of each about laneVectors of the set's size.
	laneBytes, laneVectors = 256 << 20, 80
	// A wave ends where the set would outgrow growth times the non-zeros, plus leastEntrants.
	growth, leastEntrants = 8, 300
	// It also ends once a solution is expected to have overshoot times the columns at which the path ends.
	overshoot = 1.5
	// Beside the blocks that would enter if no gradient changed, those within suspectShare of that are
	// admitted, up to suspects times as many in all.
	suspectShare, suspects = 0.7, 2
	// Where steps are slow, so are those within nearShare of entering after roughSteps.
	nearShare, roughSteps = 0.8, 5
	// A column whose mean is more than farMean deviations from 0 would lose digits in a scan, and so never leaves the set.
	farMean = 1e3
	// waypointTolerance is that of a lambda on the way to a distant one.
	waypointTolerance = 1e-3
)

// The Hessian.
const (
	// It is exact on the head: at most mostHead coefficients, with mostGrams sums.
	mostHead, mostGrams = 2048, 4 << 20
	// A column with entries in less than denseShare of the rows is nearly orthogonal to most
	// others. Past leastHead columns it joins the head only while a product with that
	// costs less than 1/headDivisor of the entries that a pass reads.
	denseShare, leastHead, headDivisor = 0.1, 384, 400
	// damping of the diagonal, and dampingFloor of the curvature that a column would have on typical rows, are added.
	damping, dampingFloor = 1e-13, 1e-14
	// stiffness is that of a Flattening loss.
	stiffness = 0.1
	// A Hessian of up to cheapHessian coefficients is renewed in every pass. A larger one
	// is after a step that leaves more than slowStep of the violation.
	cheapHessian, slowStep = 16, 0.25
	// One with a tail is slow in any case, and serves at least tailTerm passes.
	tailTerm = 12
	// mostSecants correct it in each lane.
	mostSecants = 12
)

// Steps.
const (
	// defaultPasses limits those for one wave.
	defaultPasses = 1000
	// A lane gives up after patience steps in a row that neither cut the violation to progressShare
	// nor lower the objective by more than rounding. At the level of rounding it takes roundingPatience.
	patience, roundingPatience, progressShare = 30, 3, 0.9
	// A model is solved to between these shares of the violation, as its last step suggests.
	leastForcing, mostForcing = 1e-4, 0.03
	// armijo is the share of the promised decrease that a step must make.
	armijo = 1e-4
	// After a refused step the model learns from it if the loss was at most learnable times as curved.
	// Otherwise the step is cut to a share of retreat.
	learnable, retreat = 10, 0.25
	// The loss's own gap is asked for once a lane is expected within boundedReach of its tolerance.
	boundedReach = 3
	// lossRounding is the relative error of a loss, and gradientRounding that of a gradient.
	lossRounding, gradientRounding = 1e-12, 2e-15
	// A model is solved within mostProducts of its curvature. Up to mostFaces Newton steps follow
	// one another, each of up to mostConjugate iterations.
	mostProducts, mostFaces, mostConjugate = 2000, 10, 400
	// A short Newton step brings firstCaution, or cautionFactor times more. A whole one takes that factor back.
	firstCaution, cautionFactor = 1e-3, 5
)
