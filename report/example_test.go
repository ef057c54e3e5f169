package report_test

import (
	"context"
	"fmt"
	"io"
	"log"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/modelfile"
	"github.com/riata-solver/riata/report"
)

func ExampleForModel() {
	x, err := design.RowMajor(6, 2, []float64{1, 5, 2, 3, 3, 6, 4, 2, 5, 4, 6, 1})
	if err != nil {
		log.Fatal(err)
	}
	data := riata.Data{X: x, Y: []float64{2.1, 3.9, 6.2, 7.8, 10.1, 12}}
	model, err := riata.Fit(context.Background(), data, riata.Options{}, riata.Selection{})
	if err != nil {
		log.Fatal(err)
	}
	sample, err := modelfile.NewSample(model, data)
	if err != nil {
		log.Fatal(err)
	}
	r, err := report.ForModel(&modelfile.File{Regression: &modelfile.Regression{
		Model: model, Sample: sample, Encoding: dataset.NumericEncoding([]string{"dose", "age"}, 2),
	}})
	if err != nil {
		log.Fatal(err)
	}
	if err := r.WriteHTML(io.Discard); err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Figures())
	// Output: [path cv coefficients predicted residuals gap]
}
