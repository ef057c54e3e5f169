package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// selection draws what lambda was chosen by, or for a bare path how well each lambda fits.
func (g regression) selection() figure {
	if g.Model.CV != nil {
		return g.crossValidation()
	}
	f := figure{Name: "explained", Caption: "The share of the deviance explained in the rows that were fitted. It is no guide to new data.", followsLambda: true}
	title, values := "Deviance explained (%)", g.Model.Criterion
	if g.Model.Rule != "" {
		title = strings.ToUpper(string(g.Model.Rule))
		f.Name, f.Caption = "criterion", title+" at each λ. The least is chosen."
	} else {
		values = make([]float64, len(g.lambdas))
		for k := range values {
			values[k] = 100 * describe.Explained(g.path, k)
		}
	}
	curve := points(g.lambdas, values)
	f.chart = g.againstLambda(chart.Axis{Title: title})
	f.chart.Series = []chart.Series{{Lines: [][]chart.Point{curve}, Dots: curve, Pen: chart.Pen{Color: chart.Blue, Width: 1, Radius: 1.6}}}
	return f
}

func scoreAxis(cv *riata.CrossValidation) chart.Axis {
	return chart.Axis{Title: describe.Capitalize(describe.Measure(cv.Measure))}
}

func (g regression) crossValidation() figure {
	cv := g.Model.CV
	c := g.againstLambda(scoreAxis(cv))
	bars := chart.Series{Pen: chart.Pen{Color: chart.Silver, Width: 1}}
	for k, lambda := range g.lambdas {
		bars.Lines = append(bars.Lines, segment(lambda, cv.Mean[k]-cv.SE[k], lambda, cv.Mean[k]+cv.SE[k]))
	}
	c.Series = []chart.Series{bars, {Dots: points(g.lambdas, cv.Mean), Pen: chart.Pen{Color: chart.Vermilion, Radius: 1.7}}}

	oneSE, best := chosenRule(g.lambdas[cv.OneSE], "one standard error:"), chosenRule(g.lambdas[cv.Min], "best:")
	if g.Model.Rule == riata.OneStandardError {
		best.Dash = chart.Dotted
	} else {
		oneSE.Dash = chart.Dotted
	}
	c.Rules = []chart.Rule{oneSE, best}
	return figure{Name: "cv", chart: c, followsLambda: true, Caption: fmt.Sprintf(
		"The %s in %s cross-validation, with one standard error either side. The dashed line is the chosen λ, and the dotted line that of the other rule.",
		describe.Measure(cv.Measure), describe.Folds(cv))}
}

const maxCandidates = 14

// tuning draws the cross-validation of the best settings of the penalty, if several were tried.
func (g regression) tuning() figure {
	cv := g.Model.CV
	if cv == nil || len(cv.Candidates) < 2 {
		return figure{}
	}
	ranked := slices.SortedStableFunc(slices.Values(cv.Candidates), func(a, b riata.Candidate) int {
		if cv.Measure == riata.AUC || cv.Measure == riata.Concordance {
			a, b = b, a
		}
		return cmp.Compare(a.Mean[a.Min], b.Mean[b.Min])
	})
	caption := "Cross-validation of each setting of the penalty, on the same folds. A dot marks each one's best λ, and the key lists them with that score, best first."
	if len(ranked) > maxCandidates {
		caption += fmt.Sprintf(" Only the best %d of %d are drawn.", maxCandidates, len(ranked))
		ranked = ranked[:maxCandidates]
	}
	c := &chart.Chart{X: lambdaAxis(), Y: scoreAxis(cv)}
	for n, candidate := range ranked {
		curve := points(candidate.Lambdas, candidate.Mean)
		c.Series = append(c.Series, chart.Series{
			Pen: chart.NthPen(n), Lines: [][]chart.Point{curve}, Dots: curve[candidate.Min:][:1],
			Legend: describe.Candidate(candidate) + ": " + describe.Number(candidate.Mean[candidate.Min]),
		})
	}
	return figure{Name: "tuning", Caption: caption, chart: c}
}
