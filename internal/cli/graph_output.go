package cli

import (
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
)

// A graphResult is what graph prints under --json.
type graphResult struct {
	Features  []string        `json:"features"`
	Means     []float64       `json:"means"`
	Scales    []float64       `json:"scales"`
	LambdaMax float64         `json:"lambda_max"`
	Path      []graph.Network `json:"path"`
	Rule      graph.Rule      `json:"rule,omitempty"`
	Scores    []float64       `json:"scores,omitempty"`
	SE        []float64       `json:"se,omitempty"`
	Selected  int             `json:"selected"`
	Converged bool            `json:"converged"`
	Notes     []string        `json:"notes"`
	Seconds   seconds         `json:"seconds"`
}

func newGraphResult(table *dataset.Data, p *graph.Path, timing seconds) graphResult {
	return graphResult{Features: features.Names(table.Features), Means: p.Means, Scales: p.Scales, LambdaMax: p.LambdaMax, Path: p.Networks, Rule: p.Rule, Scores: p.Scores, SE: p.SE,
		Selected: p.Selected, Converged: p.Converged, Notes: list(slices.Concat(table.Notes, p.Notes)), Seconds: timing}
}

// edges lists the strongest.
func (g *graphing) edges(n *graph.Network, names []string) string {
	edges, rest := n.Edges(), ""
	if len(edges) == 0 {
		return ""
	}
	if g.top > 0 && len(edges) > g.top {
		edges, rest = edges[:g.top], fmt.Sprintf("and %d more (--top 0 lists all)\n", len(edges)-g.top)
	}
	return "\n" + formatTable(
		columnOf("from", alignLeft, edges, func(e graph.Edge) string { return names[e.From] }),
		columnOf("to", alignLeft, edges, func(e graph.Edge) string { return names[e.To] }),
		columnOf("partial correlation", alignPoint, edges, func(e graph.Edge) string { return describe.Number(e.PartialCorrelation) })) + rest
}

func (g *graphing) save(ctx context.Context, n *graph.Network, names []string) error {
	err := writeFile(ctx, g.edgeFile, asCSV(ctx, func(out *safetext.CSVWriter) {
		out.Text("from", "to", "partial_correlation", "precision", "lambda")
		out.EndRow()
		for _, e := range n.Edges() {
			out.Text(names[e.From], names[e.To])
			out.Number(e.PartialCorrelation, e.Precision, n.Lambda)
			out.EndRow()
		}
	}))
	if err != nil {
		return err
	}
	return writeFile(ctx, g.graphML, func(w io.Writer) error { return writeGraphML(w, n, names) })
}

// writeGraphML gives each node a name, which igraph and Cytoscape show, and a label, which
// Gephi does. An edge's weight is the size of its partial correlation, as layouts need it positive.
func writeGraphML(w io.Writer, n *graph.Network, names []string) error {
	type key struct {
		ID   string `xml:"id,attr"`
		For  string `xml:"for,attr"`
		Name string `xml:"attr.name,attr"`
		Type string `xml:"attr.type,attr"`
	}
	type datum struct {
		Key   string `xml:"key,attr"`
		Value any    `xml:",chardata"`
	}
	type element struct {
		ID     string  `xml:"id,attr,omitempty"`
		Source string  `xml:"source,attr,omitempty"`
		Target string  `xml:"target,attr,omitempty"`
		Data   []datum `xml:"data"`
	}
	var file struct {
		XMLName xml.Name `xml:"http://graphml.graphdrawing.org/xmlns graphml"`
		Keys    []key    `xml:"key"`
		Graph   struct {
			EdgeDefault string    `xml:"edgedefault,attr"`
			Data        datum     `xml:"data"`
			Nodes       []element `xml:"node"`
			Edges       []element `xml:"edge"`
		} `xml:"graph"`
	}
	declare := func(owner, kind, name string) func(any) datum {
		file.Keys = append(file.Keys, key{name, owner, name, kind})
		return func(value any) datum { return datum{name, value} }
	}
	id := func(j int) string { return "n" + strconv.Itoa(j) }
	file.Graph.EdgeDefault, file.Graph.Data = "undirected", declare("graph", "double", "lambda")(n.Lambda)

	name, label, component := declare("node", "string", "name"), declare("node", "string", "label"), declare("node", "int", "component")
	file.Graph.Nodes = make([]element, len(names))
	for c, members := range n.Components() {
		for _, j := range members {
			file.Graph.Nodes[j] = element{ID: id(j), Data: []datum{name(names[j]), label(names[j]), component(c + 1)}}
		}
	}
	partial, precision, weight := declare("edge", "double", "partial_correlation"), declare("edge", "double", "precision"), declare("edge", "double", "weight")
	for _, e := range n.Edges() {
		data := []datum{partial(e.PartialCorrelation), precision(e.Precision), weight(max(e.PartialCorrelation, -e.PartialCorrelation))}
		file.Graph.Edges = append(file.Graph.Edges, element{Source: id(e.From), Target: id(e.To), Data: data})
	}
	text, err := xml.MarshalIndent(file, "", " ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
