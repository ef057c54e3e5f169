package main

import (
	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/report"
)

type graphRequest struct {
	X          matrixInput   `json:"x"`
	Weights    []float64     `json:"weights"`
	Covariance bool          `json:"covariance"`
	SampleSize int           `json:"sample_size"`
	Options    graph.Options `json:"options"`
	// Factors stands in for the options' list, with an element for each edge.
	Factors struct {
		cellsInput
		Values []float64 `json:"values"`
	} `json:"factors"`
	Features []string `json:"features"`

	// These ask for more in the reply.
	Test    *matrixInput `json:"test"`
	Inverse bool         `json:"inverse"`
	Edges   bool         `json:"edges"`
	// Report is the path of a report to write.
	Report string `json:"report"`
}

type graphReply struct {
	// Path has no entries: those of the selected network are arrays.
	Path      []graph.Network `json:"path"`
	Selected  int             `json:"selected"`
	LambdaMax float64         `json:"lambda_max"`
	Scores    []float64       `json:"scores"`
	SE        []float64       `json:"se"`
	Notes     []string        `json:"notes"`
	Shortfall string          `json:"shortfall"`
}

// fitGraph outputs "means", "scales", and the selected network's "row", "column" and "value".
// If asked it adds its "inverse"; its edges, as "from", "to" and "partial_correlation"; and each
// network's "log_likelihood" on the test rows.
func fitGraph(c *call, r graphRequest) (any, error) {
	x, err := r.X.matrix()
	if err != nil {
		return nil, err
	}
	if f := r.Factors; len(f.Rows) != len(f.Values) || len(f.Columns) != len(f.Values) {
		return nil, badRequest("each factor takes a row and a column")
	}
	for k, factor := range r.Factors.Values {
		r.Options.PenaltyFactors = append(r.Options.PenaltyFactors, graph.EdgeFactor{From: r.Factors.Rows[k], To: r.Factors.Columns[k], Factor: factor})
	}
	c.useLabels(r.Features, nil)
	r.Options.Progress = c.advance
	p, err := graph.Fit(c.ctx, graph.Data{X: x, Weights: r.Weights, Covariance: r.Covariance, SampleSize: r.SampleSize}, r.Options)
	if err != nil {
		return nil, err
	}
	reply := graphReply{Selected: p.Selected, LambdaMax: p.LambdaMax, Scores: p.Scores, SE: p.SE, Notes: p.Notes, Shortfall: describe.GraphShortfall(p)}
	for _, n := range p.Networks {
		n.Row, n.Column, n.Value = nil, nil, nil
		reply.Path = append(reply.Path, n)
	}
	n := p.Network()
	output(c, "means", p.Means)
	output(c, "scales", p.Scales)
	output(c, "row", n.Row)
	output(c, "column", n.Column)
	output(c, "value", n.Value)
	if r.Inverse {
		output(c, "inverse", n.Covariance(), len(p.Scales), len(p.Scales))
	}
	if r.Edges {
		outputEdges(c, n.Edges())
	}
	if r.Test != nil {
		err = outputLikelihoods(c, p, *r.Test)
	}
	if r.Report != "" && err == nil {
		_, err = destination{r.Report}.page(report.ForGraph(p, r.Features))
	}
	return reply, err
}

func outputEdges(c *call, edges []graph.Edge) {
	var from, to []int
	var correlations []float64
	for _, e := range edges {
		from, to, correlations = append(from, e.From), append(to, e.To), append(correlations, e.PartialCorrelation)
	}
	output(c, "from", from)
	output(c, "to", to)
	output(c, "partial_correlation", correlations)
}

func outputLikelihoods(c *call, p *graph.Path, test matrixInput) error {
	x, err := test.matrix()
	if err != nil {
		return err
	}
	scores, err := p.LogLikelihoods(x, nil)
	output(c, "log_likelihood", scores)
	return err
}
