package docs

import (
	"context"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/output/chart"
)

// A curve is a function of one coefficient, at lambda 1.
type curve struct {
	legend string
	at     func(float64) float64
}

// A picture has the shapes of some penalties on the left, and their effects on the right.
type picture struct{ shapes, effects []curve }

func pictures() map[string]picture {
	lasso := shape(riata.Lasso, 1, 0)
	// These put the lasso's function together as the penalties page says.
	adapted := func(m float64) func(float64) float64 {
		return func(b float64) float64 { return lasso(b / m) }
	}
	garrote := func(b float64) float64 {
		if b < 0 {
			return math.NaN()
		}
		return lasso(b / 1.5)
	}
	grouped := func(alpha, partner float64) func(float64) float64 {
		return func(b float64) float64 {
			return alpha*(lasso(b)+lasso(partner)) + (1-alpha)*math.Sqrt2*lasso(math.Hypot(b, partner))
		}
	}
	pair := []int{0, 0}
	return map[string]picture{
		"lasso":  alike(member{"lasso", riata.Lasso, 1, 0}, member{"ridge", riata.Ridge, 0, 0}, member{"enet", riata.ElasticNet, 0.5, 0}),
		"bridge": alike(member{"gamma 0.5", riata.Bridge, 1, 0.5}, member{"gamma 1.5", riata.Bridge, 1, 1.5}),
		"mcp":    alike(member{"mcp", riata.MCP, 1, 3}, member{"scad", riata.SCAD, 1, 3.7}, member{"lasso", riata.Lasso, 1, 0}),
		"adaptive": {
			[]curve{{"adaptive, m = 3", adapted(3)}, {"garrote, m = 1.5", garrote}, {"lasso", lasso}},
			[]curve{
				{"adaptive", effect(riata.Options{Penalty: riata.Adaptive}, 2)},
				{"garrote", effect(riata.Options{Penalty: riata.Garrote}, 2)},
				{"lasso", effect(riata.Options{}, 2)},
			},
		},
		"group": {
			[]curve{{"group, partner 0", grouped(0, 0)}, {"group, partner 2", grouped(0, 2)}, {"sparse-group, partner 2", grouped(0.5, 2)}},
			[]curve{
				{"group, partner 0", effect(riata.Options{Penalty: riata.Group, Groups: pair}, 0)},
				{"group, partner 2", effect(riata.Options{Penalty: riata.Group, Groups: pair}, 2)},
				{"sparse-group, partner 2", effect(riata.Options{Penalty: riata.SparseGroup, Groups: pair}, 2)},
			},
		},
		"relax": {effects: []curve{
			{"lasso", effect(riata.Options{}, 0)},
			{"relax 0.5", effect(riata.Options{Relax: 0.5}, 0)},
			{"relax 1", effect(riata.Options{Relax: 1}, 0)},
		}},
	}
}

// A member is a penalty on single coefficients, with its default alpha.
type member struct {
	legend       string
	penalty      riata.Penalty
	alpha, gamma float64
}

func alike(members ...member) (p picture) {
	for _, m := range members {
		p.shapes = append(p.shapes, curve{m.legend, shape(m.penalty, m.alpha, m.gamma)})
		p.effects = append(p.effects, curve{m.legend, effect(riata.Options{Penalty: m.penalty, Gamma: m.gamma}, 0)})
	}
	return p
}

func shape(name riata.Penalty, alpha, gamma float64) func(float64) float64 {
	function := must(penalty.Find(string(name))).Function(alpha, gamma)
	return func(b float64) float64 { return function.Value(math.Abs(b), 1) }
}

// effect fits two orthonormal columns whose least-squares coefficients are z and
// partner, and returns the first coefficient.
func effect(options riata.Options, partner float64) func(float64) float64 {
	x := must(design.RowMajor(4, 2, []float64{1, 1, 1, -1, -1, 1, -1, -1}))
	options.Lambdas, options.Tolerance, options.Threads = []float64{1}, 1e-12, 1
	return func(z float64) float64 {
		y := []float64{z + partner + 1, z - partner - 1, -z + partner - 1, -z - partner + 1}
		return must(riata.FitPath(context.Background(), riata.Data{X: x, Y: y}, options)).Coefficients(0)[0]
	}
}

func draw(x, y string, curves []curve, under ...chart.Series) *chart.Chart {
	const reach, steps = 4.5, 127 // which put no point but 0 on a corner or a jump
	c := &chart.Chart{X: chart.Axis{Title: x}, Y: chart.Axis{Title: y}, FrameHeight: 190, Series: under}
	for i, curve := range curves {
		var line []chart.Point
		for k := -steps; k <= steps; k++ {
			b := reach * float64(k) / steps
			// Rounding hides the last digits, which vary with the processor.
			line = append(line, chart.Point{X: b, Y: math.Round(1e4*curve.at(b)) / 1e4})
		}
		pen := chart.Pen{Color: chart.Hues[i], Width: 2, Dash: []chart.Dash{chart.Solid, chart.Dashed, chart.DashDotted}[i]}
		c.Series = append(c.Series, chart.Series{Pen: pen, Legend: curve.legend, Lines: [][]chart.Point{line}})
	}
	return c
}

func TestPicturesAreCurrent(t *testing.T) {
	if runtime.GOARCH != "amd64" && !*update {
		t.Skip("fused arithmetic may keep other points of a line")
	}
	unshrunk := chart.Series{
		Pen:   chart.Pen{Color: chart.Grey, Width: 1, Dash: chart.Dotted},
		Lines: [][]chart.Point{{{X: -4.5, Y: -4.5}, {X: 4.5, Y: 4.5}}},
	}
	for name, p := range pictures() {
		var charts []*chart.Chart
		if p.shapes != nil {
			charts = append(charts, draw("Coefficient", "Penalty", p.shapes))
		}
		charts = append(charts, draw("Least-squares coefficient", "Penalized coefficient", p.effects, unshrunk))
		var svg strings.Builder
		must(0, chart.WriteSVG(&svg, charts...))
		keepCurrent(t, "images/"+name+".svg", svg.String())
	}
}
