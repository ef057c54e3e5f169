package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

const (
	maxLabelled = 10
	maxCurves   = 300
	// maxVertices bounds the curves of a very long path, and so the size of the page.
	maxVertices = 40_000
)

// paths draws each predictor's standardized coefficient against lambda.
func (g regression) paths() figure {
	title, caption := "Standardized coefficient", "Each predictor's coefficient, per standard deviation, as the penalty weakens from left to right."
	if g.path.Outputs > 1 {
		title = normTitle
		caption = fmt.Sprintf("The norm of each predictor's %d coefficients, per standard deviation, as the penalty weakens from left to right.", g.path.Outputs)
	}
	c := g.againstLambda(chart.Axis{Title: title})
	c.Rules = append(c.Rules, chart.Rule{Level: true, Pen: zeroPen})

	ranked := g.rankedColumns()
	drawn := ranked[:min(len(ranked), maxCurves, max(maxLabelled, maxVertices/len(g.lambdas)))]
	curves, band := g.curves(drawn)
	if rest := len(ranked) - len(drawn); rest > 0 {
		c.Band = band
		caption += fmt.Sprintf(" The shaded band holds the other %d.", rest)
	}
	for rank, j := range slices.Backward(drawn) {
		s := chart.Series{Lines: [][]chart.Point{fromEntry(curves[rank])}, Pen: chart.Pen{Color: chart.Grey, Width: 0.7, Fade: 0.45}, Hint: g.features[j]}
		if rank < maxLabelled {
			s.Pen, s.Label = chart.NthPen(rank), g.features[j]
		}
		c.Series = append(c.Series, s)
	}
	switch {
	case len(ranked) == 0:
		caption += " No predictor enters."
	case len(ranked) > maxLabelled && g.Model.Chosen():
		caption += fmt.Sprintf(" The %d that lead at the chosen λ are named.", maxLabelled)
	case len(ranked) > maxLabelled:
		caption += fmt.Sprintf(" The %d that grow largest are named.", maxLabelled)
	}
	return figure{Name: "path", Caption: caption, chart: c, followsLambda: true}
}

// fromEntry drops the part of a curve before its predictor enters, which would hide the line at 0.
func fromEntry(curve []chart.Point) []chart.Point {
	return curve[max(0, slices.IndexFunc(curve, func(p chart.Point) bool { return p.Y != 0 })-1):]
}

// rankedColumns lists the columns that ever enter, by their size in the chosen
// solution and then by the largest size they reach.
func (g regression) rankedColumns() (columns []int) {
	peak, chosen, enters := make([]float64, len(g.features)), make([]float64, len(g.features)), make([]bool, len(g.features))
	for k, s := range g.path.Solutions {
		for i, size := range describe.Sizes(g.path, k) {
			j := s.Index[i]
			if peak[j] = max(peak[j], size); k == g.Model.Selected && g.Model.Chosen() {
				chosen[j] = size
			}
			if !enters[j] {
				columns, enters[j] = append(columns, j), true
			}
		}
	}
	slices.SortFunc(columns, func(a, b int) int {
		return cmp.Or(cmp.Compare(chosen[b], chosen[a]), cmp.Compare(peak[b], peak[a]), a-b)
	})
	return columns
}

// curves traces the given columns, and outlines the band that holds all others.
func (g regression) curves(columns []int) (curves [][]chart.Point, band []chart.Point) {
	curveOf := make([][]chart.Point, len(g.features))
	for _, j := range columns {
		curveOf[j] = points(g.lambdas, make([]float64, len(g.lambdas)))
		curves = append(curves, curveOf[j])
	}
	lower, upper := make([]float64, len(g.lambdas)), make([]float64, len(g.lambdas))
	for k, s := range g.path.Solutions {
		for i, y := range describe.Sizes(g.path, k) {
			if g.path.Outputs == 1 && s.Value[i] < 0 {
				y = -y
			}
			if curve := curveOf[s.Index[i]]; curve != nil {
				curve[k].Y = y
			} else {
				lower[k], upper[k] = min(lower[k], y), max(upper[k], y)
			}
		}
	}
	band = points(g.lambdas, lower)
	slices.Reverse(band)
	return curves, append(band, points(g.lambdas, upper)...)
}
