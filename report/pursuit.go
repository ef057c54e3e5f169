package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/pursuit"
)

// ForPursuit reports on the signal that basis pursuit recovered.
func ForPursuit(result *pursuit.Result) (*Report, error) {
	if result == nil || len(result.X) == 0 {
		return nil, errors.New("there is no signal to report on")
	}
	r := &Report{title: "Basis pursuit", facts: describe.PursuitFacts(result), notConverged: !result.Converged}
	signal := figure{Name: "signal", chart: stemChart(result.X, "Position", "x"), Caption: "The recovered signal. Entries with no stem are exactly 0."}
	if run := stemRun(len(result.X)); run > 1 {
		signal.Caption = fmt.Sprintf("The recovered signal: the least and the greatest of every %d entries.", run)
	}
	r.add(section{Heading: "The solution", Figures: []figure{signal, tradeOff(result)}})
	return r, nil
}

func tradeOff(result *pursuit.Result) figure {
	if len(result.Stages) == 0 {
		return figure{}
	}
	var curve []chart.Point
	for _, s := range slices.SortedStableFunc(slices.Values(result.Stages), func(a, b pursuit.Stage) int { return cmp.Compare(b.Lambda, a.Lambda) }) {
		curve = append(curve, chart.Point{X: s.Norm, Y: s.Residual})
	}
	c := &chart.Chart{X: chart.Axis{Title: "Sum of |x|"}, Y: chart.Axis{Title: "Residual |Ax − b|", Include: []float64{0}}, Series: []chart.Series{
		{Lines: [][]chart.Point{curve}, Dots: curve, Pen: chart.NthPen(0), Legend: "lasso solutions"},
		{Dots: []chart.Point{{X: result.Norm, Y: result.Residual}}, Pen: chart.Pen{Color: chart.Vermilion, Radius: 3.6}, Legend: "the answer"},
	}}
	if result.Sigma > 0 {
		c.Rules = []chart.Rule{{At: result.Sigma, Level: true, Pen: guidePen, Legend: "σ = " + describe.Number(result.Sigma)}}
	}
	return figure{Name: "tradeoff", chart: c, Caption: "The residual against the norm of x, for the lasso solutions on the way to the answer."}
}
