package report

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/internal/output/chart"
)

func chainPath(t *testing.T, columns int, options graph.Options) (*graph.Path, []string) {
	const rows = 60
	random, cells, names := rand.New(rand.NewPCG(1, 2)), make([]float64, rows*columns), make([]string, columns)
	for k := range cells {
		if cells[k] = random.NormFloat64(); k >= rows {
			cells[k] += 0.7 * cells[k-rows]
		}
	}
	for j := range names {
		names[j] = fmt.Sprintf("<v%d>", j)
	}
	x, err := design.ColumnMajor(rows, columns, cells)
	check(t, err)
	path, err := graph.Fit(t.Context(), graph.Data{X: x}, options)
	check(t, err)
	return path, names
}

func TestGraphReports(t *testing.T) {
	for _, c := range []struct {
		columns int
		options graph.Options
		figures []string
		text    string
	}{
		{6, graph.Options{}, []string{"network", "matrix", "selection"}, "EBIC at each"},
		{6, graph.Options{Folds: 3}, []string{"network", "matrix", "selection"}, "held-out row in 3-fold"},
		{6, graph.Options{Lambdas: []float64{1}}, nil, "No edges"},
		{6, graph.Options{Lambdas: []float64{0.01}, MaxIterations: 1}, []string{"network", "matrix"}, "Not converged"},
		{220, graph.Options{Lambdas: []float64{0.25}}, []string{"network", "matrix"}, "The strongest 600 of"},
	} {
		r, err := ForGraph(chainPath(t, c.columns, c.options))
		check(t, err)
		var page bytes.Buffer
		check(t, r.WriteHTML(&page))
		if html := page.String(); !slices.Equal(r.Figures(), c.figures) || !strings.Contains(html, c.text) || strings.Contains(html, "<v1") || strings.Contains(html, "NaN") {
			t.Errorf("the page that should say %q is wrong; its figures are %v", c.text, r.Figures())
		}
	}
	if _, err := ForGraph(nil, nil); err == nil {
		t.Error("no path was reported on")
	}
}

func TestEveryEdgeIsDrawnInItsColour(t *testing.T) {
	edges, names := []graph.Edge{{From: 0, To: 2, PartialCorrelation: -0.8}, {From: 2, To: 3, PartialCorrelation: 0.1}}, []string{"a", "alone", "c", "d"}
	lines, dots := map[chart.Color]int{}, map[chart.Color]int{}
	for _, s := range networkFigure(edges, names).chart.Series {
		lines[s.Color] += len(s.Lines)
	}
	matrix := matrixFigure(edges, names).chart
	for _, s := range matrix.Series {
		dots[s.Color] += len(s.Dots)
	}
	if lines[chart.Blue] != 1 || lines[chart.Vermilion] != 1 || dots[chart.Blue] != 2 || dots[chart.Vermilion] != 2 {
		t.Errorf("the lines are %v, and the dots %v", lines, dots)
	}
	if order := matrix.Y.Categories; len(order) != 3 || order[1] != "c" {
		t.Errorf("the matrix is in the order %v", order)
	}
}
