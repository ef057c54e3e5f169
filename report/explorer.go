package report

import (
	"encoding/json"
	"fmt"

	"github.com/riata-solver/riata/internal/output/describe"
)

const (
	// pageBudget is the bytes for the table that the page opens with, and
	// stepsBudget those for all other steps together.
	pageBudget  = 100_000
	stepsBudget = 700_000
	maxSteps    = 400
)

// An explorer is the data of the lambda control, as page.js reads it.
type explorer struct {
	Steps  []step  `json:"steps"`
	Start  int     `json:"start"`
	Tracks []track `json:"tracks"`
}

type step struct {
	Summary string `json:"summary"`
	Table   table  `json:"table"`
}

// A track gives the pixels of the steps in a figure, for its cursor.
type track struct {
	Figure string    `json:"figure"`
	Xs     []float64 `json:"xs"`
	Top    float64   `json:"top"`
	Bottom float64   `json:"bottom"`
}

// Last is the position of the last step.
func (e *explorer) Last() int { return len(e.Steps) - 1 }

// explorer opens at the chosen lambda, or else at the last. It skips evenly
// along a very long path, but never past a lambda that a rule picked.
func (g regression) explorer(figures []figure) *explorer {
	last, cv := len(g.lambdas)-1, g.Model.CV
	first, stride := last, last/maxSteps+1
	if g.Model.Chosen() {
		first = g.Model.Selected
	}
	e := new(explorer)
	var lambdas []float64
	for k, lambda := range g.lambdas {
		budget := stepsBudget / (last/stride + 1)
		switch {
		case k == first:
			e.Start, budget = len(e.Steps), pageBudget
		case k%stride == 0, k == last, cv != nil && (k == cv.Min || k == cv.OneSE):
		default:
			continue
		}
		e.Steps, lambdas = append(e.Steps, step{g.summary(k), g.table(k, min(budget, pageBudget))}), append(lambdas, lambda)
	}
	for _, f := range figures {
		if f.followsLambda {
			t := track{Figure: f.Name}
			t.Xs, t.Top, t.Bottom = f.chart.Locate(lambdas)
			e.Tracks = append(e.Tracks, t)
		}
	}
	return e
}

func (g regression) summary(k int) string {
	s, cv := g.path.Solutions[k], g.Model.CV
	place := fmt.Sprintf("step %d of %d", k+1, len(g.lambdas))
	if g.Model.Chosen() && k == g.Model.Selected {
		place += ", chosen"
	}
	text := fmt.Sprintf("λ = %s (%s): %s, %s of the deviance explained", describe.Number(s.Lambda), place,
		describe.Count(len(s.Index), "predictor"), describe.Percent(describe.Explained(g.path, k)))
	if cv != nil {
		text += fmt.Sprintf(", out-of-fold %s %s\u00a0±\u00a0%s", describe.Measure(cv.Measure), describe.Number(cv.Mean[k]), describe.Number(cv.SE[k]))
	}
	if !s.Converged {
		text += ". Not converged: the gap is " + describe.Gap(s.Gap)
	}
	return text + "."
}

// encodedSize is the number of bytes that a table or a row takes in the page's JSON.
func encodedSize(text any) int {
	encoded, _ := json.Marshal(text) // it holds only strings
	return len(encoded)
}
