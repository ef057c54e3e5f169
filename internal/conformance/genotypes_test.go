package conformance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/infer"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// linkedGenotypes returns a mapped matrix of covariates and variants, and its cells by column. The last
// three covariates are the dummies of a category, and so depend on the intercept.
func linkedGenotypes(t *testing.T, random *rand.Rand, rows, covariates, count int) (*matrix.Matrix, []float64) {
	dense, latent := matrix.Vectors(covariates, rows), make([]float64, rows)
	for i := range rows {
		for _, column := range dense[:covariates-3] {
			column[i] = 50 + random.NormFloat64()
		}
		dense[covariates-1-i%3][i] = 1
	}
	cells, variants := slices.Concat(dense...), make([]matrix.Variant, count)
	for j := range variants {
		frequency := random.Float64()
		variants[j] = matrix.Variant{Codes: make([]byte, (rows+3)/4), Values: [4]float64{2, 2 * frequency, 1, 0}}
		for i := range rows {
			if j == 0 || random.IntN(3) == 0 {
				latent[i] = random.Float64()
			}
			code := 3
			switch {
			case random.IntN(50) == 0:
				code = 1
			case latent[i] < frequency*frequency:
				code = 0
			case latent[i] < frequency*(2-frequency):
				code = 2
			}
			variants[j].Codes[i/4] |= byte(code << (2 * (i % 4)))
			cells = append(cells, variants[j].Values[code])
		}
	}
	x, err := matrix.NewGenotypes(rows, dense, variants)
	if err != nil {
		t.Fatal(err)
	}
	return x.Mapped(nil), cells
}

func TestGenotypesAreFittedAsTheirCells(t *testing.T) {
	const rows, covariates, count = 403, 5, 700
	random := rand.New(rand.NewPCG(4, 2))
	x, cells := linkedGenotypes(t, random, rows, covariates, count)
	plain, _ := design.ColumnMajor(rows, covariates+count, cells)
	factors := slices.Concat(make([]float64, covariates), slices.Repeat([]float64{1}, count))
	var signal, classes, weights []float64
	var groups []int
	for i := range rows {
		signal = append(signal, plain.At(i, 0)-50+plain.At(i, 20)-plain.At(i, 400)+random.NormFloat64())
		classes, weights = append(classes, math.Mod(math.Floor(math.Abs(signal[i])), 3)), append(weights, float64(i%7%3))
	}
	for j := range covariates + count {
		groups = append(groups, j/covariates)
	}
	for name, c := range map[string]struct {
		data    riata.Data
		options riata.Options
	}{
		"lasso":       {riata.Data{Y: signal}, riata.Options{}},
		"plain net":   {riata.Data{Y: signal, Weights: weights}, riata.Options{Penalty: riata.ElasticNet, NoStandardize: true, NoIntercept: true}},
		"groups":      {riata.Data{Y: signal}, riata.Options{Penalty: riata.Group, Groups: groups}},
		"relaxed":     {riata.Data{Y: signal}, riata.Options{Relax: 0.5, Lower: []float64{-0.5}, MaxFeatures: 60}},
		"responses":   {riata.Data{Responses: [][]float64{signal, classes}}, riata.Options{}},
		"poisson":     {riata.Data{Y: classes, Weights: weights}, riata.Options{Family: riata.Poisson}},
		"multinomial": {riata.Data{Y: classes}, riata.Options{Family: riata.Multinomial}},
		"huber":       {riata.Data{Y: signal}, riata.Options{Family: riata.Huber}},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.PenaltyFactors, c.options.LambdaCount, c.options.LambdaMinRatio = factors, 8, 0.15
			fit := func(x *design.Matrix, threads int) *riata.Model {
				c.data.X, c.options.Threads = x, threads
				model, err := riata.Fit(t.Context(), c.data, c.options, riata.Selection{Folds: 3})
				if err != nil || !model.Converged() {
					t.Fatalf("it did not converge: %v", err)
				}
				return model
			}
			got, want := fit((*design.Matrix)(x), 2), fit(plain, 2)
			for k, s := range want.Path.Solutions {
				if objective := got.Path.Solutions[k].Objective; !(math.Abs(objective/s.Objective-1) < 1e-7 && math.Abs(got.CV.Mean[k]/want.CV.Mean[k]-1) < 1e-4) {
					t.Errorf("step %d has the objective %v and the score %v, not %v and %v", k, objective, got.CV.Mean[k], s.Objective, want.CV.Mean[k])
				}
			}
			if !reflect.DeepEqual(got, fit((*design.Matrix)(x), 1)) {
				t.Error("the result depends on the threads")
			}
		})
	}
}

func TestHalvesShareThePassesOverAMappedMatrix(t *testing.T) {
	x, cells := linkedGenotypes(t, rand.New(rand.NewPCG(1, 1)), 600, 3, 1500)
	data := riata.Data{X: (*design.Matrix)(x), Y: make([]float64, 600)}
	for i := range data.Y {
		data.Y[i] = min(1, float64(int(cells[600*50+i])))
	}
	for _, method := range []infer.Method{infer.Stability, infer.Split} {
		var results [2]*infer.Result
		for k := range results {
			const splits = 12
			before, _, _ := x.Traffic()
			result, err := infer.Run(t.Context(), data, riata.Options{Family: riata.Binomial, MaxFeatures: 3, Threads: 1 + 2*k}, infer.Options{Method: method, Splits: splits})
			after, _, _ := x.Traffic()
			if results[k] = result; err != nil || after-before > 2*splits {
				t.Fatalf("%s took %d passes, and gave %v", method, after-before, err)
			}
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("the result of %s depends on the threads", method)
		}
	}
}

func TestFoldsAndLambdasShareThePassesOverAMappedMatrix(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	x, cells := linkedGenotypes(t, random, 600, 3, 1500)
	data := riata.Data{X: (*design.Matrix)(x), Y: slices.Clone(cells[600*50:][:600])}
	for i := range data.Y {
		data.Y[i] += random.NormFloat64()
	}
	options := riata.Options{LambdaMinRatio: 0.1}
	_, errPath := riata.FitPath(t.Context(), data, options)
	path, _, _ := x.Traffic()
	_, errFit := riata.Fit(t.Context(), data, options, riata.Selection{})
	all, _, _ := x.Traffic()
	if folds := all - 2*path; errPath != nil || errFit != nil || path > 40 || folds > 2*path || folds < 1 {
		t.Error(fmt.Sprint("the path took ", path, " passes and its ten folds ", folds), errPath, errFit)
	}
}
