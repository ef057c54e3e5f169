package quantile

// The numbers in this first part trade one kind of work for another. None can
// make a wrong answer, since the certificate judges every result.

// Limits on the work for one lambda.
const (
	// defaultPivots is far more than a problem needs: a few for each moving column.
	defaultPivots = 2_000_000
	// A simplex gives up after patience rounds that do not lower the objective, which is more than a window needs to grow.
	patience = 40
	// Each linear approximation of a concave penalty lowers the objective, and there are only so many vertices.
	maxApproximations = 200
	// An inverse is computed afresh once that costs a small share of the pivots since the last time.
	renewalAge, renewalsPerRow = 100, 8
)

// What goes into a tableau.
const (
	// A window has some rows for each that passed at the last lambda, and for each exact one.
	leastMargin, marginGrowth, marginDecay = 4, 1.5, 0.97
	rowsPerExact, spareRows                = 4, 64
	// sampledRows of a window are enough to place its edge.
	sampledRows = 16
	// Thresholds count as near the last if lambda has fallen by no more than nearRatio.
	nearRatio = 0.7
	// A tableau has columns whose gradient is nearShare of their threshold: spareColumns more than are in use.
	nearShare, spareColumns = 0.8, 32
	// A search looks nearHorizon and then farHorizon times as far as recent steps went.
	nearHorizon, farHorizon, reachMemory = 2, 32, 0.7
)

// The method of multipliers.
const (
	// The envelope's width starts at firstWidth times its natural one, and falls by widthRatio in each round.
	firstWidth, widthRatio, leastWidth = 0.3, 0.3, 1e-6
	// Rounds go on while the last has moved the residuals by more than the tolerance times settledSpreads of y's spread.
	settledSpreads = 100
	// The mean square of the slopes counts as at least leastSlope of that in the null fit.
	leastSlope = 1e-12
	// The engine's gap may take up innerShare of the tolerance.
	innerShare = 0.25
	maxRounds  = 100
)

// The numbers from here on are levels of rounding.
const (
	// y is shaken by firstShake of its spread, and of farShare of its own size. If that shows
	// in the gap, the shaking falls by shakeRatio, down to leastShake.
	firstShake, shakeRatio, leastShake, farShare = 1e-8, 1e-2, 1e-13, 1e-3
	// A residual may have the wrong sign by residualNoise of the shaking.
	residualNoise = 1e-6
	// A coefficient below roundingLevel of the spread of y is 0.
	roundingLevel = 1e-13
	// A row that changes by less than leastPivot along an edge of length 1 depends on the exact ones.
	leastPivot = 1e-11
	// A gradient counts as within its threshold up to orthogonalLevel of the multipliers'
	// size, as in the engine. Pivots go on to flatSlope, safely below it.
	orthogonalLevel, flatSlope = 1e-12, 1e-14
	// A relative gap divides by at least this share of the null loss.
	lossFloor = 1e-6
	// An objective must be below the null one by objectiveRounding of it to count as lower.
	objectiveRounding = 1e-13
)
