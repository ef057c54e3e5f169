package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riata-solver/riata/internal/model/family"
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
	f := describe.Family(g.path)
	switch traits := f.Traits(); traits.Diagnostics {
	case family.RawResiduals:
		figures = s.rawResiduals(g.Outputs(), traits.Advice)
	case family.DevianceResiduals:
		figures = s.devianceResiduals(f, g.Outputs()[0])
	case family.Calibration:
		figures = s.twoClasses(g.Class(1))
	case family.Confusion:
		figures = s.classes(g.Outputs())
	case family.KaplanMeier:
		figures = append([]figure{s.survival()}, g.prognosisFigures(s)...)
	default:
		panic("no figures for " + traits.Diagnostics)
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
func againstPredicted(name, advice string, observed, residuals []chart.Series) (agreement, spread figure) {
	x := chart.Axis{Title: "Predicted " + name}
	agreement = figure{Name: "predicted", Caption: "Observed against predicted values, with the line of perfect agreement.",
		chart: &chart.Chart{X: x, Y: chart.Axis{Title: "Observed " + name}, Series: withDiagonal(observed)}}
	spread = figure{Name: "residuals", Caption: "Residuals against predicted values. " + advice,
		chart: &chart.Chart{X: x, Y: chart.Axis{Title: "Residual"}, Series: residuals, Rules: []chart.Rule{{Level: true, Pen: guidePen}}}}
	return agreement, spread
}

// maxDots bounds a scatter of several responses, and so the size of the page.
const maxDots = 2 * modelfile.MaxSampleRows

// rawResiduals puts several responses on one scale by standardizing each.
func (s sample) rawResiduals(names []string, advice string) []figure {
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
	agreement, spread := againstPredicted(name, advice, observed, residuals)
	if shown < len(names) || rows < s.rows {
		part := fmt.Sprintf(" Only %s are drawn, for %d of %s.", describe.Count(rows, "row"), shown, describe.Count(len(names), "response"))
		agreement.Caption, spread.Caption = agreement.Caption+part, spread.Caption+part
	}
	return []figure{agreement, spread}
}

// devianceResiduals draws the signed root of each row's deviance.
func (s sample) devianceResiduals(f family.Family, name string) []figure {
	means, residuals := slices.Clone(s.Link), make([]float64, s.rows)
	f.InverseLink(means, 1)
	for i, y := range s.Observed {
		deviance := f.Deviance(&family.Response{Y: []float64{y}}, 1)(s.Link[i : i+1])
		residuals[i] = math.Copysign(math.Sqrt(max(0, deviance)), y-means[i])
	}
	agreement, spread := againstPredicted(name, f.Traits().Advice, []chart.Series{scatter(means, s.Observed, chart.Blue)}, []chart.Series{scatter(means, residuals, chart.Blue)})
	spread.chart.X, spread.chart.Y.Title = chart.Axis{Title: "Predicted " + name + " (log scale)", Log: true}, "Deviance residual"
	spread.Caption = "Deviance residuals against predicted values. " + f.Traits().Advice
	return []figure{agreement, spread}
}
