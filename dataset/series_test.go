package dataset_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

func codeAndSize() *dataset.Encoding {
	return &dataset.Encoding{Width: 3, Decimal: ",", Targets: []dataset.Column{{Name: "y", Position: 3}}, Columns: []dataset.Column{
		{Name: "code", Position: 1, Levels: []string{"007", "08", "8"}}, {Name: "size", Position: 2, Median: 5}}}
}

func TestColumnsInMemoryAreEncodedRowForRow(t *testing.T) {
	code := dataset.Series{Name: "code", Values: []float64{7, 7, 7, 9, 30}}
	y := dataset.Series{Name: "y", Values: []float64{1, 2, 3, 4, 10}} // a file's last row would be its totals
	for _, size := range []dataset.Series{
		{Name: "size", Values: []float64{1.125, 2, 3, 4, 10.125}},
		{Name: "size", Values: []float64{0, 1, 2, 3, 4}, Labels: []string{"1,125", " 2", "3", "4", "10,125"}},
	} {
		d, err := codeAndSize().Encode(t.Context(), []dataset.Series{size, y, code}, dataset.Options{}, dataset.Need{Target: true})
		if err != nil {
			t.Fatal(err)
		}
		var got []float64
		for i := range d.Rows {
			got = append(got, d.X.At(i, 0), d.X.At(i, 3))
		}
		if want := []float64{1, 1.125, 1, 2, 1, 3, 0, 4, 0, 10.125}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestBadColumnsInMemoryAreRefused(t *testing.T) {
	size := dataset.Series{Name: "size", Values: []float64{math.NaN()}}
	for want, columns := range map[string][]dataset.Series{
		"no columns":               nil,
		"column 1 has 2 rows":      {size, {Name: "code", Values: []float64{7, 7}}},
		"not the index of a label": {size, {Name: "code", Values: []float64{1}, Labels: []string{"8"}}},
		"to tell 08 from 8":        {size, {Name: "code", Values: []float64{8}}},
		`needs "code"`:             {size},
	} {
		if _, err := codeAndSize().Encode(t.Context(), columns, dataset.Options{}, dataset.Need{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
