package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// ForComparison reports on how fast each solver reached the optimum.
func ForComparison(c *riata.Comparison) (*Report, error) {
	if c == nil || len(c.Runs) == 0 {
		return nil, errors.New("there are no runs to report on")
	}
	ranked := slices.SortedStableFunc(slices.Values(c.Runs), func(a, b riata.Run) int {
		switch {
		case a.Converged == b.Converged:
			return cmp.Compare(a.Seconds, b.Seconds)
		case a.Converged:
			return -1
		}
		return 1
	})
	r := &Report{Notes: slices.Clone(c.Notes), facts: comparisonFacts(c, ranked), notConverged: !ranked[0].Converged}
	r.title = describe.Count(len(c.Runs), "solver") + " on one problem"
	const meaning = "The error is the objective's relative distance from the least that any solver reached, and is drawn no lower than 1e-16. A dot marks each solver's answer."
	r.add(section{Heading: "Convergence", Figures: []figure{
		{Name: "iterations", Caption: "Error against iterations, whose cost differs widely between solvers. " + meaning,
			chart: convergence(c, chart.Axis{Title: "Iterations (log scale)", Log: true, Whole: true}, func(i riata.Iterate) float64 { return float64(i.Iterations) })},
		{Name: "time", Caption: "Error against time, from a cold start. " + meaning,
			chart: convergence(c, timeAxis, milliseconds)},
	}})
	r.add(section{Heading: "The answers", Figures: []figure{ranking(ranked)}, Table: runTable(ranked)})
	return r, nil
}

var timeAxis = chart.Axis{Title: "Milliseconds (log scale)", Log: true}

func milliseconds(i riata.Iterate) float64 { return 1000 * i.Seconds }

func comparisonFacts(c *riata.Comparison, ranked []riata.Run) []describe.Fact {
	var missed []string
	for _, run := range ranked {
		if !run.Converged {
			missed = append(missed, fmt.Sprintf("%s (%s)", run.Solver, run.Status))
		}
	}
	facts := []describe.Fact{{Label: "Problem", Text: fmt.Sprintf("At lambda %s, each solver runs to a %s of %s. The least objective is %.12g.",
		describe.Number(c.Lambda), describe.Certificate(c.Certificate), describe.Gap(c.Tolerance), c.Best)}}
	if first := ranked[0]; first.Converged {
		facts = append(facts, describe.Fact{Label: "Fastest", Text: fmt.Sprintf("%s, in %s ms. Each time is from a single run.", first.Solver, describe.Number(milliseconds(first.Iterate)))})
	}
	accuracy := "Every solver converged."
	if missed != nil {
		accuracy = "Not converged: " + describe.List(missed, "and") + "."
	}
	return append(facts, describe.Fact{Label: "Accuracy", Text: accuracy})
}

// kin lists solvers of a kind together. They share a hue, and differ by dash.
var kin = [][]riata.Solver{
	{riata.CyclicCD, riata.RandomCD, riata.ActiveSetCD, riata.Shooting},
	{riata.Gradient, riata.GradientFixed, riata.Momentum},
	{riata.ISTA, riata.FISTA},
	{riata.NewtonCG, riata.LBFGS},
	{riata.PPA, riata.ADMM},
	{riata.HPP, riata.LARS},
}

func solverPen(solver riata.Solver) chart.Pen {
	for hue, solvers := range kin {
		if dash := slices.Index(solvers, solver); dash >= 0 {
			return chart.Pen{Color: chart.Hues[hue], Dash: chart.Dash(dash), Width: 1.3, Radius: 2.4}
		}
	}
	return chart.Pen{Color: chart.Ink, Width: 1.3, Radius: 3.4}
}

// roundingError is the least relative difference that two objectives can show.
const roundingError = 1e-16

func convergence(c *riata.Comparison, x chart.Axis, cost func(riata.Iterate) float64) *chart.Chart {
	at := func(i riata.Iterate) chart.Point {
		return chart.Point{X: cost(i), Y: max(roundingError, (i.Objective-c.Best)/cmp.Or(c.Best, 1))}
	}
	result := &chart.Chart{X: x, Y: chart.Axis{Title: "Relative error of the objective", Log: true}, FrameHeight: 320}
	for _, run := range c.Runs {
		s := chart.Series{Pen: solverPen(run.Solver), Dots: []chart.Point{at(run.Iterate)}, Legend: string(run.Solver), Hint: string(run.Solver)}
		var curve []chart.Point
		for _, i := range run.Trace {
			if cost(i) > 0 {
				curve = append(curve, at(i))
			}
		}
		if len(curve) > 1 {
			s.Lines = [][]chart.Point{curve}
		}
		result.Series = append(result.Series, s)
	}
	return result
}

func ranking(ranked []riata.Run) figure {
	var names []string
	met := chart.Series{Pen: chart.Pen{Color: chart.Blue, Radius: 3.4}}
	missed := chart.Series{Pen: chart.Pen{Color: chart.Vermilion, Radius: 3.4}}
	for row, run := range ranked {
		names = append(names, string(run.Solver))
		if at := (chart.Point{X: milliseconds(run.Iterate), Y: float64(row)}); run.Converged {
			met.Dots = append(met.Dots, at)
		} else {
			missed.Dots, missed.Legend = append(missed.Dots, at), "stopped before it converged"
		}
	}
	c := listChart(names, timeAxis)
	c.Series = []chart.Series{met, missed}
	return figure{Name: "ranking", Caption: "The time to reach the tolerance and to prove it, fastest first.", chart: c}
}

func runTable(runs []riata.Run) *table {
	t := &table{Headings: []string{"solver", "iterations", "time (ms)", "gap", "status"}}
	for _, run := range runs {
		t.Rows = append(t.Rows, []string{
			string(run.Solver), strconv.Itoa(run.Iterations), fmt.Sprintf("%.2f", milliseconds(run.Iterate)), describe.Gap(run.Gap), string(run.Status),
		})
	}
	return t
}
