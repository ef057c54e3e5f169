package graph

import (
	"time"

	"github.com/riata-solver/riata/design"
)

// Data holds the observations, or their covariance matrix.
type Data struct {
	// X has a row for each observation and a column for each variable.
	X *design.Matrix
	// Weights, if set, are nonnegative. Beside a weight of 1, one of 2 counts as two equal rows.
	Weights []float64
	// Covariance says that X is a covariance or correlation matrix instead.
	Covariance bool
	// SampleSize is the number of rows behind such a matrix. Without it no network is chosen.
	SampleSize int
}

// A Rule names a way to choose lambda.
type Rule string

const (
	// EBIC minimizes n (trace(S T) - log det T) + edges (log n + 4 Gamma log p), for n rows
	// and p columns (Foygel and Drton 2010).
	EBIC Rule = "ebic"
	// BIC is EBIC with a Gamma of 0.
	BIC Rule = "bic"
	// MinError maximizes the likelihood of held-out rows. It predicts best, and keeps many weak edges.
	MinError Rule = "min"
	// OneStandardError takes the largest lambda whose score is within one standard error of that best.
	OneStandardError Rule = "1se"
)

func (r Rule) validates() bool { return r == MinError || r == OneStandardError }

// An EdgeFactor multiplies lambda for the edge between two columns, given in either order.
// A Factor of 0 leaves the edge unpenalized, and an infinite one forbids it.
type EdgeFactor struct {
	From, To int
	Factor   float64
}

// Options describe a fit. The zero value chooses among 30 lambdas by EBIC. A bad field is a
// [github.com/riata-solver/riata.OptionError], and a fault in the data a DataError.
type Options struct {
	// Lambdas are the values to solve at, in any order. By default there are LambdaCount,
	// falling evenly on a log scale from Path.LambdaMax to LambdaMinRatio times that: 0.01,
	// or 0.1 unless there are more rows than columns.
	Lambdas        []float64
	LambdaCount    int
	LambdaMinRatio float64
	// PenaltyFactors lists the edges whose factor is not 1.
	PenaltyFactors []EdgeFactor
	// NoStandardize makes S the covariance matrix, with divisor n.
	NoStandardize bool
	// NoCenter takes every mean as 0.
	NoCenter bool

	// Rule is EBIC by default, or MinError if folds are given.
	Rule Rule
	// Gamma is that of EBIC, by default 0.5. A larger one chooses fewer edges.
	Gamma float64
	// Folds is the number of random folds, by default 10. FoldOf instead labels each row with its fold.
	Folds  int
	FoldOf []int
	Seed   uint64

	// Tolerance is the duality gap to reach, over the number of columns: by default 1e-7.
	Tolerance float64
	// MaxIterations limits the sweeps over the columns at each lambda, by default to 10000.
	MaxIterations int
	// TimeLimit, if set, ends the path with the best result so far.
	TimeLimit time.Duration
	// Threads limits the cores used. By default all are.
	Threads int
	// Progress, if set, is told how many of the fits are done, one call at a time.
	Progress func(done, total int)
}
