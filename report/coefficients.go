package report

import (
	"fmt"
	"strconv"

	"github.com/riata-solver/riata/internal/chart"
	"github.com/riata-solver/riata/internal/describe"
	"github.com/riata-solver/riata/internal/safetext"
)

const (
	maxStems = 20
	maxRows  = 500
)

// listChart starts a chart with a row for each name, the first at the top.
func listChart(names []string, x chart.Axis) *chart.Chart {
	rows := float64(len(names))
	return &chart.Chart{X: x, Y: chart.Axis{Categories: names, Reversed: true}, FrameHeight: max(14*rows, min(30*rows+10, 236))}
}

// coefficients draws the chosen solution's leading terms.
func (g regression) coefficients() figure {
	terms := describe.Leading(g.Regression, g.features, g.Model.Selected, maxStems)
	if len(terms) == 0 || !g.Chosen() {
		return figure{}
	}
	names := make([]string, len(terms))
	for row, t := range terms {
		names[row] = t.Name
	}
	c := listChart(names, chart.Axis{Title: "Standardized coefficient"})
	c.Rules = []chart.Rule{{Pen: zeroPen}}
	if outputs := g.Outputs(); len(outputs) > len(chart.Hues) {
		c.X.Title = "Norm of standardized coefficients"
		c.Series = []chart.Series{stems(terms, 0, func(t describe.Term) float64 { return t.Size })}
	} else {
		for k, name := range outputs {
			s := stems(terms, 0.6*((float64(k)+0.5)/float64(len(outputs))-0.5), func(t describe.Term) float64 { return t.Standardized[k] })
			if s.Color = chart.Hues[k]; len(outputs) > 1 {
				s.Legend = name
			}
			c.Series = append(c.Series, s)
		}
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
		caption += " On the right is how many folds also chose it: one that few chose is a fragile part of the model."
	}
	return figure{Name: "coefficients", Caption: caption, chart: c}
}

// stems joins each term's value to 0, at an offset from the middle of its row.
func stems(terms []describe.Term, offset float64, value func(describe.Term) float64) chart.Series {
	s := chart.Series{Pen: chart.Pen{Color: chart.Blue, Width: 1.6, Radius: 3}}
	for row, t := range terms {
		if x, y := value(t), float64(row)+offset; x != 0 {
			s.Lines, s.Dots = append(s.Lines, segment(0, y, x, y)), append(s.Dots, chart.Point{X: x, Y: y})
		}
	}
	return s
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
		legend = append(legend, "folds: how many also chose the predictor")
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
