package report

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// diagnostics compares the chosen solution's predictions with what was observed, as suits the family.
func (g regression) diagnostics() (figures []figure) {
	if g.Sample == nil || len(g.Sample.Link) == 0 {
		return nil
	}
	s := sample{g.Sample, len(g.Sample.Link) / g.path.Outputs, g.path.Outputs}
	switch g.path.Family {
	case riata.Gaussian:
		figures = s.gaussian(g.Outputs())
	case riata.Poisson:
		figures = s.poisson(g.Outputs()[0])
	case riata.Binomial:
		figures = s.binomial(g.Class(1))
	case riata.Multinomial:
		figures = s.multinomial(g.Outputs())
	case riata.Cox:
		figures = []figure{s.survival()}
	}
	for i := range figures {
		figures[i].Caption += " " + s.origin()
	}
	return figures
}

// scatter gives dots that are fainter the more there are.
func scatter(xs, ys []float64, color chart.Color) chart.Series {
	crowding := min(1, math.Sqrt(float64(len(xs))/modelfile.MaxSampleRows))
	return chart.Series{Dots: points(xs, ys), Pen: chart.Pen{Color: color, Radius: 2.8 - 1.2*crowding, Fade: 0.2 + 0.5*crowding}}
}

// withDiagonal puts the line y = x across the range of the dots, and under them.
func withDiagonal(series []chart.Series) []chart.Series {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range series {
		for _, p := range s.Dots {
			low, high = min(low, p.X, p.Y), max(high, p.X, p.Y)
		}
	}
	return append([]chart.Series{{Lines: [][]chart.Point{segment(low, low, high, high)}, Pen: guidePen}}, series...)
}

// againstPredicted makes the two figures of a numeric response.
func againstPredicted(name string, observed, residuals []chart.Series) (agreement, spread figure) {
	x := chart.Axis{Title: "Predicted " + name}
	agreement = figure{Name: "predicted", Caption: "Observed against predicted values, with the line of perfect agreement.",
		chart: &chart.Chart{X: x, Y: chart.Axis{Title: "Observed " + name}, Series: withDiagonal(observed)}}
	spread = figure{Name: "residuals", Caption: "Residuals against predicted values. A curve or a funnel shows something that the model misses.",
		chart: &chart.Chart{X: x, Y: chart.Axis{Title: "Residual"}, Series: residuals, Rules: []chart.Rule{{Level: true, Pen: guidePen}}}}
	return agreement, spread
}

// maxDots bounds a scatter of several responses, and so the size of the page.
const maxDots = 2 * modelfile.MaxSampleRows

// gaussian puts several responses on one scale by standardizing each.
func (s sample) gaussian(names []string) []figure {
	var observed, residuals []chart.Series
	shown := min(len(names), len(chart.Hues))
	rows := min(s.rows, maxDots/shown)
	for k := range shown {
		y, predicted := s.column(s.Observed, k), s.column(s.Link, k)
		centre, unit, legend := 0.0, 1.0, ""
		if len(names) > 1 {
			if centre, unit = stat.PopMeanStdDev(y, nil); unit == 0 {
				unit = 1
			}
			legend = names[k]
		}
		var xs, ys, differences []float64
		for n := range rows {
			i := n * s.rows / rows
			xs, ys = append(xs, (predicted[i]-centre)/unit), append(ys, (y[i]-centre)/unit)
			differences = append(differences, ys[n]-xs[n])
		}
		observed, residuals = append(observed, scatter(xs, ys, chart.Hues[k])), append(residuals, scatter(xs, differences, chart.Hues[k]))
		observed[k].Legend, residuals[k].Legend = legend, legend
	}
	name := names[0]
	if len(names) > 1 {
		name = "response, standardized"
	}
	agreement, spread := againstPredicted(name, observed, residuals)
	if shown < len(names) || rows < s.rows {
		part := fmt.Sprintf(" Only %s are drawn, for %d of %s.", describe.Count(rows, "row"), shown, describe.Count(len(names), "response"))
		agreement.Caption, spread.Caption = agreement.Caption+part, spread.Caption+part
	}
	return []figure{agreement, spread}
}

func (s sample) poisson(name string) []figure {
	means, residuals := make([]float64, s.rows), make([]float64, s.rows)
	for i, y := range s.Observed {
		means[i] = math.Exp(s.Link[i])
		halfDeviance := means[i] - y
		if y > 0 {
			halfDeviance += y * (math.Log(y) - s.Link[i])
		}
		residuals[i] = math.Copysign(math.Sqrt(2*max(0, halfDeviance)), y-means[i])
	}
	agreement, spread := againstPredicted(name, []chart.Series{scatter(means, s.Observed, chart.Blue)}, []chart.Series{scatter(means, residuals, chart.Blue)})
	spread.chart.X, spread.chart.Y.Title = chart.Axis{Title: "Predicted " + name + " (log scale)", Log: true}, "Deviance residual"
	spread.Caption = "Deviance residuals against predicted values. If many lie beyond ±2, the counts vary more than Poisson counts do."
	return []figure{agreement, spread}
}
