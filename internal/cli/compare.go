package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/report"
)

// A comparison is one run of compare.
type comparison struct {
	*app
	data     dataFlags
	options  riata.Options
	solvers  []riata.Solver
	pictures pictureFlags
}

// A comparisonResult is what compare prints under --json.
type comparisonResult struct {
	*riata.Comparison
	Notes []string `json:"notes"` // on the data too
}

func compareCommand(a *app) *cobra.Command {
	c := &comparison{app: a, options: riata.Options{TimeLimit: 5 * time.Second}}
	command := &cobra.Command{
		Use:   "compare DATA --lambda L",
		Short: "Run every lasso algorithm on one problem",
		Long: `Run the default solver and the classic algorithms on one Gaussian lasso, each from a cold start
and under its own time limit, and print what each reached. All stop on the same duality gap.
--json adds each one's trace. The exit status is 3 only if none of them converged.

` + dataHelp,
		Example: `  riata compare examples/diabetes.csv --target y --lambda 1
  riata compare examples/diabetes.csv --target y --lambda 1 --solver ista,fista --json
  riata compare examples/diabetes.csv --target y --lambda 1 --penalty bridge --gamma 0.5`,
		Args: positional("DATA"),
		RunE: c.run,
	}
	addColumnFlags(command, &c.data.Options)
	c.addFlags(command)
	addPictureFlags(command, &c.pictures, comparisonFigures)
	addFormatFlags(command, &c.data.Options)
	return command
}

func (c *comparison) addFlags(command *cobra.Command) {
	o := &c.options
	section(command, "Problem", func(flags *pflag.FlagSet) {
		flags.Var(several(&o.Lambdas, positiveNumber), "lambda", "`L`: the strength of the penalty (required)")
		addScalingFlag(flags, o)
		flags.Var(one(&o.Penalty, oneOf(riata.Lasso, riata.Bridge)), "penalty", "`NAME`: lasso (default), or bridge for the solvers that take it")
		flags.Var(one(&o.Gamma, positiveNumber), "gamma", "`G`: the bridge exponent")
		addStandardizationFlags(flags, o)
	})
	section(command, "Solvers", func(flags *pflag.FlagSet) {
		flags.Var(several(&c.solvers, oneOf(riata.Solvers()...)), "solver", "`A,B`: which to run (default all): "+solverNames())
		flags.Var(one(&o.Tolerance, positiveNumber), "tol", "`GAP`: the relative duality gap to reach (default 1e-7)")
		flags.Var(one(&o.TimeLimit, duration), "time-limit", "`TIME`: the limit for each solver (default 5s)")
		flags.Var(one(&o.MaxIterations, atLeast(1)), "max-iterations", "`N`: the most steps for each solver")
		flags.Var(one(&o.Seed, seed), "seed", "`N`: the seed of cd-random (default 0)")
		addThreadsFlag(flags, &o.Threads)
	})
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		c.addJSONFlag(flags)
	})
}

func solverNames() (names string) {
	for _, solver := range riata.Solvers() {
		names += ", " + string(solver)
	}
	return names[2:]
}

func (c *comparison) run(command *cobra.Command, args []string) error {
	if len(c.options.Lambdas) != 1 {
		return usagef("compare needs exactly one --lambda; riata path lists the useful range")
	}
	if err := checkOutputs(c.pictures.files(), args[0], c.data.Response); err != nil {
		return err
	}
	c.data.Threads = c.options.Threads
	p, err := c.readProblem(command.Context(), args, c.data)
	if err != nil {
		return err
	}
	bar := c.progress("Comparing")
	c.options.Progress = bar.update
	result, err := riata.Compare(p.withWords(command.Context()), p.data, c.options, c.solvers...)
	if bar.clear(); err != nil {
		return p.explain(err)
	}
	c.note(result.Notes...)
	drawn := drawResult(c.app, command, c.pictures, report.ForComparison, result, p.table.Notes)
	err = c.print(comparisonResult{result, list(slices.Concat(p.table.Notes, result.Notes))}, func() string { return comparisonTable(result) })
	if err = cmp.Or(drawn, err); err == nil && !slices.ContainsFunc(result.Runs, func(r riata.Run) bool { return r.Converged }) {
		return fmt.Errorf("%w: no solver met the tolerance (see --tol, --max-iterations and --time-limit)", errNotConverged)
	}
	return err
}

func comparisonTable(c *riata.Comparison) string {
	heading := fmt.Sprintf("lambda %s; each solver runs to a %s of %s\n\n", describe.Number(c.Lambda), c.Certificate, describe.Gap(c.Tolerance))
	return heading + formatTable(
		columnOf("solver", alignLeft, c.Runs, func(r riata.Run) string { return string(r.Solver) }),
		columnOf("iterations", alignRight, c.Runs, func(r riata.Run) string { return strconv.Itoa(r.Iterations) }),
		columnOf("time (ms)", alignRight, c.Runs, func(r riata.Run) string { return fmt.Sprintf("%.2f", 1000*r.Seconds) }),
		columnOf("objective", alignPoint, c.Runs, func(r riata.Run) string { return fmt.Sprintf("%#.12g", r.Objective) }),
		columnOf("gap", alignRight, c.Runs, func(r riata.Run) string { return describe.Gap(r.Gap) }),
		columnOf("non-zeros", alignRight, c.Runs, func(r riata.Run) string { return strconv.Itoa(r.NonZeros) }),
		columnOf("status", alignLeft, c.Runs, func(r riata.Run) string {
			if r.Converged {
				return string(r.Status)
			}
			return "not converged: " + string(r.Status)
		}))
}
