package report

import (
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// survival draws Kaplan-Meier curves for thirds of the predicted risk.
func (s sample) survival() figure {
	c := &chart.Chart{X: chart.Axis{Title: "Time"}, Y: chart.Axis{Title: "Share with no event", Include: []float64{0, 1}}}
	groups := s.quantileGroups(3)
	names := [][]string{{"all"}, {"low risk", "high risk"}, {"low risk", "middle", "high risk"}}[len(groups)-1]
	pens := []chart.Pen{{Color: chart.Blue}, {Color: chart.Vermilion, Dash: chart.Dashed}}
	if len(groups) == 3 {
		pens = slices.Insert(pens, 1, chart.Pen{Color: chart.Ink, Dash: chart.Dotted})
	}
	for k, rows := range groups {
		curve, censored := s.kaplanMeier(rows)
		line := chart.Series{Pen: pens[k], Lines: [][]chart.Point{curve}, Legend: fmt.Sprintf("%s (%s)", names[k], describe.Count(len(rows), "row"))}
		line.Width = 1.6
		marks := chart.Series{Pen: chart.Pen{Color: line.Color, Width: 0.8}}
		for _, p := range censored {
			marks.Lines = append(marks.Lines, segment(p.X, p.Y-0.014, p.X, p.Y+0.014))
		}
		c.Series = append(c.Series, line, marks)
	}
	return figure{Name: "survival", chart: c, Caption: "Kaplan–Meier curves for the rows grouped by predicted risk. Ticks mark censored times."}
}

// kaplanMeier returns the corners of the product-limit curve, and the points on it where rows are censored.
func (s sample) kaplanMeier(rows []int) (curve, censored []chart.Point) {
	var atRisk float64
	for _, i := range rows {
		atRisk += s.weight(i)
	}
	times := tiedRows(rows, s.Observed)
	at := chart.Point{X: min(0, s.Observed[times[0][0]]), Y: 1}
	curve = append(curve, at)
	for _, tied := range times {
		var events, lost float64
		for _, i := range tied {
			if s.Events[i] {
				events += s.weight(i)
			} else {
				lost += s.weight(i)
			}
		}
		if at.X = s.Observed[tied[0]]; events > 0 {
			curve = append(curve, at)
			at.Y *= max(0, 1-events/atRisk)
			curve = append(curve, at)
		}
		if atRisk -= events + lost; lost > 0 {
			censored = append(censored, at)
		}
	}
	return append(curve, at), censored
}
