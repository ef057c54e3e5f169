package dataset_test

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

func TestTableKeepsText(t *testing.T) {
	table := must(dataset.ReadTable(t.Context(), write(t, "user;item;rating\n007;a;4,5\n\n7;NA;1.234\n07; b ;\n"), dataset.Options{}))(t)
	equal(t, "ids", table.Text(0), []string{"007", "7", "07"})
	equal(t, "items", table.Text(1), []string{"a", "", "b"})
	equal(t, "lines", table.Lines, []int{2, 4, 5})
	equal(t, "ratings", fmt.Sprint(must(table.Numbers(2))(t)), "[4.5 1234 NaN]")
	_, err := table.Numbers(1)
	failsWith(t, err, `line 2, column "item": "a" is not a number`)
}

func TestEntriesKeepExplicitZeros(t *testing.T) {
	for _, content := range []string{"%%MatrixMarket matrix coordinate integer general\n2 3 2\n2 1 0\n1 3 5\n", "1 3:5\n1 1:0\n"} {
		table := must(dataset.ReadTable(t.Context(), write(t, content), dataset.Options{}))(t)
		equal(t, content, table.Entries, &dataset.Entries{Rows: 2, Columns: 3, Row: []int32{1, 0}, Column: []int32{0, 2}, Values: []float64{0, 5}})
	}
}

func TestReadVector(t *testing.T) {
	for _, path := range []string{"testdata/response.npy", write(t, "b\n0.5\n-1\n2\n3\n"), write(t, "0.5,-1,2,3")} {
		vector, _, err := dataset.ReadVector(t.Context(), path, dataset.Options{})
		equal(t, path, must(vector, err)(t), []float64{0.5, -1, 2, 3})
	}
	for content, message := range map[string]string{"1,2\n3,4\n": "not 2 rows of 2 columns", "1\nNaN\n3\n": "line 2, column \"x1\": the value is missing", "b\nu\nv\n": "is not a number"} {
		_, _, err := dataset.ReadVector(t.Context(), write(t, content), dataset.Options{})
		failsWith(t, err, message)
	}
}

// Quotes, line breaks and delimiters within cells fall on every side of the cuts between blocks.
func TestCellsSurviveTheCutsBetweenBlocks(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	want := [][]string{nil, nil, nil}
	var text strings.Builder
	w := csv.NewWriter(&text)
	w.UseCRLF = true
	for range 8000 {
		record := make([]string, len(want))
		for j := range record {
			for range rng.IntN(8) {
				record[j] += []string{`"`, "\n", ",", `,"`, "\"\n", "é", strings.Repeat("-", 100)}[rng.IntN(7)]
			}
			record[j] = "<" + record[j] + ">"
			want[j] = append(want[j], record[j])
		}
		must(0, w.Write(record))(t)
	}
	w.Flush()
	table := must(dataset.ReadTable(t.Context(), write(t, text.String()), dataset.Options{Delimiter: ",", Header: "no"}))(t)
	equal(t, "cells", [][]string{table.Text(0), table.Text(1), table.Text(2)}, want)
}
