package screen

// None of these can change a solution, since the last check of every lambda
// covers all columns. They trade scans and repeated solves against the size of
// the working set.

// A Policy says how freely blocks enter and leave. Its levels are dual norms of
// the gradient, as shares of a block's threshold.
type Policy struct {
	// enter is the predicted level from which a block joins ahead of need, and
	// leave the level below which a zero block may go.
	enter, leave float64
	// Blocks go only when they are leastLeavers and this share of the set.
	leaveShare float64
}

var (
	// Steady suits a subproblem with a factor. An entrant costs a row of it, which
	// is more than a missed entrant's second solve, and a removal moves all rows.
	Steady = Policy{enter: 0.98, leave: 0.8, leaveShare: 0.2}
	// Fluid suits one without. A missed entrant restarts the iteration, while an
	// idle block costs only its share of each pass. Entering at 0.92 saved no
	// restart on the benchmark's problems.
	Fluid = Policy{enter: 0.96, leave: 0.92, leaveShare: 0.03}
)

const (
	// leastLeavers makes a removal worth renumbering the set.
	leastLeavers = 16
	// batchLevel is the predicted level down to which a short batch of entrants
	// is filled: on the default grid, those due within about five lambdas.
	batchLevel = 0.75
	// The set grows at once by at most leastGrowth blocks and 1/growthDivisor of
	// its size. Correlated columns violate together, and few of them stay.
	leastGrowth, growthDivisor = 24, 2

	// A full scan replaces a partial one once 1/doubtDivisor of the columns are in
	// doubt: scattered reads are slower, and only a full scan sharpens later bounds.
	doubtDivisor = 7
	// keptScans is the number of full scans that bound the gradient. Two span
	// the line on which the dual point moves.
	keptScans = 2
	// The older scan counts if this share of its squared norm is its own, and then
	// with at most largestWeight, which multiplies its error bound.
	leastOwnShare, largestWeight = 1e-10, 100

	// taskCoordinates is how many go to one task in a pass over the bounds:
	// their vectors then fit in the L2 cache.
	taskCoordinates = 8192
	// lambdaMaxBatch is how many blocks are tested before the running maximum is
	// used to clear more.
	lambdaMaxBatch = 256
)

// Allowances for rounding. Each errs towards reading a column.
const (
	// normMargin covers a computed norm, and limitMargin a kernel's own order of operations.
	normMargin, limitMargin = 1 + 1e-9, 1 - 1e-12
	// scanRounding bounds the error of an old scan, relative to the null residual.
	scanRounding = 1e-13
	// unbounded is the error bound of a column that a scan has skipped. Unlike
	// infinity, it can be multiplied by 0.
	unbounded = 1e200
)
