package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A recipe describes a problem whose first columns carry the signal.
type recipe struct {
	rows, cols int
	// neighbours is the share of a column that the one before gives, and common that
	// of one factor in all. density, if set, makes the columns sparse instead.
	neighbours, common, density float64
	// twins, if set, is all that an odd column differs by from the one before.
	twins float64
	// outputs above 1 are responses, or classes if logistic is set.
	outputs          int
	logistic, shared bool
	group            int
	ridge, l1, limit float64
}

type fixture struct {
	Problem
	recipe
	x [][]float64
	y []float64 // stacked responses, or indicators of the classes
}

func (r recipe) columns(random *rand.Rand) [][]float64 {
	x, factor := matrix.Vectors(r.cols, r.rows), make([]float64, r.rows)
	for i := range factor {
		factor[i] = random.NormFloat64()
	}
	for j, column := range x {
		for i := range column {
			column[i] = random.ExpFloat64() - 1 + r.common*factor[i]
			switch {
			case r.density > 0 && random.Float64() > r.density:
				column[i] = 0
			case r.density > 0:
				column[i] /= math.Sqrt(r.density)
			case r.twins > 0 && j%2 == 1:
				column[i] = x[j-1][i] + r.twins*column[i]
			case j > 0:
				column[i] += r.neighbours * x[j-1][i]
			}
		}
	}
	return x
}

func (r recipe) build(t *testing.T, team *parallel.Team) *fixture {
	r.outputs, r.group = max(1, r.outputs), max(1, r.group)
	random := rand.New(rand.NewPCG(uint64(r.rows), uint64(r.cols)))
	f := &fixture{recipe: r, x: r.columns(random), y: make([]float64, r.outputs*r.rows)}
	for y := range slices.Chunk(f.y, r.rows) {
		for _, column := range f.x[:min(r.cols, 40)] {
			effect := random.NormFloat64() / 3
			if r.limit > 0 { // or no coefficient might ever leave 0
				effect += 0.2
			}
			for i := range y {
				y[i] += effect*column[i] + random.NormFloat64()/4
			}
		}
	}
	view, err := matrix.NewView(team, matrix.NewSource(f.matrix(t)), matrix.Standardization{})
	if err != nil {
		t.Fatal(err)
	}
	f.Problem = Problem{X: view, Loss: family.NewGaussian(f.y, r.outputs, nil), Penalty: penalty.ElasticNet{Alpha: 1 - r.ridge}, Shared: r.shared}
	if r.logistic {
		f.classify(team)
	}
	for j := 0; r.group > 1 && j < r.cols; j += r.group {
		f.Groups = append(f.Groups, make([]int, r.group))
		for k := range r.group {
			f.Groups[j/r.group][k] = j + k
		}
	}
	if r.l1 > 0 {
		f.L1Factors = slices.Repeat([]float64{r.l1}, len(f.Groups))
	}
	if r.limit > 0 {
		f.Lower, f.Upper = make([]float64, r.cols), slices.Repeat([]float64{r.limit}, r.cols)
	}
	return f
}

func (f *fixture) matrix(t *testing.T) *matrix.Matrix {
	if f.density == 0 {
		return matrix.NewStrided(f.rows, f.cols, matrix.ColumnMajor, f.rows, slices.Concat(f.x...))
	}
	var rows, cols []int32
	var values []float64
	for j, column := range f.x {
		for i, x := range column {
			if x != 0 {
				rows, cols, values = append(rows, int32(i)), append(cols, int32(j)), append(values, x)
			}
		}
	}
	m, err := matrix.NewTriplets(f.rows, f.cols, rows, cols, values)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// classify takes the largest response of each row for its class.
func (f *fixture) classify(team *parallel.Team) {
	classes := make([]float64, f.rows)
	for i := range classes {
		best := 0
		for k := range f.outputs {
			if f.y[k*f.rows+i] > f.y[best*f.rows+i] {
				best = k
			}
		}
		one := f.outputs > 1 || f.y[i] > 0.5
		for k := range f.outputs {
			f.y[k*f.rows+i] = 0
		}
		if one {
			f.y[best*f.rows+i] = 1
		}
		classes[i] = float64(best)
	}
	f.Intercept, f.Loss = true, family.NewBinomial(f.y, family.Sample{Team: team})
	if f.outputs > 1 {
		f.Loss = family.NewMultinomial(classes, f.outputs, family.Sample{Team: team})
	}
}

// gradients returns the coefficients and minus the loss's gradient, by output and column, with plain loops.
func (f *fixture) gradients(point Point) (b, g [][]float64) {
	b, g = matrix.Vectors(f.outputs, f.cols), matrix.Vectors(f.outputs, f.cols)
	for at, value := range point.Values {
		b[at%f.outputs][point.Columns[at/f.outputs]] = value
	}
	for i := range f.rows {
		fitted, total := slices.Clone(point.Intercepts), 0.0
		for k := range fitted {
			for _, j := range point.Columns {
				fitted[k] += b[k][j] * f.x[j][i]
			}
			total += math.Exp(fitted[k])
		}
		for k, mean := range fitted {
			if f.logistic && f.outputs == 1 {
				mean = total / (1 + total)
			} else if f.logistic {
				mean = math.Exp(mean) / total
			}
			for j, column := range f.x {
				g[k][j] += (f.y[k*f.rows+i] - mean) * column[i] / float64(f.rows)
			}
		}
	}
	return b, g
}

// violation returns the longest step of proximal gradient descent, which is 0 at the optimum alone.
func (f *fixture) violation(point Point, lambda float64) (worst float64) {
	b, g := f.gradients(point)
	width := 1
	if f.shared {
		width = f.outputs
	}
	for first := 0; first < f.outputs; first += width {
		for j := 0; j < f.cols; j += f.group {
			var from, to []float64
			for k := first; k < first+width; k++ {
				for i := j; i < j+f.group; i++ {
					moved := b[k][i] + g[k][i]
					if f.limit > 0 {
						moved = max(moved, 0)
					}
					from, to = append(from, b[k][i]), append(to, math.Copysign(max(0, math.Abs(moved)-lambda*f.l1), moved))
				}
			}
			shrinkage := max(0, 1-lambda*(1-f.ridge)/(penalty.Norm(to)+1e-300)) / (1 + lambda*f.ridge)
			for i, value := range to {
				value *= shrinkage
				if f.limit > 0 {
					value = min(value, f.limit)
				}
				worst = max(worst, math.Abs(value-from[i]))
			}
		}
	}
	return worst
}

// follow solves count lambdas, down to ratio times the largest.
func (f *fixture) follow(t *testing.T, settings Settings, count int, ratio float64, visit func(lambda float64, r Result)) {
	s, err := New(t.Context(), &f.Problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	for k := range count {
		lambda := s.LambdaMax() * math.Pow(ratio, float64(k+1)/float64(count))
		result, _ := s.Solve(t.Context(), lambda)
		if !result.Converged {
			t.Fatalf("lambda %v: the gap is %v after %v", lambda, result.Gap, result.Work)
		}
		visit(lambda, result)
	}
}
