package complete_test

import (
	"context"
	"fmt"
	"log"

	"github.com/riata-solver/riata/complete"
)

// The missing cell of a multiplication table.
func ExampleFit() {
	table := complete.Matrix{Rows: 4, Columns: 4}
	for i := range 4 {
		for j := range 4 {
			if i != 1 || j != 2 {
				table.Cells = append(table.Cells, complete.Cell{Row: i, Column: j, Value: float64((i + 1) * (j + 1))})
			}
		}
	}
	model, err := complete.Fit(context.Background(), table, complete.Options{Lambdas: []float64{0.001}, NoCenter: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("2 x 3 = %.2f, rank %d, converged %v\n", model.Predict(1, 2), len(model.SingularValues), model.Converged)
	// Output: 2 x 3 = 6.00, rank 1, converged true
}
