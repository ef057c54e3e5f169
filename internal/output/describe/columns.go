package describe

import (
	"cmp"
	"fmt"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/modelfile"
)

// A Column is one column of numbers in a table of terms.
type Column struct {
	Heading string
	Cell    func(Term) string
}

// MaxOutputs is the most classes or responses that fit side by side.
const MaxOutputs = 8

// Columns gives the numbers to show for terms, and a line of legend for each heading that needs one.
func Columns(r *modelfile.Regression, terms []Term) (columns []Column, legend []string) {
	if r.Model.Path.Outputs > 1 {
		return sideBySideColumns(r)
	}
	return singleColumns(r, terms)
}

func termColumn(heading string, format func(float64) string, value func(Term) float64) Column {
	return Column{heading, func(t Term) string { return format(value(t)) }}
}

// singleColumns gives the coefficients of one output, the columns that help to read them, and a legend.
func singleColumns(r *modelfile.Regression, terms []Term) (columns []Column, legend []string) {
	coefficient := func(t Term) float64 { return t.Coefficients[0] }
	standardized := func(t Term) float64 { return t.Standardized[0] }
	columns = []Column{termColumn("coefficient", Number, coefficient), termColumn("standardized", Number, standardized)}
	legend = []string{"standardized: the coefficient per standard deviation (SD) of the predictor"}
	if ratio := family.TraitsOf(r.Model.Path.Family).Ratio; ratio != "" {
		columns = append(columns, termColumn(ratio, Exp, coefficient), termColumn("ratio per SD", Exp, standardized))
	}
	if len(terms) > 0 && terms[0].Shrinkage != nil {
		columns = append(columns, termColumn("shrinkage", Number, func(t Term) float64 { return t.Shrinkage[0] }))
		legend = append(legend, "shrinkage: the coefficient over its initial estimate")
	}
	return columns, legend
}

// sideBySideColumns gives a column of coefficients for each class or response, their size, and a legend.
func sideBySideColumns(r *modelfile.Regression) (columns []Column, legend []string) {
	outputs, prefix := r.Outputs(), ""
	if family.TraitsOf(r.Model.Path.Family).Target == family.Classes {
		prefix, legend = "class ", []string{"class: the difference of two classes' coefficients is the log odds ratio between them"}
	}
	for k, name := range outputs[:min(len(outputs), MaxOutputs)] {
		columns = append(columns, termColumn(prefix+name, Number, func(t Term) float64 { return t.Coefficients[k] }))
	}
	columns = append(columns, termColumn("standardized", Number, func(t Term) float64 { return t.Size }))
	legend = append(legend, "standardized: the norm of the row's coefficients, per standard deviation of the predictor")
	if len(outputs) > MaxOutputs {
		legend = append(legend, fmt.Sprintf("only %d of the %d outputs are shown: --coefficients FILE saves all", MaxOutputs, len(outputs)))
	}
	return columns, legend
}

// Candidate names one of the settings that were cross-validated.
func Candidate(c riata.Candidate) string {
	return cmp.Or(Settings(c.Alpha, c.Gamma, c.Relax), "relax 0")
}
