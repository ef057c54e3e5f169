package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// modelFlags say what to fit and how to choose lambda.
type modelFlags struct {
	options    riata.Options
	selection  riata.Selection
	predictors predictorFlags
}

func addPenaltyFlags(command *cobra.Command, m *modelFlags) {
	o, s, p := &m.options, &m.selection, &m.predictors
	var penalties []riata.Penalty
	for _, name := range penalty.Names() {
		penalties = append(penalties, riata.Penalty(name))
	}
	section(command, "Response", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Ties, oneOf(riata.Efron, riata.Breslow)), "ties", "`METHOD`: for tied Cox times: efron (default) or breslow")
		flags.Var(one(&o.Power, positiveNumber), "power", "`P`: the tweedie variance's power of the mean, between 1 and 2 (default 1.5)")
		flags.Var(one(&o.Theta, positiveNumber), "theta", "`T`: gives negbin the variance mu + mu^2/T (default: estimated)")
		flags.Var(one(&o.Delta, positiveNumber), "delta", "`D`: the residual at which the huber loss turns straight (default 1.345 robust deviations of the target)")
		flags.Var(one(&o.Quantile, positiveNumber), "quantile", "`Q`: the one that the quantile family fits, between 0 and 1 (default 0.5)")
		flags.BoolVar(&o.GroupClasses, "group-classes", false, "select each predictor for all multinomial classes or for none")
	})
	section(command, "Penalty", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Penalty, oneOf(penalties...)), "penalty", "`NAME`: lasso (default), ridge, enet, bridge, garrote, group, sparse-group, mcp, scad or adaptive")
		flags.Var(several(&s.Alphas, number), "alpha", "`A`: the L1 share, from 0 to 1 (default 0.5 for enet and sparse-group)")
		flags.Var(several(&s.Gammas, positiveNumber), "gamma", "`G`: the bridge exponent, or the concavity of mcp (default 3) or scad (3.7)")
		flags.Var(several(&s.Relaxes, number), "relax", "`R`: the share of the unpenalized refit to blend in, from 0 to 1")
		flags.StringVar(&p.groups, "groups", "", "`FILE`: CSV of predictors and their groups (default: a group for each column)")
		flags.BoolVar(&o.Orthonormalize, "orthonormalize", false, "penalize each group's fitted values, not its coefficients")
		flags.StringSliceVar(&p.factors, "penalty-factors", nil, "`ITEMS`: multiples of lambda, with 0 for no penalty; an item is NAME=VALUE, a bare number for all others, or @FILE")
		flags.StringSliceVar(&p.lower, "lower", nil, "`ITEMS`: lower limits on coefficients, in the same form")
		flags.StringSliceVar(&p.upper, "upper", nil, "`ITEMS`: upper limits on coefficients, in the same form")
		flags.BoolVar(&p.nonnegative, "nonnegative", false, "the same as --lower 0")
		flags.Var(one(&o.Screen, atLeast(1)), "screen", "`N`: keep only the N predictors that alone go best with the target, chosen anew in each fold")
		addStandardizationFlags(flags, o)
	})
}

// addStandardizationFlags adds the switches for the intercept and for standardization.
func addStandardizationFlags(flags *pflag.FlagSet, o *riata.Options) {
	flags.BoolVar(&o.NoIntercept, "no-intercept", false, "fix the intercept at 0")
	flags.BoolVar(&o.NoStandardize, "no-standardize", false, "penalize coefficients on the scale of the data")
}

func addLambdaFlags(command *cobra.Command, o *riata.Options) {
	section(command, "Lambda", func(flags *pflag.FlagSet) {
		flags.Var(several(&o.Lambdas, number), "lambda", "`L[,L...]`: exactly these values, in place of the automatic grid")
		flags.Var(optional(&o.Bound, number), "bound", "`T`: the constrained form of lasso, ridge or bridge, in place of a lambda")
		flags.Var(one(&o.LambdaCount, atLeast(1)), "lambda-count", "`N`: the length of the automatic grid (default 100)")
		flags.Var(one(&o.LambdaMinRatio, positiveNumber), "lambda-min-ratio", "`R`: the grid's end over its start (default 0.001, or 0.01 for wide data)")
		flags.Var(one(&o.MaxFeatures, atLeast(1)), "max-features", "`N`: end the path before it uses more predictors than this")
		addScalingFlag(flags, o)
	})
}

func addScalingFlag(flags *pflag.FlagSet, o *riata.Options) {
	flags.Var(one(&o.Scaling, oneOf(riata.MeanLoss, riata.HalfRSS, riata.RSS)), "scaling", "`LOSS`: what lambdas refer to: mean (default, RSS/2n), half-rss or rss")
}

func addSelectionFlags(command *cobra.Command, s *riata.Selection, columns *dataset.Options) {
	rules := oneOf(riata.MinError, riata.OneStandardError, riata.AIC, riata.BIC, riata.EBIC)
	measures := oneOf(riata.MSE, riata.MAE, riata.Deviance, riata.Misclassification, riata.AUC, riata.Concordance, riata.HuberLoss, riata.PinballLoss)
	section(command, "Choice of lambda", func(flags *pflag.FlagSet) {
		flags.Var(one(&s.Rule, rules), "select", "`RULE`: min (default), 1se, aic, bic or ebic")
		flags.Var(one(&s.Measure, measures), "measure", "`NAME`: mse, mae, deviance, misclassification, auc, concordance, huber or pinball (default: the family's own loss)")
		flags.Var(one(&s.Folds, atLeast(2)), "folds", "`K`: the number of folds (default 10)")
		flags.StringVar(&columns.FoldBy, "fold-by", "", "`NAME`: keep the rows that share a value of this column, such as a patient, in one fold")
		flags.StringVar(&columns.FoldTime, "fold-time", "", "`NAME`: predict each fold only from rows with an earlier date or number in this column")
		flags.Var(one(&s.Repeats, atLeast(1)), "repeats", "`R`: average over this many draws of the random folds")
		flags.BoolVar(&s.Nested, "nested", false, "also score the whole procedure, choice included, on outer folds")
		flags.BoolVar(&s.LeaveOneOut, "leave-one-out", false, "use Gaussian ridge's exact leave-one-out error in place of folds")
	})
}

func addSolverFlags(command *cobra.Command, o *riata.Options) {
	section(command, "Solver", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Solver, oneOf(riata.Solvers()...)), "solver", "`NAME`: "+solverNames()+" (default auto)")
		flags.Var(one(&o.Tolerance, positiveNumber), "tol", "`GAP`: the relative duality gap to reach (default 1e-7)")
		flags.Var(one(&o.MaxIterations, atLeast(1)), "max-iterations", "`N`: the most steps to take for one lambda")
		flags.Var(one(&o.TimeLimit, duration), "time-limit", "`TIME`: stop after this long, such as 30s, with the best result so far")
		flags.Var(one(&o.Seed, seed), "seed", "`N`: the seed of the folds and of randomized solvers (default 0)")
		addThreadsFlag(flags, &o.Threads)
	})
}

func addThreadsFlag(flags *pflag.FlagSet, threads *int) {
	flags.Var(one(threads, atLeast(0)), "threads", "`N`: the most cores to use (default all); the result is the same")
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
	return rule == "" || rule == riata.MinError || rule == riata.OneStandardError || m.selection.Nested
}
