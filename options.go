package riata

import (
	"time"

	"github.com/riata-solver/riata/internal/pipeline/solve"
)

// Family names the distribution of the response, and so the loss.
type Family string

// The families.
const (
	Gaussian    Family = "gaussian"    // half the squared residual; one response or several
	Binomial    Family = "binomial"    // logistic regression on 0 and 1
	Poisson     Family = "poisson"     // counts or rates, with a log link
	Gamma       Family = "gamma"       // positive amounts, with a log link; unrelated to Options.Gamma
	Tweedie     Family = "tweedie"     // amounts that are often 0, with a log link; see Options.Power
	NegBin      Family = "negbin"      // the negative binomial, for counts that vary more than Poisson's; see Options.Theta
	Huber       Family = "huber"       // linear regression that resists outliers in the response; see Options.Delta
	Quantile    Family = "quantile"    // one quantile of the response; see Options.Quantile
	Multinomial Family = "multinomial" // classes 0, 1, 2, ...
	Cox         Family = "cox"         // proportional hazards, with no intercept
)

// Penalty names the penalty on the standardized coefficients b.
type Penalty string

// The penalties.
const (
	Lasso       Penalty = "lasso"        // lambda |b|
	Ridge       Penalty = "ridge"        // lambda b^2/2
	ElasticNet  Penalty = "enet"         // Alpha lasso + (1 - Alpha) ridge
	Bridge      Penalty = "bridge"       // lambda |b|^Gamma
	Garrote     Penalty = "garrote"      // nonnegative shrinkage of an initial estimate m
	Adaptive    Penalty = "adaptive"     // lambda |b|/|m|, for an initial estimate m
	Group       Penalty = "group"        // sqrt(size) times the elastic net of each group's norm
	SparseGroup Penalty = "sparse-group" // Alpha lasso + (1 - Alpha) group lasso
	MCP         Penalty = "mcp"          // the minimax concave penalty
	SCAD        Penalty = "scad"         // the smoothly clipped absolute deviation
)

// Ties names the treatment of equal event times in the Cox family.
type Ties string

// The treatments of ties.
const (
	Efron   Ties = "efron"
	Breslow Ties = "breslow"
)

// Scaling names the loss that lambdas refer to, both given and reported.
type Scaling string

// The scalings. With weights, n is their sum.
const (
	MeanLoss Scaling = "mean"     // RSS/(2n), or the mean negative log-likelihood
	HalfRSS  Scaling = "half-rss" // RSS/2: lambdas are n times as large
	RSS      Scaling = "rss"      // RSS: lambdas are 2n times as large
)

// Options describe a problem and how to solve it. The zero value is the
// Gaussian lasso with an intercept and standardized columns, on a grid of 100
// lambdas.
type Options struct {
	Family  Family
	Penalty Penalty
	// Alpha, from 0 to 1, is the share of the penalty that is not ridge: by
	// default 0.5 for ElasticNet and 1 for Group, Adaptive, MCP and SCAD. For
	// SparseGroup it is the lasso's share, by default 0.5.
	Alpha *float64
	// Gamma is the exponent of Bridge (above 0, required), or the concavity of
	// MCP (above 1, by default 3) or SCAD (above 2, by default 3.7).
	Gamma float64
	// Groups gives each column a group label, for Group and SparseGroup.
	Groups []int
	// Orthonormalize makes Group penalize the norm of each group's fitted
	// values rather than of its coefficients.
	Orthonormalize bool
	// GroupClasses makes Multinomial select each column for all classes or for
	// none. Several Gaussian responses always share their columns.
	GroupClasses bool
	// Ties is Efron by default.
	Ties Ties
	// Power, between 1 and 2, is that of the mean in Tweedie's variance, by default 1.5.
	Power float64
	// Theta gives NegBin the variance mu + mu^2/Theta. By default it is estimated.
	Theta float64
	// Delta is the size of residual at which the Huber loss turns from square to straight.
	// By default it is 1.345 robust standard deviations of the response.
	Delta float64
	// Quantile, between 0 and 1, is the one that the Quantile family fits, by default the median.
	Quantile float64
	// Relax, from 0 to 1, blends each solution with the unpenalized fit on its
	// columns: 0 is the penalized solution and 1 the refit.
	Relax float64

	// NoIntercept fixes the intercept at 0.
	NoIntercept bool
	// NoStandardize penalizes coefficients on the scale of the data.
	NoStandardize bool
	// PenaltyFactors multiply lambda for each column, and are used as given: 0
	// leaves a column unpenalized. The columns of a group share one factor.
	PenaltyFactors []float64
	// Lower and Upper limit the coefficients, on the scale of the data. Each has
	// one value for all columns or one for each, and must allow 0. A Lower of
	// {0} gives nonnegative coefficients.
	Lower []float64
	Upper []float64

	// Lambdas, in any order, replace the automatic grid. 0 means no penalty.
	Lambdas []float64
	// LambdaCount is the length of the automatic grid, by default 100.
	LambdaCount int
	// LambdaMinRatio is the grid's smallest lambda over its largest: by default
	// 0.001, or 0.01 with fewer rows than columns.
	LambdaMinRatio float64
	// Scaling is MeanLoss by default.
	Scaling Scaling
	// Bound asks for the constrained form in place of a lambda: the least loss
	// with sum_j |b_j|^q at most Bound, where q is 1 for Lasso, 2 for Ridge and
	// Gamma, at least 1, for Bridge. The solution has the equivalent lambda.
	Bound *float64
	// MaxFeatures, if positive, ends the path before the first solution that
	// uses more columns than this.
	MaxFeatures int
	// Screen, if positive, keeps only that many penalized columns: those that alone go
	// best with what the unpenalized ones leave unexplained. Each fold chooses its own.
	Screen int

	// Solver is Auto by default.
	Solver Solver
	// Tolerance is the Gap at which a solution has converged, by default 1e-7.
	Tolerance float64
	// MaxIterations, if positive, replaces the solver's own generous limit on
	// its steps for one lambda.
	MaxIterations int
	// TimeLimit, if positive, stops the solver after this long. Lambdas that are
	// left get the best solution so far, with its true gap.
	TimeLimit time.Duration
	// WarmStart is a solution to start from, such as one for similar data. It
	// is a hint, which Orthonormalize and the folds do not use.
	WarmStart *Solution
	// Threads limits the cores used; 0 means all.
	Threads int
	// Seed drives the assignment of folds and randomized solvers.
	Seed uint64
	// Progress, if set, is told how many of the lambdas, over all folds, are
	// solved. Every path counts as one of the full length. Calls never overlap.
	Progress func(done, total int) `json:"-"`
}

// Solver names the algorithm. Auto takes every problem; the others are the classic
// algorithms for the Gaussian lasso, for study and comparison.
type Solver string

// Auto screens columns, and solves on the rest by an active-set method, or by
// coordinate descent and Newton's method, whichever it expects to cost less.
const Auto Solver = "auto"

// The classic algorithms. All solve the Gaussian lasso and adaptive lasso, and
// stop on the same gap as [Auto]. The smoothed ones replace |b| by the Huber
// function, in stages. Their iterates and those of HPP are never exactly sparse,
// so they end with one proximal gradient step.
const (
	CyclicCD      Solver = "cd"             // coordinate descent; also for Bridge
	RandomCD      Solver = "cd-random"      // the same, in shuffled order
	ActiveSetCD   Solver = "cd-active"      // the same, dwelling on the non-zeros
	Shooting      Solver = "shooting"       // the same, from least squares (Fu 1998)
	HPP           Solver = "hpp"            // alternating ridge regressions (Hoff 2017); with K factors for a Bridge of Gamma 2/K
	Gradient      Solver = "gradient"       // smoothed gradient descent with Barzilai-Borwein steps
	GradientFixed Solver = "gradient-fixed" // the same, with a fixed step
	Momentum      Solver = "momentum"       // the same, with Nesterov's momentum
	NewtonCG      Solver = "newton-cg"      // smoothed inexact Newton
	LBFGS         Solver = "lbfgs"          // smoothed limited-memory BFGS
	ISTA          Solver = "ista"           // proximal gradient
	FISTA         Solver = "fista"          // the same, with momentum, backtracking and restarts
	PPA           Solver = "ppa"            // the proximal point algorithm, by semismooth Newton on its dual
	ADMM          Solver = "admm"           // the alternating direction method of multipliers
	LARS          Solver = "lars"           // least angle regression; its automatic path is the exact knots
)

// Solvers returns [Auto] and every classic algorithm.
func Solvers() []Solver {
	var solvers []Solver
	for _, method := range solve.Methods {
		solvers = append(solvers, Solver(method.Name))
	}
	return solvers
}
