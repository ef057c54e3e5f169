package report

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// These are the parts of charts that several kinds of report share.

// points pairs two lists of one length.
func points(xs, ys []float64) []chart.Point {
	pairs := make([]chart.Point, len(xs))
	for i, x := range xs {
		pairs[i] = chart.Point{X: x, Y: ys[i]}
	}
	return pairs
}

func segment(x0, y0, x1, y1 float64) []chart.Point {
	return []chart.Point{{X: x0, Y: y0}, {X: x1, Y: y1}}
}

var zeroPen = chart.Pen{Color: chart.Grey, Width: 0.8}
var guidePen = chart.Pen{Color: chart.Grey, Width: 1, Dash: chart.Dashed}

func lambdaAxis(lambdas ...float64) chart.Axis {
	return chart.Axis{Title: "λ (log scale)", Log: true, Reversed: true, Include: lambdas}
}

func chosenRule(lambda float64, label string) chart.Rule {
	return chart.Rule{At: lambda, Pen: chart.Pen{Color: chart.Ink, Width: 1, Dash: chart.Dashed}, Legend: label + " λ = " + describe.Number(lambda)}
}

// listChart starts a chart with a row for each name, the first at the top.
func listChart(names []string, x chart.Axis) *chart.Chart {
	rows := float64(len(names))
	return &chart.Chart{X: x, Y: chart.Axis{Categories: names, Reversed: true}, FrameHeight: max(14*rows, min(30*rows+10, 270))}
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
