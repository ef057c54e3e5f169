package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/internal/response"
	"github.com/riata-solver/riata/modelfile"
)

// A prediction is one run of predict.
type prediction struct {
	*app
	reader         dataset.Options
	output, scores string

	kind   riata.Prediction
	times  []float64
	lambda *float64
	step   int
	rule   riata.Rule
	top    int
}

func predictCommand(a *app) *cobra.Command {
	p := &prediction{app: a}
	command := &cobra.Command{
		Use:   "predict MODEL DATA",
		Short: "Apply a saved model to new rows",
		Long: `Print CSV with a header and one row for each row of DATA, the prediction first.
Columns are matched by name, and those that the model does not use are ignored.
For a model from riata complete, the first two columns of DATA are row and column ids.

` + dataHelp + genotypeHelp,
		Example: `  riata fit examples/diabetes.csv --target y -o model.json
  riata predict model.json examples/diabetes.csv
  riata predict model.json examples/diabetes.csv --select 1se -o predictions.csv
  riata predict model.json examples/diabetes.csv --step 20`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) > 0 && severalGenotypes(args[1:]) {
				return nil
			}
			return positional("MODEL", "DATA")(command, args)
		},
		RunE: p.run,
	}
	section(command, "Prediction", func(flags *pflag.FlagSet) {
		flags.Var(one(&p.kind, oneOf(riata.Response, riata.Link, riata.Class, riata.Risk, response.Survival)), "kind",
			"`KIND`: response (a value, probability, rate or relative hazard), link or class; for Cox, risk (against the mean row) or survival")
		flags.Var(several(&p.times, number), "times", "`T,T`: the times for --kind survival")
		flags.Var(optional(&p.lambda, number), "lambda", "`L`: use this lambda of the path, in place of the chosen one")
		flags.Var(one(&p.step, atLeast(1)), "step", "`N`: use this step of the path, counting from 1")
		flags.Var(one(&p.rule, oneOf(riata.MinError, riata.OneStandardError)), "select", "`RULE`: use the lambda of this cross-validation rule: min or 1se")
		flags.Var(one(&p.top, atLeast(1)), "top", "`N`: for a completed matrix, list this many of the best unobserved columns of each row id in DATA")
		flags.StringVarP(&p.output, "output", "o", "", "`FILE`: write the CSV here and not to standard output")
		addThreadsFlag(flags, &p.reader.Threads)
	})
	section(command, genotypeHeading, func(flags *pflag.FlagSet) { addPhenoFlag(flags, &p.reader) })
	addScoreFlag(command, &p.scores)
	addFormatFlags(command, &p.reader)
	return command
}

func (p *prediction) run(command *cobra.Command, args []string) error {
	if err := cmp.Or(p.checkTimes(), checkOutputs([]string{p.output, p.scores}, append(withCompanions(args), p.reader.Pheno)...)); err != nil {
		return err
	}
	file, err := modelfile.Load(args[0])
	if err != nil {
		return err
	}
	if (p.scores != "" || len(args) > 2) && (file.Regression == nil || file.Regression.Encoding.Genome == nil) {
		return usagef("--score-file and several .bed files are for models of genotypes")
	}
	if file.Completion != nil {
		return p.completion(command.Context(), file.Completion, args[1])
	}
	if p.top > 0 {
		return usagef("--top is for models from riata complete")
	}
	return p.regression(command.Context(), file.Regression, args[1:])
}

// write sends CSV to the output file, or else to standard output.
func (p *prediction) write(ctx context.Context, rows func(*safetext.CSVWriter)) error {
	fill := asCSV(ctx, rows)
	if p.output == "" {
		return fill(p.stdout)
	}
	return writeFile(ctx, p.output, fill)
}

func (p *prediction) regression(ctx context.Context, r *modelfile.Regression, paths []string) error {
	path := paths[0]
	k, err := p.solution(r)
	if err != nil {
		return err
	}
	kinds, err := p.kinds(family.TraitsOf(r.Model.Path.Family))
	if err != nil {
		return err
	}
	need := response.Need(r.Model.Path, k, p.kind)
	table, err := read(p.app, path, p.reader, func(o dataset.Options) (*dataset.Data, error) {
		if len(paths) > 1 {
			return r.Encoding.ReadGenotypes(ctx, paths, o, need)
		}
		return r.Encoding.Read(ctx, path, o, need)
	})
	if err == nil {
		err = writeScores(ctx, p.scores, r, k)
	}
	if err != nil {
		return err
	}
	p.note(table.Notes...)
	if rows := (&problem{path: path, table: table, pheno: p.reader.Pheno}); p.kind == response.Survival {
		err = p.survival(ctx, r.Model.Path, k, rows)
	} else {
		err = p.values(ctx, r, k, rows, kinds)
	}
	if err != nil {
		return err
	}
	if s := r.Model.Path.Solutions[k]; !s.Converged {
		return fmt.Errorf("%w: these predictions come from a solution whose %s is %s", errNotConverged, r.Model.Path.Certificate, describe.Gap(s.Gap))
	}
	return nil
}

// values writes the columns of each kind.
func (p *prediction) values(ctx context.Context, r *modelfile.Regression, k int, rows *problem, kinds []riata.Prediction) (err error) {
	values, t := make([][]float64, len(kinds)), rows.table
	for i, kind := range kinds {
		if values[i], err = r.Model.Path.Predict(k, t.X, t.Offset, kind); err != nil {
			return rows.explain(err)
		}
	}
	return p.write(ctx, func(out *safetext.CSVWriter) { writePredictions(out, r, t, kinds, values) })
}

// kinds lists what to print: a classifier gives both probabilities and a label, unless --kind picks one.
func (p *prediction) kinds(traits family.Traits) ([]riata.Prediction, error) {
	switch {
	case p.kind == riata.Class && !traits.Target.Classifies():
		return nil, usagef("--kind class is for models of classes, and this one is %s", traits.Name)
	case p.kind != "":
		return []riata.Prediction{p.kind}, nil
	case traits.Target == family.TwoClasses:
		return []riata.Prediction{riata.Response, riata.Class}, nil
	case traits.Target == family.Classes:
		return []riata.Prediction{riata.Class, riata.Response}, nil
	}
	return []riata.Prediction{riata.Response}, nil
}

// solution returns the index of the solution that the flags ask for.
func (p *prediction) solution(r *modelfile.Regression) (int, error) {
	model, steps := r.Model, len(r.Model.Path.Solutions)
	switch {
	case p.lambda != nil && p.step > 0, p.rule != "" && (p.lambda != nil || p.step > 0):
		return 0, usagef("give only one of --lambda, --step and --select")
	case p.lambda != nil:
		return findLambda(model.Path.Solutions, *p.lambda)
	case p.step > steps:
		return 0, usagef("--step: the path has only %s", describe.Count(steps, "step"))
	case p.step > 0:
		return p.step - 1, nil
	case p.rule != "" && model.CV == nil:
		return 0, usagef("--select: the model was not cross-validated")
	case p.rule == riata.MinError:
		return model.CV.Min, nil
	case p.rule == riata.OneStandardError:
		return model.CV.OneSE, nil
	case !r.Model.Chosen():
		return 0, usagef("the model is a path of %d lambdas with none chosen: give --lambda or --step, or let riata fit choose", steps)
	}
	return model.Selected, nil
}

// findLambda finds a lambda of the path, given exactly or as the summary rounds it.
func findLambda(solutions []riata.Solution, lambda float64) (int, error) {
	nearest := 0
	for k, s := range solutions {
		if math.Abs(s.Lambda-lambda) < math.Abs(solutions[nearest].Lambda-lambda) {
			nearest = k
		}
	}
	if shown := describe.Number(solutions[nearest].Lambda); shown != describe.Number(lambda) {
		return 0, usagef("--lambda: %v is not on the model's path, whose nearest is %s (--step %d); to solve at %v, fit again with --lambda",
			lambda, shown, nearest+1, lambda)
	}
	return nearest, nil
}

func writePredictions(out *safetext.CSVWriter, r *modelfile.Regression, t *dataset.Data, kinds []riata.Prediction, values [][]float64) {
	for _, kind := range kinds {
		out.Text(predictionNames(r, kind)...)
	}
	endRow(out, t, -1)
	outputs := r.Model.Path.Outputs
	for row := range t.Rows {
		for i, kind := range kinds {
			if kind == riata.Class {
				out.Text(r.Class(int(values[i][row])))
			} else {
				out.Number(values[i][row*outputs:][:outputs]...)
			}
		}
		endRow(out, t, row)
	}
}

// endRow adds the person's id, if the rows have any. The header is row -1.
func endRow(out *safetext.CSVWriter, t *dataset.Data, row int) {
	if t.People != nil && row < 0 {
		out.Text("FID", "IID")
	} else if t.People != nil {
		out.Text(t.People[row].Family, t.People[row].Individual)
	}
	out.EndRow()
}

func predictionNames(r *modelfile.Regression, kind riata.Prediction) []string {
	traits := family.TraitsOf(r.Model.Path.Family)
	name := traits.Mean
	switch {
	case kind == riata.Class:
		return []string{"class"}
	case kind != riata.Response:
		name = string(kind)
	case traits.Target == family.TwoClasses:
		name += "_" + r.Class(1)
	}
	names := r.Outputs()
	if len(names) == 1 {
		return []string{name}
	}
	for k := range names {
		names[k] = name + "_" + names[k]
	}
	return names
}
