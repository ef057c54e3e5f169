package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/modelfile"
)

const gcPercent = 20

// A completion is one run of complete.
type completion struct {
	*app
	reader   dataset.Options
	layout   layoutFlags
	options  complete.Options
	pictures pictureFlags

	model, filled, factors, recommend string
	top                               int
}

func completeCommand(a *app) *cobra.Command {
	c := &completion{app: a}
	command := &cobra.Command{
		Use:   "complete DATA",
		Short: "Fill in the missing cells of a matrix",
		Long: `Fit a low-rank matrix, with row and column offsets, to the observed cells. Lambda is chosen on
a held-out tenth of them. A cell that is given several times counts once, with its mean value.

DATA holds triples (row id, column id, value, then any other columns), a table with blanks, or
a sparse matrix. It is delimited text, xlsx, Parquet, Feather, Matrix Market, .npy or .npz, plain
or compressed. The name - is standard input.`,
		Example: `  riata complete examples/ratings.csv -o ratings.json
  riata predict ratings.json examples/ratings.csv
  riata complete examples/ratings.csv --recommend best.csv --top 3
  riata complete examples/ratings.csv --lambda 2 --no-center --filled table.csv`,
		Args: positional("DATA"),
		RunE: c.run,
	}
	addLayoutFlags(command, &c.layout)
	o := &c.options
	section(command, "Model", func(flags *pflag.FlagSet) {
		flags.Var(several(&o.Lambdas, positiveNumber), "lambda", "`L[,L...]`: fit at this value, or choose among several")
		flags.BoolVar(&o.NoCenter, "no-center", false, "fit no mean and no row or column offsets")
		flags.Var(one(&o.OffsetPenalty, positiveNumber), "offset-penalty", "`K`: shrink each offset as this many extra cells at the mean would (default 5)")
		flags.Var(one(&o.MaxRank, atLeast(1)), "max-rank", "`N`: the highest rank to allow (default no cap)")
	})
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		flags.StringVarP(&c.model, "output", "o", "", "`FILE`: save the model")
		flags.StringVar(&c.filled, "filled", "", "`FILE`: write the whole table as CSV, with predictions in the blanks")
		flags.StringVar(&c.factors, "factors", "", "`FILE`: write the offsets and factors as CSV")
		flags.StringVar(&c.recommend, "recommend", "", "`FILE`: write each row's best unobserved columns as CSV")
		flags.Var(one(&c.top, atLeast(1)), "top", "`N`: how many columns to recommend for each row (default 10)")
		a.addJSONFlag(flags)
	})
	addPictureFlags(command, &c.pictures, completionFigures)
	section(command, "Solver", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Solver, oneOf(complete.Auto, complete.SoftImpute)), "solver", "`NAME`: auto (default) or soft-impute, the slow dense reference")
		flags.Var(one(&o.Tolerance, positiveNumber), "tol", "`GAP`: the relative duality gap to reach (default 1e-4)")
		flags.Var(one(&o.MaxIterations, atLeast(1)), "max-iterations", "`N`: the most steps to take for one lambda (default 10000)")
		flags.Var(one(&o.Seed, seed), "seed", "`N`: the seed of the held-out cells (default 0)")
		addThreadsFlag(flags, &o.Threads)
	})
	addFormatFlags(command, &c.reader)
	return command
}

func (c *completion) run(command *cobra.Command, args []string) error {
	ctx, path := command.Context(), args[0]
	if err := c.prepare(ctx, path); err != nil {
		return err
	}
	// The heap is a few large arrays without pointers. Collecting often costs
	// little, and keeps the peak near what is in use rather than twice that.
	defer debug.SetGCPercent(debug.SetGCPercent(gcPercent))
	start := time.Now()
	data, err := c.readCells(ctx, path, c.reader, c.layout)
	if err != nil {
		return err
	}
	if cells := data.Rows * data.Columns; c.filled != "" && cells > maxFilledCells {
		return usagef("--filled would write %d cells, and the limit is %d: save the model, and predict the cells you need", cells, maxFilledCells)
	}
	timing := seconds{Read: time.Since(start).Seconds()}
	matrix := data.Matrix
	if c.filled == "" {
		data.Cells = nil // the solver makes its own compact copy
	}
	start = time.Now()
	model, err := c.solve(ctx, matrix)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(path), err)
	}
	timing.Solve = time.Since(start).Seconds()
	c.note(model.Notes...)
	return c.deliver(ctx, data, timing, &modelfile.File{
		Command: c.commandLine(command), Source: data.source, Notes: data.notes,
		Completion: &modelfile.Completion{Model: model, RowName: data.rowName, ColumnName: data.columnName},
	})
}

// prepare refuses what it can before any long work.
func (c *completion) prepare(ctx context.Context, path string) error {
	c.reader.Threads = c.options.Threads
	_, err := complete.Fit(ctx, complete.Matrix{}, c.options)
	switch _, refused := errors.AsType[*riata.OptionError](err); {
	case refused:
		return usageError{err}
	case c.options.NoCenter && c.options.OffsetPenalty > 0:
		return usagef("--no-center leaves no offsets for --offset-penalty")
	case c.top > 0 && c.recommend == "":
		return usagef("--top needs --recommend FILE")
	}
	return checkOutputs(c.pictures.files(c.model, c.filled, c.factors, c.recommend), path)
}

func (c *completion) solve(ctx context.Context, m complete.Matrix) (*complete.Model, error) {
	bar, options := c.progress("Solving"), c.options
	defer bar.clear()
	options.Progress = bar.update
	return complete.Fit(ctx, m, options)
}
