package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
	"github.com/riata-solver/riata/modelfile"
)

// outputFlags say where the result of fit or path goes.
type outputFlags struct {
	model, coefficients, scores string
	top                         int
	pictures                    pictureFlags
}

func (a *app) addOutputFlags(command *cobra.Command, o *outputFlags) {
	o.top = 25
	section(command, outputHeading, func(flags *pflag.FlagSet) {
		flags.StringVarP(&o.model, "output", "o", "", "`FILE`: save the model, with its whole path")
		flags.StringVar(&o.coefficients, "coefficients", "", "`FILE`: write the non-zero coefficients as CSV")
		a.addJSONFlag(flags)
		flags.Var(one(&o.top, atLeast(0)), "top", "`N`: how many coefficients the summary lists (default 25; 0 for all)")
	})
	addPictureFlags(command, &o.pictures, regressionFigures)
}

func (o *outputFlags) files() []string { return o.pictures.files(o.model, o.coefficients, o.scores) }

// needsSample reports whether any output uses the model file's sample of rows.
func (o *outputFlags) needsSample() bool { return o.model != "" || o.pictures.wanted() }

// deliver writes the files that were asked for and then prints the result, so
// that a closed pipe on standard output cannot cost the files.
func (r *regression) deliver(ctx context.Context, file *modelfile.File, timing seconds, read *traffic) error {
	model := file.Regression.Model
	r.note(model.Path.Notes...)
	if err := writeFile(ctx, r.output.model, file.Write); err != nil {
		return err
	}
	coefficients := asCSV(ctx, func(out *safetext.CSVWriter) { writeCoefficients(out, file.Regression) })
	if err := writeFile(ctx, r.output.coefficients, coefficients); err != nil {
		return err
	}
	if err := writeScores(ctx, r.output.scores, file.Regression, model.Selected); err != nil {
		return err
	}
	drawn := r.drawModel(ctx, r.output.pictures, file)
	result := newResult(file, timing, r.selects)
	result.Traffic = read
	err := r.print(result, func() string { return summary(file, r.output.top) })
	if err = cmp.Or(drawn, err); err == nil && !model.Converged() {
		return fmt.Errorf("%w: %s; the result is the best so far (see --tol, --max-iterations and --time-limit)", errNotConverged, describe.Shortfall(model))
	}
	return err
}

const interceptName = "(intercept)"

// writeCoefficients writes a row for each intercept and non-zero coefficient of
// the chosen solution, or of every solution if none is chosen.
func writeCoefficients(out *safetext.CSVWriter, r *modelfile.Regression) {
	features, outputs := r.Features(), r.Outputs()
	row := func(predictor string, lambda float64, output int, coefficient ...float64) {
		out.Text(predictor)
		out.Number(coefficient...)
		if len(coefficient) == 1 {
			out.Text("")
		}
		out.Number(lambda)
		out.Text(outputs[output])
		out.EndRow()
	}
	out.Text("predictor", "coefficient", "standardized", "lambda", "output")
	out.EndRow()
	for k, s := range r.Model.Path.Solutions {
		if r.Model.Chosen() && k != r.Model.Selected {
			continue
		}
		terms := describe.Terms(r, features, k)
		for output := range outputs {
			if describe.HasIntercept(r) {
				row(interceptName, s.Lambda, output, s.Intercept[output])
			}
			for _, t := range terms {
				if t.Coefficients[output] != 0 {
					row(t.Name, s.Lambda, output, t.Coefficients[output], t.Standardized[output])
				}
			}
		}
	}
}
