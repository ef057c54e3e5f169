package modelfile_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/modelfile"
)

// A model of a matrix in memory needs only its feature names. The program can
// then apply it to any table with those columns.
func ExampleFile_Save() {
	x, err := design.RowMajor(4, 2, []float64{20, 80, 25, 95, 30, 85, 35, 100})
	if err != nil {
		log.Fatal(err)
	}
	data := riata.Data{X: x, Y: []float64{90, 140, 170, 240}}
	model, err := riata.Fit(context.Background(), data, riata.Options{Lambdas: []float64{1}}, riata.Selection{})
	if err != nil {
		log.Fatal(err)
	}
	folder, err := os.MkdirTemp("", "riata")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	encoding := dataset.NumericEncoding([]string{"bmi", "bp"}, 2)
	file := modelfile.File{Regression: &modelfile.Regression{Model: model, Encoding: encoding}}
	fmt.Println(file.Save(filepath.Join(folder, "model.json")))
	// Output: <nil>
}
