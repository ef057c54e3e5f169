package riata_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

// simulate returns 200 rows of 1000 predictors, of which 3, 40 and 700 matter.
func simulate() riata.Data {
	const rows, cols = 200, 1000
	random := rand.New(rand.NewPCG(1, 2))
	values, y := make([]float64, rows*cols), make([]float64, rows)
	for i := range y {
		row := values[i*cols:][:cols]
		for j := range row {
			row[j] = random.NormFloat64()
		}
		y[i] = 5 + 3*row[3] - 2*row[40] + row[700] + 0.1*random.NormFloat64()
	}
	x, err := design.RowMajor(rows, cols, values)
	if err != nil {
		log.Fatal(err)
	}
	return riata.Data{X: x, Y: y}
}

func ExampleFit() {
	model, err := riata.Fit(context.Background(), simulate(), riata.Options{}, riata.Selection{Rule: riata.OneStandardError})
	if err != nil {
		log.Fatal(err)
	}
	chosen := model.Solution()
	fmt.Printf("columns %v, coefficients %.0f, converged %v\n", chosen.Index, chosen.Value, model.Converged())
	// Output: columns [3 40 700], coefficients [3 -2 1], converged true
}

func ExampleFitPath() {
	options := riata.Options{Penalty: riata.ElasticNet, Alpha: new(0.9), Lambdas: []float64{2.8, 1.5, 0.5}}
	path, err := riata.FitPath(context.Background(), simulate(), options)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range path.Solutions {
		fmt.Println(s.Lambda, s.Index, s.Gap <= path.Tolerance)
	}
	// Output:
	// 2.8 [3] true
	// 1.5 [3 40] true
	// 0.5 [3 40 700] true
}

func ExamplePath_Predict() {
	hours, err := design.ColumnMajor(8, 1, []float64{1, 2, 3, 4, 5, 6, 7, 8})
	if err != nil {
		log.Fatal(err)
	}
	passed := []float64{0, 0, 0, 1, 0, 1, 1, 1}
	path, err := riata.FitPath(context.Background(), riata.Data{X: hours, Y: passed},
		riata.Options{Family: riata.Binomial, Lambdas: []float64{0.05}})
	if err != nil {
		log.Fatal(err)
	}
	classes, err := path.Predict(0, hours, nil, riata.Class)
	fmt.Println(classes, err)
	// Output: [0 0 0 0 1 1 1 1] <nil>
}
