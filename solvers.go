package riata

import "github.com/riata-solver/riata/internal/pipeline/solve"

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
