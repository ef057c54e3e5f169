package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/describe"
	"github.com/riata-solver/riata/internal/safetext"
	"github.com/riata-solver/riata/pursuit"
	"github.com/riata-solver/riata/report"
)

// A recovery is one run of pursue.
type recovery struct {
	*app
	format   dataset.Options
	options  pursuit.Options
	output   string
	json     bool
	top      int
	pictures pictureFlags
}

// A pursuitResult is what pursue prints under --json.
type pursuitResult struct {
	*pursuit.Result
	Features []string `json:"features"`
	Seconds  seconds  `json:"seconds"`
}

func pursueCommand(a *app) *cobra.Command {
	r := &recovery{app: a, top: 25}
	command := &cobra.Command{
		Use:   "pursue A B",
		Short: "Find the x of least L1 norm with Ax = b",
		Long: `Solve basis pursuit: the x of least sum |x| with Ax = b, or with |Ax - b| at most --sigma.
A is a file of numbers in any format that fit reads, and B holds one number for each of its rows.
The columns are taken as they are, with no intercept and no standardization.`,
		Example: `  riata pursue examples/sensing_A.csv examples/sensing_b.csv
  riata pursue examples/sensing_A.csv examples/sensing_b.csv --sigma 0.5 -o x.csv`,
		Args: positional("A", "B"),
		RunE: r.run,
	}
	section(command, "Problem", func(flags *pflag.FlagSet) {
		o := &r.options
		flags.Var(one(&o.Sigma, number), "sigma", "`S`: the most that the Euclidean norm of Ax - b may be (default 0)")
		flags.Var(one(&o.Tolerance, positiveNumber), "tol", "`GAP`: the relative duality gap to reach, and the residual allowed beyond --sigma as a share of |b| (default 1e-10)")
		flags.Var(one(&o.TimeLimit, duration), "time-limit", "`TIME`: stop after this long, such as 30s, with the best result so far")
		addThreadsFlag(flags, &o.Threads)
	})
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		flags.StringVarP(&r.output, "output", "o", "", "`FILE`: write all of x as one column of CSV")
		flags.BoolVar(&r.json, "json", false, "print the result as one JSON object instead of a table")
		flags.Var(one(&r.top, atLeast(0)), "top", "`N`: how many entries the summary lists (default 25; 0 for all)")
	})
	addPictureFlags(command, &r.pictures, pursuitFigures)
	addFormatFlags(command, &r.format)
	return command
}

func (r *recovery) run(command *cobra.Command, files []string) error {
	if err := r.prepare(files); err != nil {
		return err
	}
	ctx, start := command.Context(), time.Now()
	a, b, err := r.readSystem(ctx, files[0], files[1])
	if err != nil {
		return err
	}
	loaded := time.Now()
	result, err := pursuit.Solve(ctx, a.X, b, r.options)
	if _, ok := errors.AsType[*pursuit.InconsistentError](err); ok {
		return fmt.Errorf("%w; give a larger --sigma", err)
	} else if err != nil {
		return err
	}
	out := pursuitResult{Result: result, Seconds: seconds{Read: loaded.Sub(start).Seconds(), Solve: time.Since(loaded).Seconds()}}
	for _, feature := range a.Features {
		out.Features = append(out.Features, feature.Name)
	}
	return cmp.Or(drawResult(r.app, command, r.pictures, report.ForPursuit, result, a.Notes), r.deliver(ctx, out))
}

func (r *recovery) prepare(files []string) error {
	switch {
	case r.options.Sigma < 0:
		return usagef("--sigma: %v is negative", r.options.Sigma)
	case r.options.Tolerance >= 1:
		return usagef("--tol: %v is not below 1", r.options.Tolerance)
	case files[0] == "-" && files[1] == "-":
		return usagef("only one of A and B can be standard input")
	}
	r.format.Threads = r.options.Threads
	return checkOutputs(r.pictures.files(r.output), files...)
}

func (r *recovery) readSystem(ctx context.Context, pathA, pathB string) (*dataset.Data, []float64, error) {
	a, err := read(r.app, pathA, r.format, func(o dataset.Options) (*dataset.Data, error) { return dataset.ReadMatrix(ctx, pathA, o) })
	if err != nil {
		return nil, nil, err
	}
	r.note(a.Notes...)
	b, summary, err := dataset.ReadVector(ctx, pathB, r.format)
	if err != nil {
		return nil, nil, err
	}
	r.note(summary.Notes...)
	if rows, _ := a.X.Dims(); rows != len(b) {
		return nil, nil, fmt.Errorf("%s has %s, but %s has %s (--header says whether a first row holds names)", displayName(pathA), describe.Count(rows, "row"), displayName(pathB), describe.Count(len(b), "value"))
	}
	return a, b, nil
}

func (r *recovery) deliver(ctx context.Context, result pursuitResult) error {
	err := writeFile(ctx, r.output, func(w io.Writer) error {
		out := safetext.NewCSVWriter(w)
		out.Text("x")
		out.EndRow()
		for _, v := range result.X {
			out.Number(v)
			out.EndRow()
		}
		return out.Flush()
	})
	if err != nil {
		return err
	}
	if r.json {
		err = r.printJSON(result)
	} else {
		err = r.print(formatFacts(describe.PursuitFacts(result.Result)) + r.entries(result.Features, result.X))
	}
	if err == nil && !result.Converged {
		return fmt.Errorf("%w: the gap is %s and the residual %s; the result is the best so far (see --tol, --sigma and --time-limit)",
			errNotConverged, describe.Gap(result.Gap), describe.Number(result.Residual))
	}
	return err
}

// entries lists the non-zeros of x, the largest first.
func (r *recovery) entries(names []string, x []float64) string {
	var index []int
	for j, v := range x {
		if v != 0 {
			index = append(index, j)
		}
	}
	if len(index) == 0 {
		return ""
	}
	slices.SortStableFunc(index, func(i, j int) int { return cmp.Compare(math.Abs(x[j]), math.Abs(x[i])) })
	var rest string
	if r.top > 0 && len(index) > r.top {
		index, rest = index[:r.top], fmt.Sprintf("and %d more (--top 0 lists all)\n", len(index)-r.top)
	}
	return "\n" + formatTable(
		columnOf("column", alignLeft, index, func(j int) string { return names[j] }),
		columnOf("x", alignPoint, index, func(j int) string { return strconv.FormatFloat(x[j], 'g', 10, 64) })) + rest
}
