// Layouts times a path on one matrix by columns and by rows, in turn, and prints
// for each the least seconds and the megabytes allocated. The program cannot
// show this, since it reads every file into columns.
//
//	layouts X.npy y.npy FAMILY LAMBDA-MIN-RATIO
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"time"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func byRows(x *design.Matrix) *design.Matrix {
	rows, columns := x.Dims()
	cells := make([]float64, rows*columns)
	for j := range columns {
		for i := range rows {
			cells[i*columns+j] = x.At(i, j)
		}
	}
	return must(design.RowMajor(rows, columns, cells))
}

func main() {
	if len(os.Args) != 5 {
		log.Fatal("usage: layouts X.npy y.npy FAMILY LAMBDA-MIN-RATIO")
	}
	ctx := context.Background()
	x := must(dataset.ReadMatrix(ctx, os.Args[1], dataset.Options{})).X
	y, _, err := dataset.ReadVector(ctx, os.Args[2], dataset.Options{})
	data := riata.Data{Y: must(y, err)}
	options := riata.Options{Family: riata.Family(os.Args[3]), LambdaMinRatio: must(strconv.ParseFloat(os.Args[4], 64))}
	layouts, least, allocated := []*design.Matrix{x, byRows(x)}, [2]float64{math.Inf(1), math.Inf(1)}, [2]uint64{}
	for begun, round := time.Now(), 0; round < 4 || time.Since(begun) < 2*time.Second; round++ {
		for k, layout := range layouts {
			var before, after runtime.MemStats
			debug.FreeOSMemory()
			runtime.ReadMemStats(&before)
			data.X = layout
			start := time.Now()
			must(riata.FitPath(ctx, data, options))
			least[k] = min(least[k], time.Since(start).Seconds())
			runtime.ReadMemStats(&after)
			allocated[k] = after.TotalAlloc - before.TotalAlloc
		}
	}
	fmt.Println(least[0], least[1], float64(allocated[0])/1e6, float64(allocated[1])/1e6)
}
