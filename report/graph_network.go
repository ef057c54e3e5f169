package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/placement"
)

// grades is the number of sizes that a partial correlation is drawn in.
const grades = 8

// signedSeries holds a series for each sign and grade, the weakest first.
type signedSeries struct {
	series  [2 * grades]chart.Series
	largest float64
}

// newSignedSeries asks pen for that of each size, as a share of the largest.
func newSignedSeries(edges []graph.Edge, pen func(share float64) chart.Pen) *signedSeries {
	s := &signedSeries{largest: math.Abs(edges[0].PartialCorrelation)}
	for k := range s.series {
		s.series[k].Pen = pen(float64(k/2+1) / grades)
		s.series[k].Color = []chart.Color{chart.Blue, chart.Vermilion}[k%2]
	}
	return s
}

func (s *signedSeries) of(e graph.Edge) *chart.Series {
	k := 2 * min(grades-1, int(grades*math.Abs(e.PartialCorrelation)/s.largest))
	if e.PartialCorrelation < 0 {
		k++
	}
	return &s.series[k]
}

func (s *signedSeries) key() string {
	return fmt.Sprintf("Blue is a positive partial correlation and orange a negative one, and the boldest is %s in size.", describe.Number(s.largest))
}

// networkFigure draws the strongest edges, and names the variables that have the most.
func networkFigure(edges []graph.Edge, names []string) figure {
	const mostEdges, mostNames = 600, 40
	if len(edges) == 0 {
		return figure{}
	}
	drawn := edges[:min(mostEdges, len(edges))]
	links, degree := make([][2]int, len(drawn)), make([]int, len(names))
	for k, e := range drawn {
		links[k] = [2]int{e.From, e.To}
		degree[e.From], degree[e.To] = degree[e.From]+1, degree[e.To]+1
	}
	groups, places := placement.Place(len(names), links)
	at := func(j int) chart.Point { return chart.Point{X: places[j][0], Y: places[j][1]} }
	nodes := slices.Concat(groups...)
	boldness := min(1, 8/math.Sqrt(float64(max(len(nodes), len(drawn)/2))))
	lines := newSignedSeries(edges, func(share float64) chart.Pen {
		return chart.Pen{Width: 0.4 + 3.6*share*boldness, Fade: 0.6 * (1 - share)}
	})
	for _, e := range drawn {
		s := lines.of(e)
		s.Lines = append(s.Lines, []chart.Point{at(e.From), at(e.To)})
	}
	dots := chart.Series{Pen: chart.Pen{Color: chart.Ink, Radius: 3.4 * boldness}}
	for _, j := range nodes {
		dots.Dots = append(dots.Dots, at(j))
	}
	square := chart.Axis{Include: []float64{0, 1}}
	c := &chart.Chart{X: square, Y: square, Bare: true, FrameHeight: chart.Width - 30, Series: append(lines.series[:], dots)}
	slices.SortStableFunc(nodes, func(a, b int) int { return degree[b] - degree[a] })
	if len(nodes) > mostNames {
		nodes = nodes[:mostNames/2]
	}
	for _, j := range nodes {
		c.Names = append(c.Names, chart.Name{Point: at(j), Text: names[j]})
	}
	caption := "The variables that have an edge. "
	if len(drawn) < len(edges) {
		caption = fmt.Sprintf("The strongest %d of %s. ", len(drawn), describe.Count(len(edges), "edge"))
	}
	return figure{Name: "network", chart: c, Caption: caption + lines.key()}
}

// matrixFigure draws the partial correlations, with each component in a box on the diagonal.
func matrixFigure(edges []graph.Edge, names []string) figure {
	const mostCells, mostNames, side = 100, 28, 340 // along one side, which is about that many pixels
	if len(edges) == 0 {
		return figure{}
	}
	links := make([][2]int, len(edges))
	for k, e := range edges {
		links[k] = [2]int{e.From, e.To}
	}
	groups := placement.Order(len(names), links)
	order := slices.Concat(groups...)
	run, position := (len(order)+mostCells-1)/mostCells, make([]int, len(names))
	for k, j := range order {
		position[j] = k
	}
	radius := min(12, 0.48*side*float64(run)/float64(len(order)))
	dots := newSignedSeries(edges, func(share float64) chart.Pen { return chart.Pen{Radius: radius * math.Sqrt(share)} })
	centre := func(cell int) float64 { return float64(cell*run) + float64(run-1)/2 }
	taken := map[[2]int]bool{}
	for _, e := range edges {
		a, b := position[e.From]/run, position[e.To]/run
		for _, cell := range [][2]int{{a, b}, {b, a}} {
			if s := dots.of(e); !taken[cell] {
				taken[cell], s.Dots = true, append(s.Dots, chart.Point{X: centre(cell[0]), Y: centre(cell[1])})
			}
		}
	}
	boxes, lo := chart.Series{Pen: chart.Pen{Color: chart.Grey, Width: 0.7}}, -0.5
	for _, members := range groups {
		hi := lo + float64(len(members))
		if len(members) > run {
			boxes.Lines = append(boxes.Lines, []chart.Point{{X: lo, Y: lo}, {X: hi, Y: lo}, {X: hi, Y: hi}}, []chart.Point{{X: lo, Y: lo}, {X: lo, Y: hi}, {X: hi, Y: hi}})
		}
		lo = hi
	}
	axis := chart.Axis{Title: "Variables, by component", Whole: true, Include: []float64{-0.5, lo}}
	c := &chart.Chart{X: axis, Y: axis, FrameHeight: side + 30, Series: append([]chart.Series{boxes}, dots.series[:]...)}
	if c.Y.Title, c.Y.Reversed = "", true; len(order) <= mostNames {
		c.X.Title, c.X.Categories = "Variables, in the same order", make([]string, len(order))
		for _, j := range order {
			c.Y.Categories = append(c.Y.Categories, names[j])
		}
	}
	caption := "The matrix, without the variables that have no edge. A box is a component. "
	if run > 1 {
		caption += fmt.Sprintf("A dot is the strongest edge in a square of %d variables each way. ", run)
	}
	return figure{Name: "matrix", chart: c, Caption: caption + dots.key()}
}
