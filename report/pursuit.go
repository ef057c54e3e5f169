package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/chart"
	"github.com/riata-solver/riata/internal/describe"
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

// stemRun is how many neighbours must share a pair of stems, at two pairs to a pixel or more.
func stemRun(length int) int { return max(1, length/1000) }

// stemChart draws values against their positions, from 1.
func stemChart(values []float64, x, y string) *chart.Chart {
	s, run := chart.Series{Pen: chart.Pen{Color: chart.Blue, Width: 1.1, Radius: 2.4}}, stemRun(len(values))
	for first := 0; first < len(values); first += run {
		part := values[first:min(first+run, len(values))]
		for _, i := range slices.Compact([]int{floats.MinIdx(part), floats.MaxIdx(part)}) {
			if p := (chart.Point{X: float64(first + i + 1), Y: part[i]}); p.Y != 0 {
				s.Lines, s.Dots = append(s.Lines, segment(p.X, 0, p.X, p.Y)), append(s.Dots, p)
			}
		}
	}
	if len(s.Dots) > 60 {
		s.Width, s.Radius = 0.6, 1.3
	}
	return &chart.Chart{
		X: chart.Axis{Title: x, Whole: true, Include: []float64{0.5, float64(len(values)) + 0.5}}, Y: chart.Axis{Title: y},
		Rules: []chart.Rule{{Level: true, Pen: zeroPen}}, Series: []chart.Series{s},
	}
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
