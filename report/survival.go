package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// survival draws Kaplan-Meier curves for thirds of the predicted risk.
func (s sample) survival() figure {
	c := &chart.Chart{X: chart.Axis{Title: "Time"}, Y: chart.Axis{Title: "Share with no event", Include: []float64{0, 1}}}
	groups := quantileGroups(s.Link, 3)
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
	caption := "Kaplan–Meier curves for the rows grouped by predicted risk. Ticks mark censored times."
	if len(s.Start) > 0 {
		caption = "Kaplan–Meier curves for the rows grouped by predicted risk. Each row counts from its start to its stop."
	}
	if len(s.Strata) > 0 {
		caption += " The strata are pooled."
	}
	return figure{Name: "survival", chart: c, Caption: caption}
}

// kaplanMeier returns the corners of the product-limit curve, and the points on it where rows are
// censored. With start times there are none of those, since a row's stop need not be its subject's.
func (s sample) kaplanMeier(rows []int) (curve, censored []chart.Point) {
	at := chart.Point{Y: 1}
	if len(s.Start) > 0 {
		at.X = slices.Min(s.Start)
	}
	curve = append(curve, at)
	for _, m := range s.lifeTable(rows, s.Start, s.Observed) {
		if at.X = m.time; m.events > 0 {
			curve = append(curve, at, chart.Point{X: m.time, Y: m.survival})
		}
		if at.Y = m.survival; m.lost > 0 && len(s.Start) == 0 {
			censored = append(censored, at)
		}
	}
	return append(curve, at), censored
}

// A moment is a time at which some rows stop, with the weights of those at risk, failing and
// censored then, and the product-limit estimate just after.
type moment struct{ time, atRisk, events, lost, survival float64 }

// lifeTable lists the moments of some rows, in order. start may be empty.
func (s sample) lifeTable(rows []int, start, stop []float64) (table []moment) {
	waiting := slices.Clone(rows)
	if len(start) > 0 {
		slices.SortStableFunc(waiting, func(a, b int) int { return cmp.Compare(start[a], start[b]) })
	}
	atRisk, survival := 0.0, 1.0
	for _, tied := range tiedRows(rows, stop) {
		m := moment{time: stop[tied[0]]}
		for ; len(waiting) > 0 && (len(start) == 0 || start[waiting[0]] < m.time); waiting = waiting[1:] {
			atRisk += s.weight(waiting[0])
		}
		for _, i := range tied {
			if s.Events[i] {
				m.events += s.weight(i)
			} else {
				m.lost += s.weight(i)
			}
		}
		m.atRisk = max(atRisk, m.events+m.lost) // whatever rounding has left
		survival, atRisk = survival*(1-m.events/m.atRisk), m.atRisk-m.events-m.lost
		m.survival = survival
		table = append(table, m)
	}
	return table
}
