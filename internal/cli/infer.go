package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/infer"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/report"
)

var inferenceFigures = []string{"frequency", "intervals", "significance", "quantiles"}

// An inference is one run of infer.
type inference struct {
	*app
	data       dataFlags
	model      modelFlags
	options    infer.Options
	references []string

	output   string
	top      int
	pictures pictureFlags
}

// An inferenceResult is what infer prints under --json.
type inferenceResult struct {
	Features []string `json:"features"`
	*infer.Result
	Notes   []string `json:"notes"` // on the data too
	Seconds seconds  `json:"seconds"`
}

func inferCommand(a *app) *cobra.Command {
	n := &inference{app: a, top: 25}
	command := &cobra.Command{
		Use:   "infer DATA",
		Short: "Say which predictors to trust, with a promise about false picks",
		Long: `A lasso picks some predictors even from pure noise. Each of these methods limits such false picks,
and says what it promises and what it assumes:

  stability   refit on random halves, and keep what nearly all pick; for every family, and groups
  debiased    an interval and a p-value for every predictor, even with more of them than rows
  split       select on one half and test on the other, many times over
  classical   the intervals of the fit with no penalty, as from R's glm and coxph; also --lambda 0

For stability and split, --max-features is how many predictors each half picks.
For stability, --fold-by keeps the rows of one patient or customer in one half.

` + dataHelp + genotypeHelp,
		Example: `  riata infer examples/diabetes.csv --target y
  riata infer examples/diabetes.csv --target y --method debiased --adjust bh --report trust.html
  riata infer examples/diabetes.csv --target sex --family binomial --method split --json`,
		Args: func(command *cobra.Command, args []string) error {
			if severalGenotypes(args) {
				return nil
			}
			return positional("DATA")(command, args)
		},
		RunE: n.run,
	}
	n.addFlags(command)
	addColumnFlags(command, &n.data.Options)
	addFamilyFlags(command, &n.data)
	addPenaltyFlags(command, &n.model)
	addLambdaFlags(command, &n.model.options)
	addSelectionFlags(command, &n.model.selection, &n.data.Options)
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		flags.StringVarP(&n.output, "output", "o", "", "`FILE`: write every predictor's evidence as CSV")
		n.addJSONFlag(flags)
		flags.Var(one(&n.top, atLeast(0)), "top", "`N`: how many predictors the summary lists (default 25; 0 for all)")
	})
	addPictureFlags(command, &n.pictures, inferenceFigures)
	addSolverFlags(command, &n.model.options)
	addGenotypeFlags(command, &n.data.Options)
	addFormatFlags(command, &n.data.Options)
	addNamesFlag(command, &n.data)
	return command
}

func (n *inference) addFlags(command *cobra.Command) {
	o := &n.options
	section(command, "Inference", func(flags *pflag.FlagSet) {
		flags.Var(one(&o.Method, oneOf(infer.Stability, infer.Debiased, infer.Split, infer.Classical)), "method", "`NAME`: stability (default), debiased, split or classical")
		flags.Var(one(&o.FalsePicks, positiveNumber), "false-picks", "`V`: how many false picks stability may make on average (default 1)")
		flags.Var(one(&o.Splits, atLeast(1)), "splits", "`N`: how many times stability and split halve the rows (default 50)")
		flags.Var(one(&o.Level, positiveNumber), "level", "`C`: the confidence of intervals and tests (default 0.95)")
		flags.Var(one(&o.Adjustment, oneOf(infer.Holm, infer.BenjaminiHochberg)), "adjust", "`RULE`: holm (default) limits the chance of any false pick, and bh their share")
		flags.StringSliceVar(&n.references, "reference", nil, "`NAME=LEVEL`: the level that classical intervals measure a category against (default its first)")
	})
}

func (n *inference) run(command *cobra.Command, args []string) error {
	ctx := command.Context()
	n.model.settle()
	n.model.options.Family, n.data.Threads = n.data.family, n.model.options.Threads
	if n.data.classWeights != nil {
		return usagef("infer takes no --class-weights: they would pass for more rows than there are, and break the promise")
	}
	inputs := append(n.model.predictors.files(), n.data.Response, n.data.Pheno, n.data.names)
	if err := checkOutputs(n.pictures.files(n.output), withCompanions(append(inputs, args...))...); err != nil {
		return err
	}
	p, err := n.readProblem(ctx, args, n.data)
	if err != nil {
		return err
	}
	result, err := n.judge(ctx, p)
	if err != nil {
		return err
	}
	n.note(result.Result.Notes...)
	if err := writeFile(ctx, n.output, asCSV(ctx, result.writeRows)); err != nil {
		return err
	}
	build := func(r *infer.Result) (*report.Report, error) { return report.ForInference(r, result.Features) }
	drawn := drawResult(n.app, command, n.pictures, build, result.Result, p.table.Notes)
	if err = cmp.Or(drawn, n.print(result, func() string { return result.summary(n.top) })); err == nil && !result.Converged {
		return fmt.Errorf("%w: some fits missed the tolerance (see --tol, --max-iterations and --time-limit)", errNotConverged)
	}
	return err
}

// judge calls the library, and times that call alone.
func (n *inference) judge(ctx context.Context, p *problem) (r inferenceResult, err error) {
	model, options := n.model.options, n.options
	if err := n.setPredictorOptions(ctx, &model, n.model.predictors, p.table.Encoding, n.data.Drop); err != nil {
		return r, err
	}
	options.Selection = n.model.selectionFor(p, n.data)
	references, err := findReferences(n.references, p.table.Encoding)
	if err != nil {
		return r, err
	}
	if options.References, err = describe.ReferenceFeatures(p.table.Encoding, references); err != nil {
		return r, p.explain(err)
	}
	bar := n.progress("Judging")
	defer bar.clear()
	model.Progress = bar.update
	start := time.Now()
	if r.Result, err = infer.Run(p.withWords(ctx), p.data, model, options); err != nil {
		return r, p.explain(err)
	}
	r.Seconds = seconds{Read: p.elapsed.Seconds(), Solve: time.Since(start).Seconds()}
	r.Notes = list(slices.Concat(p.table.Notes, r.Result.Notes))
	r.Features = features.Names(p.table.Features)
	return r, nil
}

func (r inferenceResult) summary(top int) string {
	text := wrap("", describe.InferenceTitle(r.Result)) + "\n" + formatFacts(describe.InferenceFacts(r.Result, r.Features))
	shown := describe.Strongest(r.Result, top)
	if len(shown) == 0 {
		return text
	}
	headings, rows := describe.InferenceTable(r.Result, r.Features, shown)
	columns := make([]column, len(headings))
	for k, heading := range headings {
		columns[k] = columnOf(heading, alignPoint, rows, func(row []string) string { return row[k] })
	}
	columns[0].align, columns[len(columns)-1].align = alignLeft, alignLeft
	text += "\n" + formatTable(columns...)
	if hidden := len(r.Features) - len(shown); hidden > 0 {
		text += fmt.Sprintf("... and %s: -o FILE saves them all.\n", describe.Count(hidden, "weaker one"))
	}
	return text
}

// writeRows writes one for each predictor, in the order of the data.
func (r inferenceResult) writeRows(out *safetext.CSVWriter) {
	evidence := describe.EvidenceOf(r.Result)
	out.Text("predictor")
	for _, e := range evidence {
		out.Text(e.Key)
	}
	out.Text("selected")
	out.EndRow()
	for j, name := range r.Features {
		out.Text(name)
		for _, e := range evidence {
			if math.IsNaN(e.Values[j]) {
				out.Text("")
			} else {
				out.Number(e.Values[j])
			}
		}
		out.Text(strconv.FormatBool(describe.IsSelected(r.Result, j)))
		out.EndRow()
	}
}
