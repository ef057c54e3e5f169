package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/pursuit"
	"github.com/riata-solver/riata/report"
)

// A recovery is one run of pursue.
type recovery struct {
	*app
	format   dataset.Options
	options  pursuit.Options
	output   string
	top      int
	pictures pictureFlags
}

// A pursuitResult is what pursue prints under --json.
type pursuitResult struct {
	*pursuit.Result
	Features []string `json:"features"`
	Notes    []string `json:"notes"`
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
		a.addJSONFlag(flags)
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
	out := pursuitResult{Result: result, Notes: list(a.Notes), Seconds: seconds{Read: loaded.Sub(start).Seconds(), Solve: time.Since(loaded).Seconds()}}
	out.Features = features.Names(a.Features)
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

// readSystem returns A, with the notes on both files, and b.
func (r *recovery) readSystem(ctx context.Context, pathA, pathB string) (*dataset.Data, []float64, error) {
	a, err := read(r.app, pathA, r.format, func(o dataset.Options) (*dataset.Data, error) { return dataset.ReadMatrix(ctx, pathA, o) })
	if err != nil {
		return nil, nil, err
	}
	if err := r.checkHeader(a); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", displayName(pathA), err)
	}
	r.note(a.Notes...)
	b, summary, err := dataset.ReadVector(ctx, pathB, r.format)
	if err != nil {
		return nil, nil, err
	}
	r.note(summary.Notes...)
	a.Notes = append(a.Notes, summary.Notes...)
	if a.Rows == len(b) {
		return a, b, nil
	}
	err = fmt.Errorf("%s has %s, but %s has %s", displayName(pathA), describe.Count(a.Rows, "row"), displayName(pathB), describe.Count(len(b), "value"))
	if shorter, oneShort := map[int]string{-1: pathA, 1: pathB}[a.Rows-len(b)]; oneShort {
		err = fmt.Errorf("%w; look in %s for a blank line, or a first row with a bad cell that was read as names (see --header)", err, displayName(shorter))
	}
	return nil, nil, err
}

// checkHeader refuses a guessed header of both words and numbers. In a file of
// numbers that is more likely an equation with a bad cell.
func (r *recovery) checkHeader(a *dataset.Data) error {
	if r.format.Header != "" || isTyped(a.Format) {
		return nil
	}
	var words []string
	for _, feature := range a.Features {
		if !numericName.MatchString(feature.Name) {
			words = append(words, feature.Name)
		}
	}
	if len(words) == 0 || 2*len(words) > len(a.Features) {
		return nil
	}
	return fmt.Errorf("the first row holds numbers, but also %s; correct it, or give --header yes if it holds names", describe.Quoted(words, "and"))
}

// numericName matches a number, with any suffix that the reader gives to a repeated name.
var numericName = regexp.MustCompile(`^[-+]?[\d.,]+([eE][-+]?\d+)?(\.\d+)?$`)

func (r *recovery) deliver(ctx context.Context, result pursuitResult) error {
	err := writeFile(ctx, r.output, asCSV(ctx, func(out *safetext.CSVWriter) {
		out.Text("x")
		out.EndRow()
		for _, v := range result.X {
			out.Number(v)
			out.EndRow()
		}
	}))
	if err != nil {
		return err
	}
	err = r.print(result, func() string {
		return formatFacts(describe.PursuitFacts(result.Result)) + r.entries(result.Features, result.X)
	})
	if err == nil && !result.Converged {
		return fmt.Errorf("%w: the gap is %s and the residual %s; the result is the best so far (see --tol, --sigma and --time-limit)",
			errNotConverged, describe.Gap(result.Gap), describe.Number(result.Residual))
	}
	return err
}

// entries lists the non-zeros of x, the largest first.
func (r *recovery) entries(names []string, x []float64) string {
	index := vector.Support(x)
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
