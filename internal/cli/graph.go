package cli

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/response"
	"github.com/riata-solver/riata/report"
)

var graphFigures = []string{"network", "matrix", "selection"}

// A graphing is one run of graph.
type graphing struct {
	*app
	columns dataFlags
	data    graph.Data
	options graph.Options
	factors string

	edgeFile, graphML string
	top               int
	pictures          pictureFlags
}

func graphCommand(a *app) *cobra.Command {
	g := &graphing{app: a, top: 25}
	command := &cobra.Command{
		Use:   "graph DATA",
		Short: "Find a sparse network among the columns, by the graphical lasso",
		Long: `Estimate a sparse precision matrix along a path of lambdas, choose one by EBIC, and list its edges.
Two columns have an edge if they are correlated given all the others.

` + dataHelp,
		Example: `  riata graph examples/diabetes.csv --report network.html
  riata graph examples/diabetes.csv --select 1se -o edges.csv --graphml network.graphml
  riata graph examples/diabetes.csv --lambda 0.3,0.1 --json`,
		Args: positional("DATA"),
		RunE: g.run,
	}
	o, c := &g.options, &g.columns
	section(command, "Columns, by name or 1-based position", func(flags *pflag.FlagSet) {
		flags.StringSliceVar(&c.Drop, "drop", nil, "`A,B`: columns to leave out")
		flags.StringSliceVar(&c.Categorical, "categorical", nil, "`A,B`: columns to treat as categories, whatever they hold")
		flags.StringSliceVar(&c.Numeric, "numeric", nil, "`A,B`: columns to treat as numbers, though they look like codes or an index")
		flags.StringVar(&c.Weights, "weights", "", "`NAME`: the column of observation weights")
		flags.StringVar(&c.FoldColumn, "fold-column", "", "`NAME`: a column that assigns rows to folds")
		flags.StringVar(&c.Missing, "missing", "", "`POLICY`: for a missing value: impute (default), drop the row, or error")
	})
	section(command, "Problem", func(flags *pflag.FlagSet) {
		flags.BoolVar(&g.data.Covariance, "covariance", false, "DATA is a covariance or correlation matrix")
		flags.Var(one(&g.data.SampleSize, atLeast(2)), "sample-size", "`N`: the number of rows behind that matrix, for ebic and bic")
		flags.BoolVar(&o.NoStandardize, "no-standardize", false, "fit the covariances, not the correlations")
		flags.BoolVar(&o.NoCenter, "no-center", false, "take every mean as 0")
		flags.StringVar(&g.factors, "penalty-factors", "", "`FILE`: CSV of two names and their edge's multiple of lambda, with 0 for no penalty and inf for no edge")
	})
	section(command, "Lambda", func(flags *pflag.FlagSet) {
		flags.Var(several(&o.Lambdas, number), "lambda", "`L[,L...]`: exactly these values, in place of the automatic grid")
		flags.Var(one(&o.LambdaCount, atLeast(1)), "lambda-count", "`N`: the length of the automatic grid (default 30)")
		flags.Var(one(&o.LambdaMinRatio, positiveNumber), "lambda-min-ratio", "`R`: the grid's end over its start (default 0.01, or 0.1 for wide data)")
		flags.Var(one(&o.Rule, oneOf(graph.EBIC, graph.BIC, graph.MinError, graph.OneStandardError)), "select", "`RULE`: ebic (default) or bic, or by cross-validation min (default with folds) or 1se")
		flags.Var(one(&o.Gamma, positiveNumber), "gamma", "`G`: that of ebic; a larger one gives fewer edges, and bic is 0 (default 0.5)")
		flags.Var(one(&o.Folds, atLeast(2)), "folds", "`K`: the number of random folds (default 10)")
	})
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		flags.StringVarP(&g.edgeFile, "output", "o", "", "`FILE`: write the chosen network's edges as CSV")
		flags.StringVar(&g.graphML, "graphml", "", "`FILE`: write it as GraphML, for Gephi, Cytoscape, igraph or NetworkX")
		a.addJSONFlag(flags)
		flags.Var(one(&g.top, atLeast(0)), "top", "`N`: how many edges the summary lists (default 25; 0 for all)")
	})
	addPictureFlags(command, &g.pictures, graphFigures)
	section(command, "Solver", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Tolerance, positiveNumber), "tol", "`GAP`: the duality gap to reach, over the number of columns (default 1e-7)")
		flags.Var(one(&o.MaxIterations, atLeast(1)), "max-iterations", "`N`: the most sweeps to make for one lambda (default 10000)")
		flags.Var(one(&o.TimeLimit, duration), "time-limit", "`TIME`: stop after this long, such as 30s, with the best result so far")
		flags.Var(one(&o.Seed, seed), "seed", "`N`: the seed of the folds (default 0)")
		addThreadsFlag(flags, &o.Threads)
	})
	addFormatFlags(command, &c.Options)
	addNamesFlag(command, c)
	return command
}

func (g *graphing) run(command *cobra.Command, args []string) error {
	if err := checkOutputs(g.pictures.files(g.edgeFile, g.graphML), args[0], g.factors, g.columns.names); err != nil {
		return err
	}
	ctx, start := command.Context(), time.Now()
	p, err := g.readVariables(ctx, args[0])
	if err != nil {
		return err
	}
	loaded := time.Now()
	path, err := g.solve(ctx, p)
	if err != nil {
		return err
	}
	result := newGraphResult(p.table, path, seconds{Read: loaded.Sub(start).Seconds(), Solve: time.Since(loaded).Seconds()})
	g.note(path.Notes...)
	if err := g.save(ctx, path.Network(), result.Features); err != nil {
		return err
	}
	build := func(path *graph.Path) (*report.Report, error) { return report.ForGraph(path, result.Features) }
	drawn := drawResult(g.app, command, g.pictures, build, path, p.table.Notes)
	err = g.print(result, func() string {
		return formatFacts(describe.GraphFacts(path)) + g.edges(path.Network(), result.Features)
	})
	if err = cmp.Or(drawn, err); err == nil && !path.Converged {
		return fmt.Errorf("%w: %s; the result is the best so far (see --tol, --max-iterations and --time-limit)", errNotConverged, describe.GraphShortfall(path))
	}
	return err
}

// readVariables reads the data, and the penalty factors that refer to it.
func (g *graphing) readVariables(ctx context.Context, path string) (*problem, error) {
	reader := dataset.ReadVariables
	if g.data.Covariance {
		reader = dataset.ReadMatrix
	}
	g.columns.Threads = g.options.Threads
	table, err := read(g.app, path, g.columns.Options, func(o dataset.Options) (*dataset.Data, error) { return reader(ctx, path, o) })
	if err != nil {
		return nil, err
	}
	g.note(table.Notes...)
	if g.columns.names != "" {
		err = nameColumns(table, g.columns.names)
	}
	if err == nil && g.factors != "" {
		g.options.PenaltyFactors, err = readEdgeFactors(ctx, g.factors, newPredictors(table.Encoding, g.columns.Drop))
	}
	return &problem{path: path, table: table}, err
}

func (g *graphing) solve(ctx context.Context, p *problem) (*graph.Path, error) {
	bar := g.progress("Solving")
	defer bar.clear()
	g.data.X, g.data.Weights, g.options.FoldOf, g.options.Progress = p.table.X, p.table.Weights, p.table.Folds, bar.update
	path, err := graph.Fit(p.withWords(ctx), g.data, g.options)
	return path, p.explain(err)
}

// readEdgeFactors reads a file whose first three columns are two variables and their
// factor. A first row whose factor is no number is a header.
func readEdgeFactors(ctx context.Context, path string, p *predictors) (factors []graph.EdgeFactor, err error) {
	table, err := dataset.ReadTable(ctx, path, dataset.Options{Header: "no"})
	if err != nil {
		return nil, err
	}
	if len(table.Names) < 3 {
		return nil, fmt.Errorf("%s needs three columns: two names, and the factor of their edge", path)
	}
	firsts, seconds := table.Text(0), table.Text(1)
	for i, text := range table.Text(2) {
		from, errFrom := p.find(firsts[i])
		to, errTo := p.find(seconds[i])
		factor, errFactor := numberOrInfinity(text)
		switch err := cmp.Or(errFrom, errTo, errFactor); {
		case i == 0 && errFrom != nil && errFactor != nil, response.FindLabel(p.dropped, firsts[i]) >= 0, response.FindLabel(p.dropped, seconds[i]) >= 0:
			continue
		case err != nil:
			return nil, fmt.Errorf("%s, line %d: %w", path, table.Lines[i], err)
		}
		for _, j := range from {
			for _, k := range to {
				if j != k || len(from) == 1 && len(to) == 1 { // a category with itself means the pairs of its dummies
					factors = append(factors, graph.EdgeFactor{From: j, To: k, Factor: factor})
				}
			}
		}
	}
	return factors, nil
}
