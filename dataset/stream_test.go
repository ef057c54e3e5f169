package dataset_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

// messyRows returns rows of several blocks whose oddities start late.
func messyRows(n int) [][]string {
	rng := rand.New(rand.NewPCG(3, 4))
	rows := make([][]string, n)
	for i := range rows {
		late := func(text, instead string) string {
			if i > n/2 && rng.IntN(50) == 0 {
				return instead
			}
			return text
		}
		rows[i] = []string{
			late(fmt.Sprint(rng.NormFloat64()), "NA"), fmt.Sprint(i * i), late(fmt.Sprint(rng.IntN(2000)), `"$1,000.50"`), late("", "rare"),
			late(fmt.Sprint("level", rng.IntN(60)), "\"two\nlines\""), fmt.Sprint("id", i), fmt.Sprint(rng.Float64()), fmt.Sprint(i % 5),
			late(fmt.Sprint(rng.NormFloat64()), ""),
		}
	}
	return rows
}

func csvText(rows [][]string, reversed bool) string {
	var text strings.Builder
	for _, row := range append([][]string{{"a", "square", "price", "late", "kind", "id", "w", "fold", "y"}}, rows...) {
		if row = slices.Clone(row); reversed {
			slices.Reverse(row)
		}
		text.WriteString(strings.Join(row, ",") + "\n")
	}
	return text.String()
}

func checkStream(t *testing.T, paths []string, o dataset.Options, want *dataset.Data) (batches int) {
	t.Helper()
	s := must(dataset.OpenStream(t.Context(), paths, o))(t)
	defer s.Close()
	equal(t, "features", s.Features, want.Features)
	equal(t, "rows kept and left out", []int{s.Rows, s.LeftOut}, []int{want.Rows, want.LeftOut})
	var got dataset.Data
	var y []float64
	must(0, s.Each(t.Context(), func(b *dataset.Data) error {
		for j := range b.Features {
			for i := range b.Rows {
				if b.X.At(i, j) != want.X.At(len(y)+i, j) {
					return fmt.Errorf("row %d, column %d: got %v, want %v", len(y)+i, j, b.X.At(i, j), want.X.At(len(y)+i, j))
				}
			}
		}
		y, got.Weights, got.Folds = append(y, b.Targets[0].Values...), append(got.Weights, b.Weights...), append(got.Folds, b.Folds...)
		batches++
		return nil
	}))(t)
	equal(t, "target", y, want.Targets[0].Values)
	equal(t, "weights", got.Weights, want.Weights)
	equal(t, "folds", got.Folds, want.Folds)
	equal(t, "encoding", s.Encoding.Columns, want.Encoding.Columns)
	return batches
}

func TestStreamGivesWhatReadDoes(t *testing.T) {
	rows := messyRows(20_000)
	whole := write(t, csvText(rows, false))
	parts := []string{write(t, csvText(rows[:7], false)), write(t, csvText(nil, false)), write(t, compress(t, "zstd", csvText(rows[7:], true)))}
	o := with(func(o *dataset.Options) { o.Weights, o.FoldColumn, o.Threads = "w", "fold", 1 })
	want := must(dataset.Read(t.Context(), whole, o))(t)
	o.Threads = 0
	equal(t, "the data on all threads", must(dataset.Read(t.Context(), whole, o))(t), want)
	equal(t, "batches", checkStream(t, parts, o, want), 2)

	o.Missing, o.Drop = "drop", []string{"late"}
	checkStream(t, []string{whole}, o, must(dataset.Read(t.Context(), whole, o))(t))
}

func TestStreamParquet(t *testing.T) {
	clean := fixture(t, "clean.csv")
	_, body, _ := strings.Cut(clean, "\n")
	checkStream(t, []string{"testdata/clean-pandas.parquet", "testdata/clean.csv", "testdata/clean-pandas.parquet"}, targetY, read(t, clean+body+body, targetY))
}

func TestCleanNumbersStreamInTwoPasses(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var text strings.Builder
	text.WriteString("a,b,y\n")
	for range 50_000 {
		fmt.Fprintf(&text, "%v,%d,1\n", rng.ExpFloat64(), rng.IntN(2))
	}
	passes := 0
	checkStream(t, []string{write(t, text.String())}, with(func(o *dataset.Options) {
		o.Progress = func(done float64) { passes += int(done) }
	}), read(t, text.String(), targetY))
	equal(t, "passes", passes, 2)
}

func TestStreamErrors(t *testing.T) {
	good := write(t, "a,y\n1,2\n2,3\n")
	for content, message := range map[string]string{"b,y\n1,2\n": `: the columns are "b", "y", but`, "y,a\n1,2\n2,oops\n": `: line 3, column "a"`, "1 1:1\n": ": a sparse file"} {
		bad := write(t, content)
		_, err := dataset.OpenStream(t.Context(), []string{good, bad}, targetY)
		failsWith(t, err, bad+message)
	}
	s := must(dataset.OpenStream(t.Context(), []string{good}, targetY))(t)
	defer s.Close()
	stop := errors.New("stop")
	equal(t, "the visitor's error", s.Each(t.Context(), func(*dataset.Data) error { return stop }), stop)
}
