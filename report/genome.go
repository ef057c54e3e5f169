package report

import (
	"fmt"
	"math"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

// genome draws each variant's effect at its place, with the chromosomes end to end.
func (g regression) genome() figure {
	const maxDots, megabase = 3000, 1e6
	if g.Encoding.Genome == nil {
		return figure{}
	}
	step, which := g.Model.Selected, "chosen model"
	if !g.Model.Chosen() {
		step, which = len(g.lambdas)-1, "path's last model"
	}
	c := &chart.Chart{X: chart.Axis{Title: "Position, Mb"}, Y: chart.Axis{Title: "Standardized coefficient"}, TopTitle: "Chromosome",
		Rules: []chart.Rule{{Level: true, Pen: zeroPen}}}
	if g.path.Outputs > 1 {
		c.Y.Title = normTitle
	}
	origins, shades, end := map[string]float64{}, map[string]int{}, 0.0
	for k, chromosome := range g.Encoding.Genome.Chromosomes {
		if k > 0 {
			origins[chromosome.Name], c.X.Title = end-float64(chromosome.Start)/megabase, "Position along the chromosomes, Mb"
		}
		start := origins[chromosome.Name] + float64(chromosome.Start)/megabase
		end, shades[chromosome.Name] = origins[chromosome.Name]+float64(chromosome.End)/megabase, k%2
		c.Top, c.X.Include = append(c.Top, chart.Tick{At: (start + end) / 2, Label: cellName(chromosome.Name)}), append(c.X.Include, start, end)
	}
	c.Series = []chart.Series{{Pen: chart.Pen{Color: chart.Blue, Radius: 1.4}}, {Pen: chart.Pen{Color: chart.Orange, Radius: 1.4}}}
	columns, count := g.Encoding.Features(), 0
	for _, t := range describe.Leading(g.Regression, g.features, step, math.MaxInt) {
		v, effect := g.Encoding.Columns[columns[t.Column].Column].Variant, t.Standardized[0]
		if v == nil {
			continue
		} else if g.path.Outputs > 1 {
			effect = t.Size
		}
		if count++; count <= maxDots {
			s := &c.Series[shades[v.Chromosome]]
			s.Dots = append(s.Dots, chart.Point{X: origins[v.Chromosome] + float64(v.Position)/megabase, Y: effect})
		}
	}
	if count == 0 {
		return figure{}
	}
	caption := fmt.Sprintf("The effects of the %s's %s, per standard deviation.", which, describe.Count(count, "variant"))
	if count > maxDots {
		caption += fmt.Sprintf(" The largest %d are drawn.", maxDots)
	}
	return figure{Name: "genome", Caption: caption + " Among linked variants, the one that a lasso picks need not be the cause.", chart: c}
}
