package report

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/infer"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// ForInference reports on which predictors to trust. features names them.
func ForInference(result *infer.Result, features []string) (*Report, error) {
	if !whole(result, len(features)) {
		return nil, errors.New("there is no result with a value for each of the predictors that are named")
	}
	r := &Report{title: describe.InferenceTitle(result), facts: describe.InferenceFacts(result, features),
		notConverged: !result.Converged, Notes: slices.Clone(result.Notes)}
	e := evidence{result, features, describe.Strongest(result, maxStems)}
	r.add(section{Heading: "The intervals", Figures: []figure{e.intervals(), e.quantiles()}})
	r.add(section{Heading: "The evidence for each predictor", Table: e.table(), Figures: []figure{e.frequencies(), e.significance()}})
	return r, nil
}

// whole reports whether a result has the lists of some method, each of that length.
func whole(r *infer.Result, features int) bool {
	if r == nil || family.Find(r.Family) == nil {
		return false
	}
	lists := []infer.Values{r.PAdjusted}
	switch {
	case r.Method == infer.Stability:
		lists = []infer.Values{r.Frequency}
	case r.Method != infer.Split:
		lists = append(lists, r.Estimate, r.SE, r.Lower, r.Upper, r.P)
	}
	return features > 0 && len(describe.EvidenceOf(r)) == len(lists) && (r.P == nil || len(r.Deviations) == features) &&
		!slices.ContainsFunc(lists, func(v infer.Values) bool { return len(v) != features }) &&
		!slices.ContainsFunc(r.Selected, func(j int) bool { return j < 0 || j >= features })
}

// evidence draws a result's strongest columns.
type evidence struct {
	*infer.Result
	features []string
	shown    []int
}

// rows draws a line and a dot for each column that is shown, and marks the selected ones.
func (e evidence) rows(x chart.Axis, marks func(j int) (from, to, dot float64)) *chart.Chart {
	c := listChart(vector.Pick(e.features, e.shown), x)
	selected := chart.Series{Pen: chart.Pen{Color: chart.Blue, Width: 1.8, Radius: 3.4}, Legend: "selected"}
	others := chart.Series{Pen: chart.Pen{Color: chart.Grey, Width: 1.2, Radius: 2.4}, Legend: "not selected"}
	for row, j := range e.shown {
		s, y := &others, float64(row)
		if describe.IsSelected(e.Result, j) {
			s = &selected
		}
		if from, to, dot := marks(j); vector.Finite(from, to) {
			s.Lines, s.Dots = append(s.Lines, segment(from, y, to, y)), append(s.Dots, chart.Point{X: dot, Y: y})
		}
	}
	c.Series = slices.DeleteFunc([]chart.Series{selected, others}, func(s chart.Series) bool { return s.Dots == nil })
	return c
}

func (e evidence) scope() string {
	if len(e.shown) == len(e.features) {
		return ""
	}
	return fmt.Sprintf(", for the strongest %d of %d", len(e.shown), len(e.features))
}

var thresholdPen = chart.Pen{Color: chart.Vermilion, Width: 1, Dash: chart.Dashed}

func (e evidence) frequencies() figure {
	if e.Frequency == nil || len(e.shown) == 0 {
		return figure{}
	}
	c := e.rows(chart.Axis{Title: "Share of halves that picked it", Include: []float64{0, 1}},
		func(j int) (from, to, dot float64) { return 0, e.Frequency[j], e.Frequency[j] })
	c.Rules = []chart.Rule{{At: e.Threshold, Pen: thresholdPen, Legend: "threshold " + describe.Number(e.Threshold)}}
	return figure{Name: "frequency", chart: c, Caption: "How often each predictor was among the first to enter" + e.scope() + ". Only those that reach the threshold carry the promise."}
}

func (e evidence) intervals() figure {
	if e.Estimate == nil {
		return figure{}
	}
	c := e.rows(chart.Axis{Title: "Standardized coefficient", Include: []float64{0}}, func(j int) (from, to, dot float64) {
		return e.Lower[j] * e.Deviations[j], e.Upper[j] * e.Deviations[j], e.Estimate[j] * e.Deviations[j]
	})
	c.Rules = []chart.Rule{{Pen: zeroPen}}
	return figure{Name: "intervals", chart: c, Caption: fmt.Sprintf("Estimates and %.6g%% intervals per standard deviation of the predictor%s. "+
		"Among many intervals some miss 0 by chance, so a predictor is selected by its adjusted p-value.", 100*e.Level, e.scope())}
}

// surprise is -log10 of a p-value, which may have underflowed.
func surprise(p float64) float64 { return -math.Log10(max(p, 1e-300)) }

func (e evidence) significance() figure {
	if e.Method != infer.Split || len(e.shown) == 0 {
		return figure{}
	}
	bar := surprise(1 - e.Level)
	c := e.rows(chart.Axis{Title: "−log10 of the adjusted p-value", Include: []float64{0, bar}},
		func(j int) (from, to, dot float64) { return 0, surprise(e.PAdjusted[j]), surprise(e.PAdjusted[j]) })
	c.Rules = []chart.Rule{{At: bar, Pen: thresholdPen, Legend: "p = " + describe.PValue(1-e.Level)}}
	return figure{Name: "significance", chart: c, Caption: "The evidence from all the splits together" + e.scope() + "."}
}

// quantiles sets the p-values against those that noise would give. It needs many.
func (e evidence) quantiles() figure {
	const fewest, allUpTo = 50, 200
	var p []float64
	for j, se := range e.SE {
		if !math.IsNaN(se) {
			p = append(p, e.P[j])
		}
	}
	if len(p) < fewest {
		return figure{}
	}
	slices.Sort(p)
	dots := chart.Series{Pen: chart.Pen{Color: chart.Blue, Radius: 1.8}}
	for rank := 0; rank < len(p); rank += 1 + rank/allUpTo { // the later ones overlap
		dots.Dots = append(dots.Dots, chart.Point{X: surprise((float64(rank) + 0.5) / float64(len(p))), Y: surprise(p[rank])})
	}
	far := dots.Dots[0].X
	c := &chart.Chart{X: chart.Axis{Title: "−log10 p expected of noise"}, Y: chart.Axis{Title: "−log10 p"},
		Series: []chart.Series{{Pen: guidePen, Lines: [][]chart.Point{segment(0, 0, far, far)}}, dots}}
	return figure{Name: "quantiles", chart: c, Caption: "The p-values against those of pure noise. A few that rise at the right are findings. If most lie above the line, the assumptions are in doubt."}
}

func (e evidence) table() *table {
	columns := describe.Strongest(e.Result, maxRows)
	if len(columns) == 0 {
		return nil
	}
	t := &table{}
	t.Headings, t.Rows = describe.InferenceTable(e.Result, e.features, columns)
	for _, row := range t.Rows {
		row[0] = cellName(row[0])
	}
	if len(columns) < len(e.features) {
		t.Legend = fmt.Sprintf("The strongest %d of %d are listed. ", len(columns), len(e.features))
	}
	if e.Estimate != nil {
		t.Legend += "Estimates and intervals are on the scale of the data."
	}
	return t
}
