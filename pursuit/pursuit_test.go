package pursuit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/pursuit"
)

// An instance is b = A signal, for a Gaussian A and a sparse signal.
type instance struct {
	a         *mat.Dense
	signal, b []float64
	random    *rand.Rand
}

func draw(seed uint64, rows, cols, spikes int) *instance {
	in := &instance{a: mat.NewDense(rows, cols, nil), signal: make([]float64, cols), random: rand.New(rand.NewPCG(seed, 0))}
	in.a.Apply(func(int, int, float64) float64 { return in.random.NormFloat64() }, in.a)
	for _, j := range in.random.Perm(cols)[:spikes] {
		in.signal[j] = in.random.NormFloat64()
	}
	return in.measure(0)
}

func (in *instance) measure(noise float64) *instance {
	in.b = times(in.a, in.signal)
	for i := range in.b {
		in.b[i] += noise * in.random.NormFloat64()
	}
	return in
}

func times(a mat.Matrix, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}

func (in *instance) operator() pursuit.Operator {
	rows, cols := in.a.Dims()
	return pursuit.Operator{Rows: rows, Columns: cols,
		Multiply:  func(dst, x []float64) { copy(dst, times(in.a, x)) },
		Transpose: func(dst, y []float64) { copy(dst, times(in.a.T(), y)) },
	}
}

var forms = []string{"dense", "sparse", "operator"}

func (in *instance) try(ctx context.Context, form string, options pursuit.Options) (*pursuit.Result, error) {
	if form == "operator" {
		return pursuit.SolveOperator(ctx, in.operator(), in.b, options)
	}
	a, err := design.FromGonum(in.a)
	if rows, cols := in.a.Dims(); form == "sparse" {
		var row, col []int32
		var values []float64
		for k, v := range in.a.RawMatrix().Data {
			if v != 0 {
				row, col, values = append(row, int32(k/cols)), append(col, int32(k%cols)), append(values, v)
			}
		}
		a, err = design.Triplets(rows, cols, row, col, values)
	}
	if err != nil {
		return nil, err
	}
	return pursuit.Solve(ctx, a, in.b, options)
}

// solve checks the result's proof: x is feasible, the dual vector is, and their values meet.
func (in *instance) solve(t *testing.T, form string, sigma float64) *pursuit.Result {
	t.Helper()
	r, err := in.try(t.Context(), form, pursuit.Options{Sigma: sigma})
	if err != nil {
		t.Fatalf("%s: %v", form, err)
	}
	excess := (floats.Distance(times(in.a, r.X), in.b, 2) - sigma) / floats.Norm(in.b, 2)
	gap := 1 - (floats.Dot(in.b, r.Dual)-sigma*floats.Norm(r.Dual, 2))/floats.Norm(r.X, 1)
	rounding := 1e-15 * floats.Norm(r.Dual, 2) * mat.Norm(in.a, 2)
	if pull := floats.Norm(times(in.a.T(), r.Dual), math.Inf(1)); !r.Converged || !(excess <= 1e-10) || !(gap <= 1e-10) || !(pull <= 1+rounding) {
		t.Errorf("%s: converged %v after %d stages, excess residual %g, gap %g, |A'y| %v", form, r.Converged, len(r.Stages), excess, gap, pull)
	}
	return r
}

func TestRecoveryAtAnyScale(t *testing.T) {
	in := draw(1, 512, 2048, 50)
	signal := slices.Clone(in.signal)
	for _, scale := range []float64{1, 1e-8, 3e8, 1e-200, 1e200} {
		floats.ScaleTo(in.signal, scale, signal)
		r := in.measure(0).solve(t, "dense", 0)
		if miss := floats.Norm(floats.SubTo(make([]float64, len(r.X)), r.X, in.signal), math.Inf(1)) / scale; !(miss <= 1e-12) || r.NonZeros != 50 {
			t.Errorf("scale %g: an error of %g, with %d non-zeros", scale, miss, r.NonZeros)
		}
	}
}

func TestRecoveryAcrossEightDecades(t *testing.T) {
	in := draw(2, 80, 200, 0)
	for k := range 9 {
		in.signal[20*k] = math.Pow(-10, -float64(k))
	}
	in.a.Scale(1e-30, in.a)
	for _, form := range forms {
		if r := in.measure(0).solve(t, form, 0); !floats.EqualApprox(r.X, in.signal, 1e-13) {
			t.Errorf("%s: an error of %g", form, floats.Distance(r.X, in.signal, 2))
		}
	}
}

func TestEqualsTheLinearProgramWhereRecoveryFails(t *testing.T) {
	for seed := range uint64(5) {
		in := draw(seed, 20, 60, 15)
		var split, negated mat.Dense
		negated.Scale(-1, in.a)
		split.Augment(in.a, &negated)
		optimum, _, err := lp.Simplex(slices.Repeat([]float64{1}, 120), &split, in.b, 1e-12, nil)
		if err != nil || !(optimum <= 0.999*floats.Norm(in.signal, 1)) {
			t.Fatalf("seed %d: the simplex method gives %v, %v", seed, optimum, err)
		}
		for _, form := range forms {
			if r := in.solve(t, form, 0); !(math.Abs(r.Norm/optimum-1) <= 1e-10) {
				t.Errorf("seed %d, %s: the norm is %v, want %v", seed, form, r.Norm, optimum)
			}
		}
	}
}

func TestNoise(t *testing.T) {
	for seed, noise := range []float64{1, 1e-2, 1e-5, 1e-7, 1e-9, 1e-12} {
		in := draw(uint64(seed), 60, 150, 8).measure(noise)
		for _, share := range []float64{0, 0.01, 1, 2} {
			t.Run(fmt.Sprint(noise, " ", share), func(t *testing.T) {
				for _, form := range forms {
					in.solve(t, form, share*noise*math.Sqrt(60))
				}
			})
		}
	}
}

func TestAwkwardMatrices(t *testing.T) {
	for name, cell := range map[string]func(in *instance, i, j int) float64{
		"repeated columns": func(in *instance, i, j int) float64 { return in.a.At(i, j/2) },
		"repeated rows":    func(in *instance, i, j int) float64 { return in.a.At(i/2, j) },
		"zero columns":     func(in *instance, i, j int) float64 { return in.a.At(i, j) * float64(j%3) },
		"uneven columns":   func(in *instance, i, j int) float64 { return in.a.At(i, j) * math.Pow(10, float64(j%6-3)) },
		"zeros and ones":   func(in *instance, i, j int) float64 { return max(0, math.Copysign(1, in.a.At(i, j)-1)) },
		"correlated":       func(in *instance, i, j int) float64 { return in.a.At(i, j) + 30*in.a.At(i, 0) },
	} {
		for seed := range uint64(12) {
			rows := []int{24, 50, 70}[seed%3]
			in, a := draw(seed, rows, 50, 6+int(seed)), mat.NewDense(rows, 50, nil)
			a.Apply(func(i, j int, _ float64) float64 { return cell(in, i, j) }, a)
			in.a = a
			t.Run(fmt.Sprint(name, " ", seed), func(t *testing.T) {
				in.measure(0).solve(t, forms[seed/3%3], 0)
				in.solve(t, forms[seed/3%3], floats.Norm(in.b, 2)/100)
			})
		}
	}
}

func TestZeroIsTheAnswerWhereItIsFeasible(t *testing.T) {
	for spikes, sigma := range []float64{0, 1e3} {
		for _, form := range forms {
			r, err := draw(1, 5, 9, spikes).try(t.Context(), form, pursuit.Options{Sigma: sigma})
			if err != nil || !r.Converged || r.Norm != 0 || len(r.X) != 9 {
				t.Errorf("%s with sigma %g: %+v, %v", form, sigma, r, err)
			}
		}
	}
}

func TestEndsOfTheRange(t *testing.T) {
	in := &instance{a: mat.NewDense(1, 2, []float64{1e100, 1}), b: []float64{1e-300}}
	for _, form := range forms {
		if r, err := in.try(t.Context(), form, pursuit.Options{Sigma: 1e300}); err != nil || !r.Converged || r.Sigma != 1e300 {
			t.Errorf("%s, with a sigma far above b: %+v, %v", form, r, err)
		}
		if r, err := in.try(t.Context(), form, pursuit.Options{}); err == nil || !strings.Contains(err.Error(), "range of float64") {
			t.Errorf("%s, with a solution of 1e-400: %+v, %v", form, r, err)
		}
	}
}

func TestInconsistentSystems(t *testing.T) {
	tall, nearly, wide, zero := draw(1, 30, 10, 5).measure(1), draw(2, 30, 10, 5).measure(1e-7), draw(3, 10, 30, 5), draw(4, 3, 4, 1)
	wide.a.SetRow(1, wide.a.RawRowView(0))
	zero.a.Zero()
	large := draw(5, 700, 100, 5).measure(1)
	for i, in := range []*instance{tall, nearly, wide, zero, large} {
		var svd mat.SVD
		svd.Factorize(in.a, mat.SVDThin)
		least := floats.Norm(in.b, 2)
		if rank := svd.Rank(1e-10); rank > 0 {
			var x mat.VecDense
			svd.SolveVecTo(&x, mat.NewVecDense(len(in.b), in.b), rank)
			least = floats.Distance(times(in.a, x.RawVector().Data), in.b, 2)
		}
		for _, form := range forms {
			for _, sigma := range []float64{0, 0.9 * least} {
				_, err := in.try(t.Context(), form, pursuit.Options{Sigma: sigma})
				if e, ok := errors.AsType[*pursuit.InconsistentError](err); !ok || !(math.Abs(e.Residual/least-1) <= 1e-7) || e.Sigma != sigma {
					t.Errorf("system %d, %s, sigma %g: %v, want the residual %g", i, form, sigma, err, least)
				}
			}
			if in != zero {
				in.solve(t, form, 1.001*least)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	in := draw(1, 40, 100, 30)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, form := range forms {
		if _, err := in.try(cancelled, form, pursuit.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", form, err)
		}
		if r, err := in.try(t.Context(), form, pursuit.Options{Tolerance: 1e-30}); err != nil || r.Converged || !(r.Gap <= 1e-9) || !(r.Residual <= 1e-9) {
			t.Errorf("%s, with a tolerance below rounding: %+v, %v", form, r, err)
		}
	}
	slow := in.operator()
	slow.Multiply = func(dst, x []float64) {
		time.Sleep(time.Millisecond)
		copy(dst, times(in.a, x))
	}
	if r, err := pursuit.SolveOperator(t.Context(), slow, in.b, pursuit.Options{TimeLimit: 10 * time.Millisecond}); err != nil || r.Converged {
		t.Errorf("with a time limit: %+v, %v", r, err)
	}
}

func TestSameAtEveryThreadCount(t *testing.T) {
	in := draw(1, 200, 800, 40)
	one, err1 := in.try(t.Context(), "dense", pursuit.Options{Threads: 1})
	all, err2 := in.try(t.Context(), "dense", pursuit.Options{})
	if err1 != nil || err2 != nil || !slices.Equal(one.X, all.X) {
		t.Errorf("the results differ: %v, %v", err1, err2)
	}
}

func TestBadInput(t *testing.T) {
	refused := func(want string) func(*pursuit.Result, error) {
		return func(_ *pursuit.Result, err error) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v, want an error with %q", err, want)
			}
		}
	}
	ctx, in := t.Context(), draw(1, 3, 5, 2)
	for want, options := range map[string]pursuit.Options{
		"Sigma": {Sigma: -1}, "Tolerance": {Tolerance: math.NaN()}, "TimeLimit": {TimeLimit: -1}, "Threads": {Threads: -1},
	} {
		_, err := in.try(ctx, "dense", options)
		if fault, ok := errors.AsType[*riata.OptionError](err); !ok || fault.Option != want {
			t.Errorf("%v, want an OptionError for %s", err, want)
		}
	}
	wrong := in.operator()
	wrong.Transpose = func(dst, y []float64) { floats.ScaleTo(dst, 1.001, times(in.a.T(), y)) }
	refused("does not match")(pursuit.SolveOperator(ctx, wrong, in.b, pursuit.Options{}))
	refused("needs both")(pursuit.SolveOperator(ctx, pursuit.Operator{Rows: 3, Columns: 5}, in.b, pursuit.Options{}))
	refused("0 by 0")(pursuit.SolveOperator(ctx, pursuit.Operator{}, nil, pursuit.Options{}))
	refused("3 rows, but b has 2")(pursuit.SolveOperator(ctx, in.operator(), in.b[:2], pursuit.Options{}))
	refused("nil")(pursuit.Solve(ctx, nil, in.b, pursuit.Options{}))
	in.a.Set(1, 4, math.Inf(1))
	refused("row 1, column 4")(in.try(ctx, "dense", pursuit.Options{}))
	refused("not finite")(in.try(ctx, "operator", pursuit.Options{}))
	in.b[2] = math.NaN()
	refused("b, row 2")(in.try(ctx, "dense", pursuit.Options{}))
}

func BenchmarkSolve(b *testing.B) {
	for _, spikes := range []int{50, 120, 250} {
		in := draw(1, 512, 2048, spikes)
		b.Run(fmt.Sprint(spikes, " spikes"), func(b *testing.B) {
			for b.Loop() {
				if r, err := in.try(b.Context(), "dense", pursuit.Options{}); err != nil || !r.Converged {
					b.Fatal("no solution: ", err)
				}
			}
		})
	}
}
