package descent

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// A Product sets dst to a matrix times v.
type Product func(dst, v []float64)

// Squares returns the function |A x - b|^2/2, with its gradient A'(A x - b), from
// the products with A and with A'.
func Squares(multiply, transpose Product, b []float64) Func {
	r := make([]float64, len(b))
	return func(x, gradient []float64) float64 {
		multiply(r, x)
		kernel.Axpy(-1, b, r)
		transpose(gradient, r)
		return kernel.Dot(r, r) / 2
	}
}

// Normal returns the product with A'A, for an A of the given rows.
func Normal(multiply, transpose Product, rows int) Product {
	image := make([]float64, rows)
	return func(dst, v []float64) {
		multiply(image, v)
		transpose(dst, image)
	}
}
