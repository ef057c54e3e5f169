package report

import (
	"fmt"
	"strconv"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// A regression is a saved regression with what its figures share.
type regression struct {
	*modelfile.Regression
	path     *riata.Path
	features []string
	lambdas  []float64
}

func (r *Report) addRegression(file *modelfile.File) {
	saved := file.Regression
	g := regression{Regression: saved, path: saved.Model.Path, features: saved.Features()}
	for _, s := range g.path.Solutions {
		g.lambdas = append(g.lambdas, s.Lambda)
	}
	r.title, r.facts, r.notConverged = describe.Title(saved), describe.Facts(file), !saved.Model.Converged()
	r.Notes = append(append(r.Notes, g.preparation()), g.path.Notes...)

	model := section{Heading: "Coefficients", Figures: []figure{g.coefficients()}}
	var gaps figure
	if len(g.lambdas) == 1 {
		model.Table = new(g.table(0, pageBudget))
	} else {
		path := []figure{g.paths(), g.selection(), g.tuning()}
		model.Explorer, gaps = g.explorer(path), g.gaps()
		model.Table = &model.Explorer.Steps[model.Explorer.Start].Table
		r.add(section{Heading: "The path", Figures: path})
	}
	r.add(model)
	r.add(section{Heading: "Effects along the genome", Figures: []figure{g.genome()}})
	r.add(section{Heading: "Categories against their reference levels", Table: g.contrasts()})
	r.add(section{Heading: "How well the chosen model predicts", Figures: g.diagnostics()})
	r.add(section{Heading: "Accuracy of the solutions", Figures: []figure{gaps}})
}

// preparation says how the solver treated the columns.
func (g regression) preparation() string {
	note := "predictors were scaled to unit variance for the penalty; coefficients are on the scale of the data"
	if g.Model.Path.NoStandardize {
		note = "predictors were not standardized, so the penalty depends on their units"
	} else if g.Model.Path.NoIntercept {
		note = "predictors were scaled to unit mean square for the penalty; coefficients are on the scale of the data"
	}
	if g.Model.Path.NoIntercept {
		note += "; there is no intercept"
	}
	return note
}

// outputLabels names the outputs in a legend, where the bare label of a class could pass for a number.
func (g regression) outputLabels() []string {
	names := g.Outputs()
	if family.TraitsOf(g.path.Family).Target == family.Classes {
		for k, name := range names {
			names[k] = "class " + name
		}
	}
	return names
}

// againstLambda starts a chart with lambda below, the model's size above and the choice marked.
func (g regression) againstLambda(y chart.Axis) *chart.Chart {
	c := &chart.Chart{X: lambdaAxis(g.lambdas...), Y: y, TopTitle: "Predictors in the model"}
	for _, s := range g.path.Solutions {
		c.Top = append(c.Top, chart.Tick{At: s.Lambda, Label: strconv.Itoa(len(s.Index))})
	}
	if g.Model.Chosen() {
		c.Rules = []chart.Rule{chosenRule(g.lambdas[g.Model.Selected], "chosen")}
	}
	return c
}

func (g regression) gaps() figure {
	name := describe.Certificate(g.path.Certificate)
	c := g.againstLambda(chart.Axis{Title: describe.Capitalize(name), Log: true})
	c.Rules = append(c.Rules, chart.Rule{
		At: g.path.Tolerance, Level: true, Pen: chart.Pen{Color: chart.Vermilion, Width: 1.2}, Legend: "tolerance " + describe.Gap(g.path.Tolerance),
	})
	met := chart.Series{Pen: chart.Pen{Color: chart.Blue, Radius: 1.8}}
	missed := chart.Series{Pen: chart.Pen{Color: chart.Vermilion, Radius: 2.6}}
	for _, s := range g.path.Solutions {
		if at := (chart.Point{X: s.Lambda, Y: s.Gap}); s.Converged {
			met.Dots = append(met.Dots, at)
		} else {
			missed.Dots, missed.Legend = append(missed.Dots, at), "not converged"
		}
	}
	c.Series = []chart.Series{met, missed}
	meaning := "It is the largest violation of the optimality conditions."
	if g.path.Certificate == riata.DualityGap {
		meaning = "The objective is within this fraction of its true minimum."
	}
	return figure{Name: "gap", chart: c, Caption: fmt.Sprintf("The %s of each solution. %s", name, meaning)}
}
