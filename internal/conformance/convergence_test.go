package conformance

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

// rareDummies draws a small problem whose columns are 1 in a few rows, so that a
// coefficient that is unpenalized, or past the bend of MCP or SCAD, often heads for infinity.
func rareDummies(t *testing.T, random *rand.Rand, f riata.Family) riata.Data {
	rows, columns := 20+random.IntN(60), 8+random.IntN(40)
	cells, eta := make([]float64, rows*columns), make([]float64, rows)
	for j := range columns {
		share, effect := 0.03+0.1*random.Float64(), random.NormFloat64()*float64(1-min(1, j/5))
		for i := range eta {
			if random.Float64() < share {
				cells[j*rows+i], eta[i] = 1, eta[i]+effect
			}
		}
	}
	x, err := design.ColumnMajor(rows, columns, cells)
	must(t, err)
	data := riata.Data{X: x, Y: tabulate(rows, func(i int) float64 { return random.ExpFloat64() * math.Exp(eta[i]) })}
	switch f {
	case riata.Cox:
		data.Events = tabulate(rows, func(int) bool { return random.Float64() < 0.6 })
	case riata.Poisson:
		data.Y = tabulate(rows, func(i int) float64 { return math.Floor(2 * data.Y[i]) })
	default:
		data.Y = tabulate(rows, func(i int) float64 { return min(1, math.Floor(1.5*data.Y[i])) })
	}
	return data
}

func TestFitsThatHeadForInfinityStillConverge(t *testing.T) {
	t.Parallel()
	for _, f := range []riata.Family{riata.Cox, riata.Poisson, riata.Binomial} {
		for seed := range uint64(120) {
			data := rareDummies(t, rand.New(rand.NewPCG(seed, 1)), f)
			_, columns := data.X.Dims()
			options := []riata.Options{{Penalty: riata.MCP}, {Penalty: riata.SCAD}, {Relax: 1},
				{PenaltyFactors: tabulate(columns, func(j int) float64 { return float64(min(1, j/3)) })}}[seed%4]
			options.Family, options.LambdaCount, options.Threads = f, 12, 1
			path, err := riata.FitPath(t.Context(), data, options)
			must(t, err)
			if !path.Converged() {
				t.Errorf("%s, seed %d: the path did not converge", f, seed)
			}
		}
	}
}
