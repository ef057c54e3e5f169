package pursuit_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/pursuit"
)

// Of all solutions to x + z = 1 and y + z = 1, the sparsest has the least norm.
func ExampleSolve() {
	a, err := design.RowMajor(2, 3, []float64{
		1, 0, 1,
		0, 1, 1,
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := pursuit.Solve(context.Background(), a, []float64{1, 1}, pursuit.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %v\n", result.X, result.Converged)
	// Output: [0.000 0.000 1.000] true
}

// subsampledDCT returns some rows of the cosine transform (DCT-II) of length n.
func subsampledDCT(n int, rows []int) pursuit.Operator {
	fft, spectrum := fourier.NewQuarterWaveFFT(n), make([]float64, n)
	return pursuit.Operator{
		Rows: len(rows), Columns: n,
		Multiply: func(dst, x []float64) {
			fft.CosSequence(spectrum, x)
			for i, k := range rows {
				dst[i] = spectrum[k]
			}
		},
		Transpose: func(dst, y []float64) {
			clear(spectrum)
			for i, k := range rows {
				spectrum[k] = 2 * y[i]
			}
			spectrum[0] *= 2 // CosCoefficients gives frequency 0 half the weight
			fft.CosCoefficients(dst, spectrum)
		},
	}
}

// A signal of length 16384 with 100 spikes is recovered from an eighth of its
// cosine transform. The matrix would take 268 MB.
func ExampleSolveOperator() {
	const n = 16384
	random := rand.New(rand.NewPCG(1, 2))
	signal := make([]float64, n)
	for _, j := range random.Perm(n)[:100] {
		signal[j] = random.NormFloat64()
	}
	a, b := subsampledDCT(n, random.Perm(n)[:n/8]), make([]float64, n/8)
	a.Multiply(b, signal)

	result, err := pursuit.SolveOperator(context.Background(), a, b, pursuit.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Converged, result.NonZeros, floats.Distance(result.X, signal, 2) < 1e-10)
	// Output: true 100 true
}
