package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

func symmetricOf(n int, entry func(i, j int) float64) [][]float64 {
	a := zeroSquare(n)
	for i := range n {
		for j := range i + 1 {
			v := entry(i, j)
			a[i][j], a[j][i] = v, v
		}
	}
	return a
}

func randomSymmetric(n int) [][]float64 {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	return symmetricOf(n, func(_, _ int) float64 { return rng.NormFloat64() })
}

func TestEigenAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	banded := func(i, j int, diagonal, beside float64) float64 {
		return map[int]float64{0: diagonal, 1: beside}[i-j]
	}
	kinds := map[string]func(i, j int) float64{
		"random":       func(_, _ int) float64 { return rng.NormFloat64() },
		"zero":         func(_, _ int) float64 { return 0 },
		"ones":         func(_, _ int) float64 { return 1 },
		"diagonal":     func(i, j int) float64 { return banded(i, j, float64(i%3), 0) },
		"one rounding": func(i, j int) float64 { return banded(i, j, 0.75, 0x1.01p-54) },
		"path":         func(i, j int) float64 { return banded(i, j, 0, 1) },
		"wilkinson":    func(i, j int) float64 { return banded(i, j, math.Abs(float64(i%21-10)), 1) },
		"weak chain":   func(i, j int) float64 { return banded(i, j, float64(min(i, 1)), 1e-15) },
		"near ties":    func(i, j int) float64 { return banded(i, j, 0.99, 0) + 1e-16*rng.NormFloat64() },
		"tied pairs":   func(i, j int) float64 { return banded(i, j, 0, float64(i%2)) + 1e-16*rng.NormFloat64() },
		"hilbert":      func(i, j int) float64 { return 1 / float64(i+j+1) },
		"graded down":  func(i, j int) float64 { return rng.NormFloat64() * math.Pow(10, -3*float64(i+j)) },
		"graded up":    func(i, j int) float64 { return rng.NormFloat64() * math.Pow(1.5, float64(i+j)) },
	}
	for name, entry := range kinds {
		for _, n := range []int{1, 2, 3, 17, 70, 140} {
			t.Run(fmt.Sprint(name, "/", n), func(t *testing.T) {
				rng = rand.New(rand.NewPCG(2, uint64(n)))
				checkEigen(t, symmetricOf(n, entry))
			})
		}
	}
}

func checkEigen(t *testing.T, a [][]float64) {
	n := len(a)
	values, vectors := Eigen(nil, a)
	dense, v := mat.NewSymDense(n, slices.Concat(a...)), mat.NewDense(n, n, slices.Concat(vectors...))
	var oracle mat.EigenSym
	if !oracle.Factorize(dense, false) {
		t.Fatal("gonum failed")
	}
	want := oracle.Values(nil)
	slices.Reverse(want)
	tol := 1e-13 * floats.Norm(want, math.Inf(1))
	if d := floats.Norm(floats.SubTo(make([]float64, len(want)), values, want), math.Inf(1)); !(d <= tol) {
		t.Errorf("eigenvalues are off by %g", d)
	}
	var image, gram mat.Dense
	image.Mul(v, dense)
	gram.Mul(v, v.T())
	for k := range n {
		floats.AddScaled(image.RawRowView(k), -values[k], vectors[k])
		gram.RawRowView(k)[k]--
		residual, skew := floats.Norm(image.RawRowView(k), 2), floats.Norm(gram.RawRowView(k), 2)
		if !(residual <= tol && skew <= 1e-13) {
			t.Fatalf("vector %d has residual %g and is %g from orthonormal", k, residual, skew)
		}
	}
}

func TestEigenAtAnyScale(t *testing.T) {
	a := symmetricOf(9, func(i, j int) float64 { return float64((i*7+j*j)%11 - 5) })
	want, wantVectors := Eigen(nil, a)
	for _, exponent := range []int{-1070, -600, 600, 1015} {
		values, vectors := Eigen(nil, symmetricOf(9, func(i, j int) float64 { return math.Ldexp(a[i][j], exponent) }))
		if values[0] != math.Ldexp(want[0], exponent) || !reflect.DeepEqual(vectors, wantVectors) {
			t.Errorf("scaling by 2^%d changed the decomposition", exponent)
		}
	}
}

func TestEigenReadsTheLowerTriangleAtAnyThreadCount(t *testing.T) {
	a := randomSymmetric(200)
	want, wantVectors := Eigen(nil, a)
	for i := range a {
		a[i] = a[i][: i+1 : i+1]
	}
	team := parallel.NewTeam(0)
	defer team.Close()
	if values, vectors := Eigen(team, a); !slices.Equal(values, want) || !reflect.DeepEqual(vectors, wantVectors) {
		t.Error("the decomposition changed")
	}
}

func TestEigenOfDegenerateInput(t *testing.T) {
	if values, _ := Eigen(nil, nil); len(values) != 0 {
		t.Errorf("an empty matrix has eigenvalues %v", values)
	}
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		if values, _ := Eigen(nil, [][]float64{{1}, {bad, 2}}); !math.IsNaN(values[0]) {
			t.Errorf("with %v the eigenvalues are %v", bad, values)
		}
	}
}

func BenchmarkEigen(b *testing.B) {
	team := parallel.NewTeam(0)
	defer team.Close()
	for _, n := range []int{5, 64, 300, 1000} {
		a := randomSymmetric(n)
		b.Run(fmt.Sprint("riata/", n), func(b *testing.B) {
			for b.Loop() {
				Eigen(team, a)
			}
		})
		b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
			dense := mat.NewSymDense(n, slices.Concat(a...))
			for b.Loop() {
				new(mat.EigenSym).Factorize(dense, true)
			}
		})
	}
}
