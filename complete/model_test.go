package complete

import (
	"cmp"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestUnseenLinesFallBackToTheOffsets(t *testing.T) {
	m, _ := sample(12, 12, 15, 2, 0.6, 0.1)
	m.Rows++ // a row without cells
	model := fit(t, m, Options{Lambdas: []float64{1}})
	for _, c := range []Cell{
		{-1, 3, model.Mean + model.Columns.Offsets[3]},
		{12, 3, model.Mean + model.Columns.Offsets[3]},
		{2, 15, model.Mean + model.Rows.Offsets[2]},
		{13, -1, model.Mean},
	} {
		if got := model.Predict(c.Row, c.Column); got != c.Value {
			t.Errorf("cell (%d, %d) is %v, want %v", c.Row, c.Column, got, c.Value)
		}
	}
}

func TestTopAgreesWithSortingEverything(t *testing.T) {
	for _, shape := range [][2]int{{9, 40}, {40, 9}} {
		m, _ := sample(13, shape[0], shape[1], 2, 0.2, 0.1)
		model := fit(t, m, Options{Lambdas: []float64{0.5}})
		for row := -1; row < m.Rows; row++ {
			var want []Cell
			for j := range m.Columns {
				if !slices.ContainsFunc(m.Cells, func(c Cell) bool { return c.Row == row && c.Column == j }) {
					want = append(want, Cell{row, j, model.Predict(row, j)})
				}
			}
			slices.SortStableFunc(want, func(a, b Cell) int { return cmp.Compare(b.Value, a.Value) })
			for _, n := range []int{0, 1, 4, math.MaxInt} {
				if got := model.Top(row, n); !slices.Equal(got, want[:min(n, len(want))]) {
					t.Fatalf("the top %d of row %d are %v, from %v", n, row, got, want)
				}
			}
		}
	}
}

func TestFactorsAreOrthonormal(t *testing.T) {
	m, _ := sample(14, 30, 50, 4, 0.5, 0.5)
	model := fit(t, m, Options{Lambdas: []float64{1}})
	rank := len(model.SingularValues)
	for _, side := range []Side{model.Rows, model.Columns} {
		factors := mat.NewDense(side.Len(), rank, slices.Concat(side.Factors...))
		if values := singularValues(t, factors); !(values[0]-1 <= 1e-9) || !(1-values[rank-1] <= 1e-9) {
			t.Errorf("the factors have singular values %v", values)
		}
	}
}

func TestModelSurvivesJSONAndDamageIsFound(t *testing.T) {
	m, _ := sample(15, 3, 20, 1, 0.8, 0.1)
	m.RowIDs = []string{"a", "b", "c"}
	want := fit(t, m, Options{})
	text, err := json.Marshal(want)
	must(t, err)
	for name, damage := range map[string]func(*Model){
		"empty":           func(m *Model) { *m = Model{} },
		"short factors":   func(m *Model) { m.Columns.Factors[4] = nil },
		"missing factors": func(m *Model) { m.Rows.Factors = m.Rows.Factors[1:] },
		"extra value":     func(m *Model) { m.SingularValues = append(m.SingularValues, 1) },
		"NaN offset":      func(m *Model) { m.Rows.Offsets[1] = math.NaN() },
		"missing id":      func(m *Model) { m.Rows.IDs = m.Rows.IDs[1:] },
		"missing row":     func(m *Model) { m.Observed = m.Observed[1:] },
		"column range":    func(m *Model) { m.Observed[0] = []int32{20} },
		"column order":    func(m *Model) { m.Observed[0] = []int32{2, 1} },
	} {
		got := new(Model)
		if must(t, json.Unmarshal(text, got)); !reflect.DeepEqual(got, want) {
			t.Fatal("JSON changed the model")
		}
		if damage(got); got.Validate() == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
