package classic

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// A testCase is a regression with an intercept, held as plain numbers.
type testCase struct {
	name        string
	rows, cols  int
	correlation float64 // of neighbouring columns
	density     float64 // 0 for dense storage
	decades     float64 // the spread of the columns' scales, which are then left as they are
	weighted    bool
	ratio       float64 // lambda over the largest
	x           *mat.Dense
	y, weights  []float64
}

var testCases = []testCase{
	{name: "tall", rows: 120, cols: 20, ratio: 0.02},
	{name: "wide", rows: 30, cols: 80, ratio: 0.15},
	{name: "correlated", rows: 50, cols: 25, correlation: 0.9, ratio: 0.05},
	{name: "sparse", rows: 80, cols: 60, density: 0.1, weighted: true, ratio: 0.1},
	{name: "badly scaled", rows: 50, cols: 20, correlation: 0.3, decades: 6, ratio: 0.001},
}

// pose draws the data, and returns the problem and its lambda.
func (c *testCase) pose(t testing.TB, exponent float64) (*Problem, float64) {
	random := rand.New(rand.NewPCG(uint64(c.rows), uint64(c.cols)))
	c.x, c.y, c.weights = mat.NewDense(c.rows, c.cols, nil), make([]float64, c.rows), make([]float64, c.rows)
	for i := range c.rows {
		v := random.NormFloat64()
		for j := range c.cols {
			v = c.correlation*v + math.Sqrt(1-c.correlation*c.correlation)*random.NormFloat64()
			if c.density == 0 || random.Float64() < c.density {
				c.x.Set(i, j, (v+1)*math.Pow(10, c.decades*float64(j*7%c.cols)/float64(c.cols)))
				if j%7 == 0 {
					c.y[i] += (v + 1) * float64(1-j%2*2)
				}
			}
		}
		c.y[i] += random.NormFloat64() / 2
		if c.weights[i] = 1; c.weighted {
			c.weights[i] = float64(random.IntN(4))
		}
	}
	floats.Scale(1/floats.Sum(c.weights), c.weights)
	floats.AddConst(-floats.Dot(c.weights, c.y), c.y)
	return c.problem(t, exponent), c.ratio * newHomotopy(c.problem(t, 1)).lambda
}

func (c *testCase) problem(t testing.TB, exponent float64) *Problem {
	t.Helper()
	m, err := matrix.NewDense(c.rows, c.cols, matrix.RowMajor, c.x.RawMatrix().Data)
	if c.density > 0 {
		var row, col []int32
		var values []float64
		for k, v := range c.x.RawMatrix().Data {
			if v != 0 {
				row, col, values = append(row, int32(k/c.cols)), append(col, int32(k%c.cols)), append(values, v)
			}
		}
		m, err = matrix.NewTriplets(c.rows, c.cols, row, col, values)
	}
	if err != nil {
		t.Fatal(err)
	}
	how := matrix.Standardization{Center: true, Scale: c.decades == 0}
	if c.weighted {
		how.Weights = c.weights
	}
	view, err := matrix.NewView(nil, matrix.NewSource(m), how)
	if err != nil {
		t.Fatal(err)
	}
	return NewProblem(view, c.y, nil, exponent)
}

// explicit forms A and b from the plain numbers, for coefficients of the view.
func (c *testCase) explicit() (*mat.Dense, *mat.VecDense) {
	a, b := mat.NewDense(c.rows, c.cols, nil), mat.NewVecDense(c.rows, nil)
	for j := range c.cols {
		column := mat.Col(nil, j, c.x)
		floats.AddConst(-floats.Dot(c.weights, column), column)
		for i, w := range c.weights {
			column[i] *= math.Sqrt(w)
			b.SetVec(i, math.Sqrt(w)*c.y[i])
		}
		if norm := floats.Norm(column, 2); c.decades == 0 && norm > 0 {
			floats.Scale(1/norm, column)
		}
		a.SetCol(j, column)
	}
	return a, b
}

// referee returns the lasso's objective and a lower bound on its optimum.
func (c *testCase) referee(x []float64, lambda float64) (primal, dual float64) {
	a, b := c.explicit()
	r := minus(b, times(a, asVector(x)))
	primal = mat.Dot(r, r)/2 + lambda*floats.Norm(x, 1)
	r.ScaleVec(min(1, lambda/mat.Norm(times(a.T(), r), math.Inf(1))), r)
	return primal, mat.Dot(b, r) - mat.Dot(r, r)/2
}

func asVector(x []float64) *mat.VecDense { return mat.NewVecDense(len(x), slices.Clone(x)) }

func times(a mat.Matrix, x mat.Vector) *mat.VecDense {
	var product mat.VecDense
	product.MulVec(a, x)
	return &product
}

func minus(x, y mat.Vector) *mat.VecDense {
	var difference mat.VecDense
	difference.SubVec(x, y)
	return &difference
}

func solve(t testing.TB, p *Problem, name string, lambda float64, settings Settings) Result {
	t.Helper()
	r, err := NewSolver(p, Find(name), settings).Solve(t.Context(), lambda, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// ceilings are about 1.5 times the iterations needed, in the order of testCases.
var ceilings = map[string][5]int{
	"cd":             {15, 110, 110, 75, 32},
	"cd-random":      {21, 160, 180, 110, 44},
	"cd-active":      {5, 8, 6, 8, 6},
	"shooting":       {14, 140, 110, 84, 32},
	"hpp":            {250, 420, 160, 210, 3200},
	"gradient":       {110, 760, 640, 500, 560},
	"gradient-fixed": {500, 12000, 4200, 6300, 18000},
	"momentum":       {1100, 5500, 3300, 4100, 11000},
	"newton-cg":      {35, 57, 45, 54, 68},
	"lbfgs":          {140, 1300, 620, 820, 1500},
	"ista":           {62, 1900, 2900, 720, 180},
	"fista":          {23, 160, 120, 89, 39},
	"ppa":            {9, 11, 11, 11, 11},
	"admm":           {120, 230, 130, 130, 84},
	"lars":           {18, 38, 11, 47, 21},
}

func TestEveryAlgorithmOnEveryProblem(t *testing.T) {
	for i, c := range testCases {
		p, lambda := c.pose(t, 1)
		exact := solve(t, p, "lars", lambda, Settings{Tolerance: 1e-12})
		_, optimum := c.referee(exact.Coefficients, lambda)
		for _, a := range Algorithms {
			settings := Settings{Tolerance: 1e-7, MaxIterations: ceilings[a.Name][i]}
			if a.Name == "gradient-fixed" {
				// Its gap takes most of a million steps to catch up with its objective.
				settings.Tolerance = 5e-4
			}
			r := solve(t, p, a.Name, lambda, settings)
			primal, dual := c.referee(r.Coefficients, lambda)
			if !(primal <= optimum*(1+1e-6)) || r.Status != Converged || r.NonZeros != exact.NonZeros {
				t.Errorf("%s on %s: %s with %+v, want the objective %v and %d non-zeros", a.Name, c.name, r.Status, r.Iterate, optimum, exact.NonZeros)
			}
			if !(math.Abs(r.Objective/primal-1) <= 1e-12) || !(math.Abs(r.Gap-(1-dual/primal)) <= 1e-12) {
				t.Errorf("%s on %s: reported %+v, but the objective is %v and the gap %v", a.Name, c.name, r.Iterate, primal, 1-dual/primal)
			}
		}
	}
}

func TestWarmPathsAtAnyScaleOfTheResponse(t *testing.T) {
	c := testCases[0]
	_, lambda := c.pose(t, 1)
	original := slices.Clone(c.y)
	for _, scale := range []float64{1e-8, 1e8} {
		floats.ScaleTo(c.y, scale, original)
		for i, a := range Algorithms {
			solver, r := NewSolver(c.problem(t, 1), &Algorithms[i], Settings{Tolerance: 1e-5}), Result{}
			for _, multiple := range []float64{100, 20, 5, 1, 10} {
				r, _ = solver.Solve(t.Context(), multiple*scale*lambda, r.Coefficients)
				if primal, dual := c.referee(r.Coefficients, multiple*scale*lambda); r.Status != Converged || !(1-dual/primal <= 1e-5) {
					t.Errorf("%s at scale %g and %g lambda: %s, gap %g", a.Name, scale, multiple, r.Status, 1-dual/primal)
				}
			}
		}
	}
}

func TestRepeatedAndConstantColumns(t *testing.T) {
	for _, c := range []testCase{testCases[0], testCases[3]} {
		_, lambda := c.pose(t, 1)
		for _, j := range []int{1, 2, 15} {
			c.x.SetCol(j, mat.Col(nil, 0, c.x))
		}
		c.x.SetCol(3, make([]float64, c.rows))
		c.x.SetCol(4, slices.Repeat([]float64{2}, c.rows))
		for _, a := range Algorithms {
			r := solve(t, c.problem(t, 1), a.Name, lambda, Settings{Tolerance: 1e-5})
			if r.Status != Converged || r.Coefficients[3] != 0 || r.Coefficients[4] != 0 {
				t.Errorf("%s on %s: %s with %+v", a.Name, c.name, r.Status, r.Iterate)
			}
		}
	}
}

// Designs of few distinct values tie many columns at one knot.
func TestLARSOnDegenerateDesigns(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		c := testCase{rows: 4 + random.IntN(8), cols: 2 + random.IntN(30)}
		c.x, c.y = mat.NewDense(c.rows, c.cols, nil), make([]float64, c.rows)
		c.x.Apply(func(int, int, float64) float64 { return float64(random.IntN(2)) }, c.x)
		c.weights = slices.Repeat([]float64{1 / float64(c.rows)}, c.rows)
		for i := range c.y {
			c.y[i] = float64(i % (2 + int(seed%2)))
		}
		floats.AddConst(-floats.Dot(c.weights, c.y), c.y)
		for _, lambda := range []float64{0.1, 0.001} {
			if r := solve(t, c.problem(t, 1), "lars", lambda, Settings{Tolerance: 1e-11, MaxIterations: 200}); r.Status != Converged {
				t.Errorf("seed %d, lambda %g: %s with %+v", seed, lambda, r.Status, r.Iterate)
			}
		}
	}
}

func TestBridgeMeetsItsOptimalityConditions(t *testing.T) {
	for _, c := range []testCase{testCases[0], testCases[1], testCases[4]} {
		for _, q := range []float64{0.5, 2. / 3, 1.5, 2, 3} {
			p, lambda := c.pose(t, q)
			a, b := c.explicit()
			for _, algorithm := range Algorithms {
				if algorithm.Bridge == nil || !algorithm.Bridge(q) {
					continue
				}
				r := solve(t, p, algorithm.Name, lambda/2, Settings{Tolerance: 1e-12})
				pull := times(a.T(), minus(b, times(a, asVector(r.Coefficients))))
				for j, x := range r.Coefficients {
					slope := lambda / 2 * q * math.Copysign(math.Pow(math.Abs(x), q-1), x)
					if (x != 0 || q > 1) && !(math.Abs(pull.AtVec(j)-slope) <= 1e-5*mat.Norm(a.ColView(j), 2)) {
						t.Errorf("%s on %s, exponent %g: column %d is pulled by %g and held by %g", algorithm.Name, c.name, q, j, pull.AtVec(j), slope)
					}
				}
				if r.Status != Converged || r.NonZeros == 0 || q < 1 && r.NonZeros == c.cols {
					t.Errorf("%s on %s, exponent %g: %s with %+v", algorithm.Name, c.name, q, r.Status, r.Iterate)
				}
			}
		}
	}
}

func TestLimitsKeepTheBestIterateAndItsTrueGap(t *testing.T) {
	c := testCases[2]
	p, lambda := c.pose(t, 1)
	for i, a := range Algorithms {
		var seen []Iterate
		r := solve(t, p, a.Name, lambda, Settings{MaxIterations: 2, Observe: func(it Iterate) { seen = append(seen, it) }})
		primal, dual := c.referee(r.Coefficients, lambda)
		if r.Status != IterationLimit || r.Iterations != 2 || len(seen) != 3 || !(math.Abs(r.Gap-min(1-dual/primal, 1)) <= 1e-12) ||
			!(r.Objective <= min(seen[0].Objective, seen[1].Objective, seen[2].Objective)*(1+1e-13)) {
			t.Errorf("%s: %s with %+v after %+v", a.Name, r.Status, r.Iterate, seen)
		}
		if r := solve(t, p, a.Name, lambda, Settings{Deadline: time.Now().Add(-time.Second)}); r.Status != TimeLimit || !(r.Gap >= 0.5) {
			t.Errorf("%s past its deadline: %s with %+v", a.Name, r.Status, r.Iterate)
		}
		ctx, cancel := context.WithCancel(t.Context())
		r, err := NewSolver(p, &Algorithms[i], Settings{Observe: func(it Iterate) {
			if it.Iterations == 1 {
				cancel()
			}
		}}).Solve(ctx, lambda, nil)
		if cancel(); !errors.Is(err, context.Canceled) || r.Iterations > 2 {
			t.Errorf("%s after cancellation: %v after %d iterations", a.Name, err, r.Iterations)
		}
	}
}

// Large sparse problems take the branch with no factor.
func TestRidgeSystemsByEveryRoute(t *testing.T) {
	for _, c := range testCases[:4] {
		p, _ := c.pose(t, 1)
		a, _ := c.explicit()
		scale := make([]float64, c.cols)
		for j := range scale {
			scale[j] = float64(j % 4)
		}
		a.Apply(func(_, j int, v float64) float64 { return v * scale[j] }, a)
		for _, solves := range []int{0, 1000} {
			r := NewSolver(p, nil, Settings{}).newTask(t.Context(), 1, nil).ridge
			if r.prepare(scale, solves); r.factored != (solves > 0) {
				t.Fatalf("%s for %d solves: factored is %v", c.name, solves, r.factored)
			}
			for byRow, m := range map[bool]mat.Matrix{false: a, true: a.T()} {
				_, size := m.Dims()
				x, v := make([]float64, size), floats.Span(make([]float64, size), -1, 2)
				for range 7 {
					r.solve(x, v, byRow)
				}
				if miss := minus(minus(asVector(v), asVector(x)), times(m.T(), times(m, asVector(x)))); !(mat.Norm(miss, 2) <= 1e-11) {
					t.Errorf("%s for %d solves, by row %v: the residual is %g", c.name, solves, byRow, mat.Norm(miss, 2))
				}
			}
		}
	}
}
