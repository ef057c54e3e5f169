package describe

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/modelfile"
)

// A Contrast is a level of a category against its reference.
type Contrast struct {
	Column    string `json:"column"`
	Level     string `json:"level"`
	Reference string `json:"reference"`
	// Difference is that of the two levels' coefficients, for each output.
	Difference []float64 `json:"difference"`
}

// Contrasts lists, for the chosen solution, every level of each category that has a reference.
func Contrasts(r *modelfile.Regression) (all []Contrast) {
	if len(r.References) == 0 || !r.Model.Chosen() {
		return nil
	}
	path, features := r.Model.Path, r.Encoding.Features()
	coefficients := path.Coefficients(r.Model.Selected)
	for _, reference := range r.References {
		column := r.Encoding.Columns[reference.Column]
		first := slices.IndexFunc(features, func(f dataset.Feature) bool { return f.Column == reference.Column })
		coefficient := func(level, output int) float64 {
			if len(column.Levels) == 2 { // the first has no dummy
				return float64(level) * coefficients[first*path.Outputs+output]
			}
			return coefficients[(first+level)*path.Outputs+output]
		}
		name := func(level int) string { return cmp.Or(column.Levels[level], "(missing)") }
		for level := range column.Levels {
			c := Contrast{Column: column.Name, Level: name(level), Reference: name(reference.Level)}
			for output := range path.Outputs {
				c.Difference = append(c.Difference, coefficient(level, output)-coefficient(reference.Level, output))
			}
			all = append(all, c)
		}
	}
	return all
}

// ContrastTable lays [Contrasts] out in rows, with two columns of names and then numbers. It has no rows if there are none.
func ContrastTable(r *modelfile.Regression) (headings []string, rows [][]string, legend string) {
	headings, ratio := []string{"level", "against", "difference"}, family.TraitsOf(r.Model.Path.Family).Ratio
	if outputs := r.Outputs(); len(outputs) > 1 {
		headings, ratio = append(headings[:2], outputs[:min(len(outputs), MaxOutputs)]...), ""
	}
	for _, c := range Contrasts(r) {
		row := []string{c.Column + "=" + c.Level, c.Reference}
		for _, difference := range c.Difference[:len(headings)-2] {
			row = append(row, Number(difference))
		}
		if ratio != "" {
			row = append(row, Exp(c.Difference[0]))
		}
		rows = append(rows, row)
	}
	if ratio != "" {
		headings = append(headings, ratio)
	}
	legend = "against: the reference level, with all else equal"
	for _, reference := range r.References {
		if slices.ContainsFunc(r.Encoding.Derived, func(d dataset.Derived) bool { return slices.Contains(d.Columns, reference.Column) }) {
			return headings, rows, legend + "; any interaction adds to these figures"
		}
	}
	return headings, rows, legend
}
