package graph_test

import (
	"context"
	"fmt"
	"log"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/graph"
)

// The first and last variables are correlated only through the middle one.
func ExampleFit() {
	s, err := design.RowMajor(3, 3, []float64{
		1.00, 0.70, 0.35,
		0.70, 1.00, 0.50,
		0.35, 0.50, 1.00,
	})
	if err != nil {
		log.Fatal(err)
	}
	path, err := graph.Fit(context.Background(), graph.Data{X: s, Covariance: true}, graph.Options{Lambdas: []float64{0.25}})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range path.Network().Edges() {
		fmt.Printf("%d - %d: %.3f\n", e.From, e.To, e.PartialCorrelation)
	}
	// Output:
	// 0 - 1: 0.438
	// 1 - 2: 0.225
}
