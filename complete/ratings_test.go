package complete

import (
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/riata-solver/riata/internal/shareddata"
)

// movieLens returns the ratings without every tenth row of the file, and those rows.
func movieLens(t testing.TB) (training Matrix, held []Cell) {
	file, err := os.Open(shareddata.Path(t, "movielens_small.csv.gz"))
	must(t, err)
	defer file.Close()
	text, err := gzip.NewReader(file)
	must(t, err)
	records, err := csv.NewReader(text).ReadAll()
	must(t, err)
	training = Matrix{Rows: 671, Columns: 9066}
	for k, record := range records[1:] {
		var c Cell
		_, err := fmt.Sscan(strings.Join(record, " "), &c.Row, &c.Column, &c.Value)
		must(t, err)
		c.Row--
		c.Column--
		if k%10 == 9 {
			held = append(held, c)
		} else {
			training.Cells = append(training.Cells, c)
		}
	}
	return training, held
}

func centredMovieLens(t testing.TB) Matrix {
	m, _ := movieLens(t)
	var sum float64
	for _, c := range m.Cells {
		sum += c.Value
	}
	for k := range m.Cells {
		m.Cells[k].Value -= sum / float64(len(m.Cells))
	}
	return m
}

// R's softImpute 1.4-3 reaches 38145.21 on this problem.
func TestMovieLensObjective(t *testing.T) {
	m := centredMovieLens(t)
	model := fit(t, m, Options{Lambdas: []float64{15}, NoCenter: true})
	got := objectiveOf(m, model)
	t.Logf("objective %.4f, rank %d, gap %.2g, %d iterations", got, len(model.SingularValues), model.Gap, model.Iterations)
	if !(got <= 38145.21) {
		t.Errorf("the objective is %.4f", got)
	}
}

func TestMovieLensHeldOutError(t *testing.T) {
	m, held := movieLens(t)
	model := fit(t, m, Options{})
	var squares float64
	for _, c := range held {
		squares += math.Pow(c.Value-model.Predict(c.Row, c.Column), 2)
	}
	rmse := math.Sqrt(squares / float64(len(held)))
	t.Logf("RMSE %.4f at lambda %.3f, rank %d, after %+v", rmse, model.Lambda, len(model.SingularValues), model.Validation)
	if !(rmse <= 0.870) {
		t.Errorf("the held-out RMSE is %.4f", rmse)
	}
}

func BenchmarkMovieLens(b *testing.B) {
	raw, _ := movieLens(b)
	centred := centredMovieLens(b)
	b.Run("one lambda", func(b *testing.B) {
		for b.Loop() {
			fit(b, centred, Options{Lambdas: []float64{15}, NoCenter: true})
		}
	})
	b.Run("defaults", func(b *testing.B) {
		for b.Loop() {
			fit(b, raw, Options{})
		}
	})
}
