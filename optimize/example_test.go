package optimize_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/riata-solver/riata/optimize"
)

func rosenbrock(x, gradient []float64) float64 {
	a, b := 1-x[0], x[1]-x[0]*x[0]
	gradient[0], gradient[1] = -2*a-400*b*x[0], 200*b
	return a*a + 100*b*b
}

// bowl is (x - 3)^2 + (x + y)^2 + (y - 1)^2.
func bowl(x, gradient []float64) float64 {
	a, b, c := x[0]-3, x[0]+x[1], x[1]-1
	gradient[0], gradient[1] = 2*(a+b), 2*(b+c)
	return a*a + b*b + c*c
}

func show(result optimize.Result, err error) {
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.4f, value %.4f\n", result.Status, result.X, result.Value)
}

func ExampleLBFGS() {
	method := optimize.LBFGS{Func: rosenbrock}
	show(method.Minimize(context.Background(), []float64{-1.2, 1}, optimize.Options{}))
	// Output: converged at [1.0000 1.0000], value 0.0000
}

func ExampleNewtonCG() {
	method := optimize.NewtonCG{
		Func: rosenbrock,
		Hessian: func(dst, x, v []float64) {
			dst[0] = (2-400*x[1]+1200*x[0]*x[0])*v[0] - 400*x[0]*v[1]
			dst[1] = -400*x[0]*v[0] + 200*v[1]
		},
	}
	show(method.Minimize(context.Background(), []float64{-1.2, 1}, optimize.Options{}))
	// Output: converged at [1.0000 1.0000], value 0.0000
}

func ExampleGradientDescent() {
	method := optimize.GradientDescent{Func: bowl}
	show(method.Minimize(context.Background(), []float64{0, 0}, optimize.Options{}))
	// Output: converged at [1.6667 -0.3333], value 5.3333
}

// The proximal operator of a constraint, here x >= 0, is the projection on it.
func ExampleProximalGradient() {
	method := optimize.ProximalGradient{
		Func: bowl,
		Prox: func(x []float64, _ float64) {
			for i := range x {
				x[i] = max(x[i], 0)
			}
		},
		Momentum: true,
	}
	show(method.Minimize(context.Background(), []float64{0, 0}, optimize.Options{}))
	// Output: converged at [1.5000 0.0000], value 5.5000
}

// The built-in line minimizer needs only values, and copes with a kink.
func ExampleCoordinateDescent() {
	method := optimize.CoordinateDescent{Func: func(x []float64) float64 {
		return bowl(x, make([]float64, 2)) + 2*math.Abs(x[1])
	}}
	show(method.Minimize(context.Background(), []float64{5, 5}, optimize.Options{}))
	// Output: converged at [1.5000 0.0000], value 5.5000
}

// Alternating least squares fits u v' to a matrix, with exact updates of the
// blocks u and v.
func ExampleCoordinateDescent_blocks() {
	m := [2][2]float64{{3, 6}, {4, 8}}
	method := optimize.CoordinateDescent{
		Blocks: [][]int{{0, 1}, {2, 3}},
		Func: func(x []float64) (sum float64) {
			for i, row := range m {
				for j, cell := range row {
					miss := cell - x[i]*x[2+j]
					sum += miss * miss
				}
			}
			return sum
		},
		Update: func(x []float64, block int) {
			u, v := x[:2], x[2:]
			for i := range 2 {
				if block == 0 {
					u[i] = (m[i][0]*v[0] + m[i][1]*v[1]) / (v[0]*v[0] + v[1]*v[1])
				} else {
					v[i] = (m[0][i]*u[0] + m[1][i]*u[1]) / (u[0]*u[0] + u[1]*u[1])
				}
			}
		},
	}
	show(method.Minimize(context.Background(), []float64{1, 1, 1, 0}, optimize.Options{}))
	// Output: converged at [3.0000 4.0000 1.0000 2.0000], value 0.0000
}

func ExampleConjugateGradient() {
	method := optimize.ConjugateGradient{Multiply: func(dst, v []float64) {
		dst[0], dst[1] = 2*v[0]+v[1], v[0]+3*v[1]
	}}
	show(method.Solve(context.Background(), []float64{4, 7}, optimize.Options{}))
	// Output: converged at [1.0000 2.0000], value -9.0000
}
