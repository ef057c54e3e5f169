package dataset_test

import (
	"context"
	"fmt"
	"log"

	"github.com/riata-solver/riata/dataset"
)

func ExampleRead() {
	data, err := dataset.Read(context.Background(), "testdata/clean.csv", dataset.Options{Target: []string{"y"}, Drop: []string{"share"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Rows, "rows of", data.Format)
	for j, feature := range data.Features {
		fmt.Println(feature.Name, data.X.At(0, j))
	}
	// Output:
	// 6 rows of comma-separated text
	// age 31
	// price 1234.5
	// town=Bad Ems 0
	// town=Köln 1
	// town=Ulm 0
	// member=true 1
}
