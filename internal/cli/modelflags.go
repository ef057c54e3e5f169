package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
)

// modelFlags say what to fit and how to choose lambda.
type modelFlags struct {
	options    riata.Options
	selection  riata.Selection
	predictors predictorFlags
}

func addPenaltyFlags(command *cobra.Command, m *modelFlags) {
	o, s, p := &m.options, &m.selection, &m.predictors
	penalties := oneOf(riata.Lasso, riata.Ridge, riata.ElasticNet, riata.Bridge, riata.Garrote,
		riata.Group, riata.SparseGroup, riata.MCP, riata.SCAD, riata.Adaptive)
	section(command, "Response", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Ties, oneOf(riata.Efron, riata.Breslow)), "ties", "the `METHOD` for tied Cox times: efron (default) or breslow")
		flags.BoolVar(&o.GroupClasses, "group-classes", false, "select each predictor for all multinomial classes or for none")
	})
	section(command, "Penalty", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Penalty, penalties), "penalty", "the `PENALTY`: lasso (default), ridge, enet, bridge, garrote, group, sparse-group, mcp, scad or adaptive")
		flags.Var(several(&s.Alphas, number), "alpha", "the L1 share `A`, from 0 to 1 (enet and sparse-group: 0.5)")
		flags.Var(several(&s.Gammas, positiveNumber), "gamma", "the bridge exponent `G`, or the concavity of mcp (3) or scad (3.7)")
		flags.Var(several(&s.Relaxes, number), "relax", "blend in this share `R` of the unpenalized refit, from 0 to 1")
		flags.StringVar(&p.groups, "groups", "", "a CSV `FILE` of predictors and their groups (default: one group for each column)")
		flags.BoolVar(&o.Orthonormalize, "orthonormalize", false, "penalize each group's fitted values, not its coefficients")
		flags.StringSliceVar(&p.factors, "penalty-factor", nil, "multiply lambda for some predictors, as in `NAME=F,...` or @FILE; 0 is no penalty")
		flags.StringSliceVar(&p.lower, "lower", nil, "lower limits on coefficients, as in `NAME=V,...` or @FILE; a bare number is for all")
		flags.StringSliceVar(&p.upper, "upper", nil, "upper limits, as in `NAME=V,...` and so on")
		flags.BoolVar(&p.nonnegative, "nonnegative", false, "the same as --lower 0")
		addScaleFlags(flags, o)
	})
}

// addScaleFlags adds the switches for the intercept and for standardization.
func addScaleFlags(flags *pflag.FlagSet, o *riata.Options) {
	flags.BoolVar(&o.NoIntercept, "no-intercept", false, "fix the intercept at 0")
	flags.BoolVar(&o.NoStandardize, "no-standardize", false, "penalize coefficients on the scale of the data")
}

func addLambdaFlags(command *cobra.Command, o *riata.Options) {
	section(command, "Lambda", func(flags *pflag.FlagSet) {
		flags.Var(several(&o.Lambdas, number), "lambda", "solve at exactly these values `L[,L...]` and not on the automatic grid")
		flags.Var(optional(&o.Bound, number), "bound", "in place of a lambda, keep the penalty's sum within `T` (lasso, ridge, bridge)")
		flags.Var(one(&o.LambdaCount, atLeast(1)), "lambda-count", "put `N` values on the automatic grid (default 100)")
		flags.Var(one(&o.LambdaMinRatio, positiveNumber), "lambda-min-ratio", "end the grid at `R` times its start (default 0.001, or 0.01 for wide data)")
		flags.Var(one(&o.MaxFeatures, atLeast(1)), "max-features", "end the path before it uses more than `N` predictors")
		flags.Var(one(&o.Scaling, oneOf(riata.MeanLoss, riata.HalfRSS, riata.RSS)), "scaling", "the `LOSS` that lambdas refer to: mean (default, RSS/2n), half-rss or rss")
	})
}

func addSelectionFlags(command *cobra.Command, s *riata.Selection) {
	rules := oneOf(riata.MinError, riata.OneStandardError, riata.AIC, riata.BIC, riata.EBIC)
	measures := oneOf(riata.MSE, riata.MAE, riata.Deviance, riata.Misclassification, riata.AUC, riata.Concordance)
	section(command, "Choice of lambda", func(flags *pflag.FlagSet) {
		flags.Var(one(&s.Rule, rules), "select", "the `RULE`: min (default), 1se, aic, bic or ebic")
		flags.Var(one(&s.Measure, measures), "measure", "the `SCORE` to cross-validate: mse (Gaussian default), mae, deviance (default otherwise), misclassification, auc or concordance")
		flags.Var(one(&s.Folds, atLeast(2)), "folds", "cross-validate on `K` random folds (default 10)")
		flags.BoolVar(&s.LeaveOneOut, "leave-one-out", false, "use Gaussian ridge's exact leave-one-out error in place of folds")
	})
}

func addSolverFlags(command *cobra.Command, o *riata.Options) {
	solvers := oneOf[riata.Solver]("auto", "cd", "cd-random", "cd-active", "shooting", "hpp", "gradient", "momentum",
		"newton-cg", "lbfgs", "ista", "fista", "ppa", "admm", "lars")
	section(command, "Solver", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Solver, solvers), "solver", "the `ALGORITHM`: auto (default, the fastest), cd, cd-random, cd-active, shooting, hpp, gradient, momentum, newton-cg, lbfgs, ista, fista, ppa, admm or lars")
		flags.Var(one(&o.Tolerance, positiveNumber), "tol", "stop at this relative duality `GAP` (default 1e-7)")
		flags.Var(one(&o.MaxIterations, atLeast(1)), "max-iterations", "take at most `N` steps for each lambda")
		flags.Var(one(&o.TimeLimit, duration), "time-limit", "stop after this `TIME`, such as 30s, with the best result so far")
		flags.Var(one(&o.Seed, seed), "seed", "the seed `N` of the folds and of randomized solvers (default 0)")
		addThreadsFlag(flags, &o.Threads)
	})
}

func addThreadsFlag(flags *pflag.FlagSet, threads *int) {
	flags.Var(one(threads, atLeast(0)), "threads", "use at most `N` cores (default all); the result is the same")
}

// settle moves a lone alpha, gamma or relax from the lists to try into the options.
func (m *modelFlags) settle() {
	o, s := &m.options, &m.selection
	if len(s.Alphas) == 1 {
		o.Alpha, s.Alphas = &s.Alphas[0], nil
	}
	if len(s.Gammas) == 1 {
		o.Gamma, s.Gammas = s.Gammas[0], nil
	}
	if len(s.Relaxes) == 1 {
		o.Relax, s.Relaxes = s.Relaxes[0], nil
	}
}

// tunes reports whether several settings of the penalty are to be tried.
func (m *modelFlags) tunes() bool {
	return max(len(m.selection.Alphas), len(m.selection.Gammas), len(m.selection.Relaxes)) > 1
}

// usesFolds reports whether the choice of lambda would use a fold column.
func (m *modelFlags) usesFolds() bool {
	rule := m.selection.Rule
	return rule == "" || rule == riata.MinError || rule == riata.OneStandardError
}
