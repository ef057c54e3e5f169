package conformance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/riata-solver/riata"
)

// A family is a kind of response. A new row in families or in penalties
// inherits every test.
type family struct {
	name    string
	options riata.Options
	// respond sets row i's response, given three linear predictors.
	respond func(p *problem, i int, eta [3]float64, rng *rand.Rand)
}

var (
	gaussian = family{"gaussian", riata.Options{}, func(p *problem, _ int, eta [3]float64, rng *rand.Rand) {
		p.Y = append(p.Y, 2+eta[0]+rng.NormFloat64())
	}}
	responses   = family{"responses", riata.Options{}, drawResponses}
	binomial    = family{"binomial", riata.Options{Family: riata.Binomial}, drawClass(2)}
	multinomial = family{"multinomial", riata.Options{Family: riata.Multinomial}, drawClass(3)}
	poisson     = family{"poisson", riata.Options{Family: riata.Poisson}, drawCount}
	gammaFamily = family{"gamma", riata.Options{Family: riata.Gamma}, drawAmount}
	tweedie     = family{"tweedie", riata.Options{Family: riata.Tweedie, Power: 1.3}, drawTotal}
	negbin      = family{"negbin", riata.Options{Family: riata.NegBin, Theta: 2}, drawSpreadCount}
	huber       = family{"huber", riata.Options{Family: riata.Huber, Delta: 0.8}, drawHeavyTail}
	quantile    = family{"quantile", riata.Options{Family: riata.Quantile, Quantile: 0.31}, drawHeavyTail}
	efron       = family{"efron", riata.Options{Family: riata.Cox}, drawTime}
	spells      = family{"spells", riata.Options{Family: riata.Cox}, drawSpell}

	families = []family{
		gaussian, responses, binomial, poisson, multinomial,
		{"grouped-classes", riata.Options{Family: riata.Multinomial, GroupClasses: true}, drawClass(3)},
		efron,
		{"breslow", riata.Options{Family: riata.Cox, Ties: riata.Breslow}, drawTime},
		gammaFamily, tweedie, negbin, huber, quantile,
		spells,
	}
)

func drawResponses(p *problem, i int, eta [3]float64, rng *rand.Rand) {
	if i == 0 {
		p.Responses = make([][]float64, 2)
	}
	for k := range p.Responses {
		p.Responses[k] = append(p.Responses[k], float64(k)+eta[k]+rng.NormFloat64())
	}
}

// drawClass samples a softmax, except that the first rows hold each class twice.
func drawClass(classes int) func(*problem, int, [3]float64, *rand.Rand) {
	return func(p *problem, i int, eta [3]float64, rng *rand.Rand) {
		class, best := i%classes, math.Inf(-1)
		for k := range classes {
			if utility := eta[k] - math.Log(rng.ExpFloat64()); utility > best && i >= 2*classes {
				class, best = k, utility
			}
		}
		p.Y = append(p.Y, float64(class))
	}
}

// drawCount samples a Poisson count, except that the first is positive.
func drawCount(p *problem, i int, eta [3]float64, rng *rand.Rand) {
	count := float64(max(1-i, 0))
	for wait := rng.ExpFloat64(); wait < math.Exp(0.5+eta[0]/2); wait += rng.ExpFloat64() {
		count++
	}
	p.Y = append(p.Y, count)
}

// drawAmount samples a gamma variable of shape 2.
func drawAmount(p *problem, _ int, eta [3]float64, rng *rand.Rand) {
	p.Y = append(p.Y, math.Exp(0.5+eta[0]/2)*(rng.ExpFloat64()+rng.ExpFloat64())/2)
}

// drawTotal samples the sum of a Poisson number of amounts, except that the first is positive.
func drawTotal(p *problem, i int, eta [3]float64, rng *rand.Rand) {
	drawCount(p, i, eta, rng)
	p.Y[i] *= (rng.ExpFloat64() + rng.ExpFloat64()) / 2
}

// drawSpreadCount samples a count whose mean has a gamma factor of shape 2.
func drawSpreadCount(p *problem, i int, eta [3]float64, rng *rand.Rand) {
	eta[0] += 2 * math.Log((rng.ExpFloat64()+rng.ExpFloat64())/2)
	drawCount(p, i, eta, rng)
}

// drawHeavyTail samples Student's errors of 2 degrees of freedom.
func drawHeavyTail(p *problem, _ int, eta [3]float64, rng *rand.Rand) {
	p.Y = append(p.Y, 2+eta[0]+rng.NormFloat64()/math.Sqrt(rng.ExpFloat64()))
}

// drawTime samples whole times, so with ties. The first rows are events.
func drawTime(p *problem, i int, eta [3]float64, rng *rand.Rand) {
	p.Y = append(p.Y, math.Ceil(10*rng.ExpFloat64()/math.Exp(eta[0])))
	p.Events = append(p.Events, i < 4 || rng.Float64() < 0.75)
}

// drawSpell is drawTime in two strata, with rows that may start late.
func drawSpell(p *problem, i int, eta [3]float64, rng *rand.Rand) {
	drawTime(p, i, eta, rng)
	start := float64(max(0, rng.IntN(8)-3))
	p.Y[i] += start
	p.Start, p.Strata = append(p.Start, start), append(p.Strata, []string{"a", "b"}[rng.IntN(2)])
}

type penalty struct {
	name  string
	kind  riata.Penalty
	alpha *float64
	gamma float64
}

var (
	lasso       = penalty{name: "lasso", kind: riata.Lasso}
	ridge       = penalty{name: "ridge", kind: riata.Ridge}
	enet        = penalty{name: "enet", kind: riata.ElasticNet}
	group       = penalty{name: "group", kind: riata.Group}
	sparseGroup = penalty{name: "sparse-group", kind: riata.SparseGroup}
	bridge      = penalty{name: "bridge-1.5", kind: riata.Bridge, gamma: 1.5}
	adaptive    = penalty{name: "adaptive", kind: riata.Adaptive}
	garrote     = penalty{name: "garrote", kind: riata.Garrote}
	plainMCP    = penalty{name: "mcp", kind: riata.MCP}
	// mildMCP keeps tall problems convex overall, so that they have one solution.
	mildMCP = penalty{name: "mild-mcp", kind: riata.MCP, alpha: new(0.9), gamma: 200}

	penalties = []penalty{
		lasso, ridge, enet, group, sparseGroup, bridge, adaptive, garrote, plainMCP,
		{name: "enet-0.05", kind: riata.ElasticNet, alpha: new(0.05)},
		{name: "group-enet", kind: riata.Group, alpha: new(0.6)},
		{name: "bridge-0.5", kind: riata.Bridge, gamma: 0.5},
		{name: "bridge-3", kind: riata.Bridge, gamma: 3},
		{name: "mcp-ridge", kind: riata.MCP, alpha: new(0.7), gamma: 1.5},
		{name: "scad", kind: riata.SCAD},
		{name: "scad-ridge", kind: riata.SCAD, alpha: new(0.7), gamma: 2.5},
	}
)

// offered reports whether Riata promises a penalty for a family.
func offered(f family, pen penalty) bool {
	switch {
	case pen.kind == riata.Garrote:
		return f.name != responses.name && f.options.Family != riata.Multinomial
	case pen.kind == riata.Bridge && pen.gamma < 1:
		return f.name == gaussian.name
	case f.name == quantile.name && (pen.kind == riata.MCP || pen.kind == riata.SCAD):
		return pen.alpha == nil
	case pen.kind == riata.SparseGroup:
		return f.name != responses.name && !f.options.GroupClasses
	}
	return true
}

type shape struct {
	rows, columns int
	correlation   float64
}

var (
	tall = shape{80, 6, 0.3}
	wide = shape{20, 30, 0.3}
)

const signalColumns = 5

// generate draws a problem with a short grid and a tight tolerance. A third of
// the cells are 0, and the rest are multiples of 1/1024, so that shifts are exact.
func generate(f family, pen penalty, s shape, seed uint64) problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := problem{Options: f.options, storage: byColumn}
	p.Penalty, p.Alpha, p.Gamma = pen.kind, pen.alpha, pen.gamma
	p.LambdaCount, p.LambdaMinRatio, p.Tolerance = 5, 0.05, 1e-10
	if pen.kind == riata.Group || pen.kind == riata.SparseGroup {
		p.Groups = tabulate(s.columns, func(j int) int { return j % (s.columns/3 + 2) })
	}
	for i := range s.rows {
		var eta [3]float64
		common := math.Sqrt(s.correlation) * rng.NormFloat64()
		p.x = append(p.x, tabulate(s.columns, func(j int) float64 {
			z := 0.5 + common + math.Sqrt(1-s.correlation)*rng.NormFloat64()
			if rng.IntN(3) == 0 {
				return 0
			}
			if j < signalColumns {
				eta[j%3] += 0.8 * z * float64(1-2*(j%2))
			}
			return math.Round(1024*z*float64(1+j%3)) / 1024
		}))
		f.respond(&p, i, eta, rng)
	}
	return p
}

// thinOut keeps about one cell in every so many, apart from the columns that carry the signal.
func (p problem) thinOut(every int) {
	rng := rand.New(rand.NewPCG(0, 1))
	for _, row := range p.x {
		for j := signalColumns; j < len(row); j++ {
			if rng.IntN(every) > 0 {
				row[j] = 0
			}
		}
	}
}

// A setup is a penalty with a shape and a storage.
type setup struct {
	penalty penalty
	shape   shape
	storage storage
}

// spread has the lasso in every shape and storage, and one of each other kind of penalty.
var spread = []setup{
	{lasso, tall, byColumn}, {lasso, tall, byRow}, {lasso, tall, sparse},
	{lasso, wide, byColumn}, {lasso, wide, byRow}, {lasso, wide, sparse},
	{ridge, tall, sparse}, {ridge, wide, byColumn}, {enet, wide, sparse},
	{group, tall, byRow}, {group, wide, sparse}, {sparseGroup, tall, byColumn},
	{bridge, tall, sparse}, {adaptive, tall, byRow}, {garrote, tall, sparse}, {mildMCP, tall, byColumn},
}

// sampled thins a table to every seventh entry under -short or the race detector.
func sampled(entry int) bool {
	info, _ := debug.ReadBuildInfo()
	racing := info != nil && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	return entry%7 == 1 || !racing && !testing.Short()
}

// across runs a test on every family and every setup of the spread, or on the
// problems among them that pass all the filters.
func across(t *testing.T, test func(t *testing.T, p problem), filters ...func(problem) bool) {
	t.Parallel()
	count := 0
	for _, f := range families {
	setups:
		for i, s := range spread {
			p := generate(f, s.penalty, s.shape, uint64(i))
			p.storage = s.storage
			for _, keep := range filters {
				if !keep(p) {
					continue setups
				}
			}
			if count++; offered(f, s.penalty) && sampled(count) {
				t.Run(fmt.Sprintf("%s/%s/%dx%d/%s", f.name, s.penalty.name, p.rows(), p.columns(), s.storage), func(t *testing.T) { test(t, p) })
			}
		}
	}
}

func isTall(p problem) bool  { return p.rows() > p.columns() }
func isLasso(p problem) bool { return p.Penalty == riata.Lasso }

// selects reports whether a large enough lambda makes the coefficients exactly 0.
func selects(p problem) bool {
	return p.Penalty != riata.Ridge && (p.Penalty != riata.Bridge || p.Gamma <= 1)
}

func not(filter func(problem) bool) func(problem) bool {
	return func(p problem) bool { return !filter(p) }
}

func inFamily(f riata.Family) func(problem) bool {
	return func(p problem) bool { return p.Family == f }
}
