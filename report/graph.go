package report

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
)

// ForGraph reports on the selected network of a path from [graph.Fit], given a name for each column.
func ForGraph(path *graph.Path, names []string) (*Report, error) {
	switch {
	case path == nil || path.Selected < 0 || path.Selected >= len(path.Networks):
		return nil, errors.New("there is no network to report on")
	case len(names) != len(path.Scales):
		return nil, fmt.Errorf("there are %d names for %d columns", len(names), len(path.Scales))
	}
	r := &Report{Notes: slices.Clone(path.Notes), title: "Graphical lasso", facts: describe.GraphFacts(path), notConverged: !path.Converged}
	edges := path.Network().Edges()
	r.add(section{Heading: "The network", Figures: []figure{networkFigure(edges, names), matrixFigure(edges, names)}})
	r.add(section{Heading: "The edges", Table: edgeTable(edges, names), Figures: []figure{graphSelection(path)}})
	return r, nil
}

func edgeTable(edges []graph.Edge, names []string) *table {
	const most = 100
	if len(edges) == 0 {
		return nil
	}
	t := &table{Headings: []string{"Edge", "Partial correlation"},
		Legend: "A partial correlation is that of two variables given all the others. The penalty shrinks it towards 0."}
	if len(edges) > most {
		t.Legend += fmt.Sprintf(" These are the first %d of %s.", most, describe.Count(len(edges), "edge"))
	}
	for _, e := range edges[:min(most, len(edges))] {
		t.Rows = append(t.Rows, []string{safetext.Terminal(names[e.From] + " – " + names[e.To]), describe.Number(e.PartialCorrelation)})
	}
	return t
}

// graphSelection draws what lambda was chosen by, or else the number of edges.
func graphSelection(p *graph.Path) figure {
	if len(p.Networks) < 2 {
		return figure{}
	}
	c := &chart.Chart{X: lambdaAxis(), TopTitle: "Edges", Rules: []chart.Rule{chosenRule(p.Network().Lambda, "chosen")}}
	var lambdas, counts []float64
	for _, n := range p.Networks {
		edges := len(n.Value) - len(p.Scales)
		lambdas, counts = append(lambdas, n.Lambda), append(counts, float64(edges))
		c.Top = append(c.Top, chart.Tick{At: n.Lambda, Label: strconv.Itoa(edges)})
	}
	f, values := figure{Name: "selection", chart: c}, p.Scores
	switch {
	case p.Rule == "":
		f.Caption, values = "The number of edges at each λ.", counts
		c.Y, c.Top, c.TopTitle, c.Rules = chart.Axis{Title: "Edges", Whole: true}, nil, "", nil
	case p.Folds > 0:
		f.Caption = fmt.Sprintf("Minus twice the log-likelihood of a held-out row in %d-fold cross-validation, with one standard error either side.", p.Folds)
		bars := chart.Series{Pen: chart.Pen{Color: chart.Silver, Width: 1}}
		for k, lambda := range lambdas {
			bars.Lines = append(bars.Lines, segment(lambda, values[k]-p.SE[k], lambda, values[k]+p.SE[k]))
		}
		c.Y.Title, c.Series = "Held-out deviance", []chart.Series{bars}
	default:
		c.Y.Title = strings.ToUpper(string(p.Rule))
		f.Caption = c.Y.Title + " at each λ. The least is chosen."
	}
	curve := points(lambdas, values)
	c.Series = append(c.Series, chart.Series{Lines: [][]chart.Point{curve}, Dots: curve, Pen: chart.Pen{Color: chart.Blue, Width: 1, Radius: 1.8}})
	return f
}
