package report

import (
	"strconv"

	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

func (r *Report) addCompletion(file *modelfile.File) {
	m := file.Completion.Model
	r.title, r.facts, r.notConverged = describe.CompletionTitle, describe.CompletionFacts(file), !m.Converged
	r.Notes = append(r.Notes, m.Notes...)
	r.add(section{Heading: "The model", Figures: []figure{validation(m), spectrum(m)}})
}

func validation(m *complete.Model) figure {
	if len(m.Validation) == 0 {
		return figure{}
	}
	c := &chart.Chart{X: lambdaAxis(), Y: chart.Axis{Title: "Root mean squared error"}, TopTitle: "Rank", Rules: []chart.Rule{chosenRule(m.Lambda, "chosen")}}
	var heldOut, fitted []chart.Point
	for _, t := range m.Validation {
		heldOut, fitted = append(heldOut, chart.Point{X: t.Lambda, Y: t.RMSE}), append(fitted, chart.Point{X: t.Lambda, Y: t.TrainingRMSE})
		c.Top = append(c.Top, chart.Tick{At: t.Lambda, Label: strconv.Itoa(t.Rank)})
	}
	c.Series = []chart.Series{
		{Lines: [][]chart.Point{heldOut}, Dots: heldOut, Pen: chart.Pen{Color: chart.Vermilion, Width: 1.6, Radius: 2.8}, Legend: "held-out cells"},
		{Lines: [][]chart.Point{fitted}, Dots: fitted, Pen: chart.Pen{Color: chart.Blue, Width: 1.2, Radius: 1.8, Dash: chart.Dotted}, Legend: "fitted cells"},
	}
	return figure{Name: "validation", chart: c,
		Caption: "The error at each λ of a fit to nine tenths of the cells, on those and on the tenth held out. The final model is fitted to all cells, so its rank may differ."}
}

func spectrum(m *complete.Model) figure {
	if len(m.SingularValues) == 0 {
		return figure{}
	}
	return figure{Name: "spectrum", chart: stemChart(m.SingularValues, "Component", "Singular value"), Caption: "The singular values of the low-rank part, after shrinkage."}
}
