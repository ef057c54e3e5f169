package report

import (
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
)

const (
	maxStems = 20
	maxRows  = 500

	normTitle = "Norm of standardized coefficients"
)

// coefficients draws the chosen solution's leading terms.
func (g regression) coefficients() figure {
	terms := describe.Leading(g.Regression, g.features, g.Model.Selected, maxStems)
	if len(terms) == 0 || !g.Model.Chosen() {
		return figure{}
	}
	names := make([]string, len(terms))
	for row, t := range terms {
		names[row] = t.Name
	}
	c := listChart(names, chart.Axis{Title: "Standardized coefficient"})
	c.Rules = []chart.Rule{{Pen: zeroPen}}
	if c.Series = g.stems(terms); len(c.Series) < g.path.Outputs {
		c.X.Title = normTitle
	}
	if g.path.Outputs > 1 {
		c.FrameHeight = max(c.FrameHeight, float64(len(terms)*(10+2*len(c.Series))))
	}
	caption := "The chosen model's coefficients per standard deviation of the predictor, largest first."
	if used := len(g.Model.Solution().Index); used > len(terms) {
		caption = fmt.Sprintf("The chosen model's coefficients per standard deviation of the predictor, for the largest %d of %d.", len(terms), used)
	}
	if terms[0].Votes >= 0 && g.Model.CV.Folds > 0 {
		c.RightTitle = "Folds"
		for row, t := range terms {
			c.Right = append(c.Right, chart.Tick{At: float64(row), Label: g.votes(t)})
		}
		caption += " On the right is how many folds also chose it. They share most of their rows, so noise can be chosen by all: riata infer says which predictors to trust."
	}
	return figure{Name: "coefficients", Caption: caption, chart: c}
}

// stems joins each coefficient to 0, with a hue for each output and those of one
// term abreast. With more outputs than hues, it draws their norms.
func (g regression) stems(terms []describe.Term) []chart.Series {
	names := g.outputLabels()
	if len(names) == 1 || len(names) > len(chart.Hues) {
		names = []string{""}
	}
	series := make([]chart.Series, len(names))
	for k, name := range names {
		series[k] = chart.Series{Pen: chart.Pen{Color: chart.Hues[k], Width: 1.6, Radius: 3}, Legend: name}
	}
	for row, t := range terms {
		values := t.Standardized
		if len(values) > len(series) {
			values = []float64{t.Size}
		}
		abreast, drawn := float64(floats.Count(func(x float64) bool { return x != 0 }, values)), 0.0
		for k, x := range values {
			if s, y := &series[k], float64(row)+0.7*((drawn+0.5)/abreast-0.5); x != 0 {
				s.Lines, s.Dots = append(s.Lines, segment(0, y, x, y)), append(s.Dots, chart.Point{X: x, Y: y})
				s.Radius = min(s.Radius, 1.5+1.5/abreast)
				drawn++
			}
		}
	}
	return series
}

func (g regression) votes(t describe.Term) string {
	return strconv.Itoa(t.Votes) + "/" + strconv.Itoa(g.Model.CV.Folds)
}

// table lists the intercept and leading terms of solution k, in about budget bytes.
func (g regression) table(k, budget int) table {
	solution := g.path.Solutions[k]
	terms := describe.Leading(g.Regression, g.features, k, maxRows)
	columns, legend := describe.Columns(g.Regression, terms)
	if len(terms) > 0 && terms[0].Votes >= 0 {
		columns = append(columns, describe.Column{Heading: "folds", Cell: g.votes})
		legend = append(legend, describe.FoldsLegend)
	}
	t := table{Headings: []string{"predictor"}, Rows: [][]string{}}
	for _, line := range legend {
		t.Legend += describe.Capitalize(line) + ". "
	}
	for _, c := range columns {
		t.Headings = append(t.Headings, cellName(c.Heading))
	}
	if describe.HasIntercept(g.Regression) {
		row := append([]string{"(intercept)"}, make([]string, len(columns))...)
		for i, intercept := range solution.Intercept[:min(g.path.Outputs, describe.MaxOutputs)] {
			row[1+i] = describe.Number(intercept)
		}
		t.Rows = append(t.Rows, row)
	}
	listed := 0
	for budget -= encodedSize(t); listed < len(terms) && (budget > 0 || listed == 0); listed++ {
		row := []string{cellName(terms[listed].Name)}
		for _, c := range columns {
			row = append(row, c.Cell(terms[listed]))
		}
		t.Rows, budget = append(t.Rows, row), budget-encodedSize(row)
	}
	if listed < len(solution.Index) {
		t.Legend = fmt.Sprintf("The largest %d of %d are listed; the model has them all. %s", listed, len(solution.Index), t.Legend)
	}
	return t
}

// cellName makes a name from the data printable, and cuts one of absurd length.
func cellName(name string) string {
	const limit = 200
	if runes := []rune(name); len(runes) > limit {
		name = string(runes[:limit]) + "…"
	}
	return safetext.Terminal(name)
}

// contrasts is nil if no category has a reference level.
func (g regression) contrasts() *table {
	headings, rows, legend := describe.ContrastTable(g.Regression)
	if len(rows) == 0 {
		return nil
	}
	t := &table{Headings: headings, Rows: rows[:min(len(rows), maxRows)], Legend: describe.Capitalize(legend) + "."}
	if len(t.Rows) < len(rows) {
		t.Legend += fmt.Sprintf(" The first %d of %d levels are listed.", len(t.Rows), len(rows))
	}
	for _, row := range append([][]string{headings}, t.Rows...) {
		for k, cell := range row {
			row[k] = cellName(cell)
		}
	}
	return t
}
