package dataset_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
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

// An entry is a cell that is not 0.
type entry struct {
	column, row int
	value       float64
}

func appendEntries(entries []entry, x *design.Matrix, firstRow int) []entry {
	_, columns := x.Dims()
	for j := range columns {
		(*matrix.Matrix)(x).EachNonZero(j, func(i int, v float64) { entries = append(entries, entry{j, firstRow + i, v}) })
	}
	return entries
}

// checkStream requires that the stream of the files is what Read gave, and returns the rows of each batch.
func checkStream(t testing.TB, paths []string, o dataset.Options, want *dataset.Data) (batches []int) {
	t.Helper()
	s := must(dataset.OpenStream(t.Context(), paths, o))(t)
	defer s.Close()
	equal(t, "features", s.Features, want.Features)
	equal(t, "rows kept and left out", []int{s.Rows, s.LeftOut}, []int{want.Rows, want.LeftOut})
	var got dataset.Data
	var y []float64
	var entries []entry
	must(0, s.Each(t.Context(), func(b *dataset.Data) error {
		if len(o.Interactions) == 0 {
			equal(t, "sparse", b.X.IsSparse(), want.X.IsSparse())
		}
		entries, y, batches = appendEntries(entries, b.X, len(y)), append(y, b.Targets[0].Values...), append(batches, b.Rows)
		got.Weights, got.Offset = append(got.Weights, b.Weights...), append(got.Offset, b.Offset...)
		got.Folds, got.Lines = append(got.Folds, b.Folds...), append(got.Lines, b.Lines...)
		return nil
	}))(t)
	slices.SortStableFunc(entries, func(a, b entry) int { return a.column - b.column })
	if all := appendEntries(nil, want.X, 0); !slices.Equal(entries, all) {
		t.Errorf("the %d entries of the batches are not the %d of the matrix", len(entries), len(all))
	}
	equal(t, "target", y, want.Targets[0].Values)
	equal(t, "weights", got.Weights, want.Weights)
	equal(t, "offset", got.Offset, want.Offset)
	equal(t, "folds", got.Folds, want.Folds)
	if len(paths) > 1 && want.Encoding.IndexBase == nil { // whose positions, lines and notes are each file's own
		equal(t, "encoding", s.Encoding.Columns, want.Encoding.Columns)
		return batches
	}
	equal(t, "encoding", s.Encoding, want.Encoding)
	if equal(t, "notes", s.Notes, want.Notes); len(paths) == 1 {
		equal(t, "lines", got.Lines, want.Lines)
	}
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
	for _, o.Cache = range []bool{false, true} {
		equal(t, "batches", len(checkStream(t, parts, o, want)), 2)
	}

	o.Missing, o.Drop = "drop", []string{"late"}
	want = must(dataset.Read(t.Context(), whole, o))(t)
	for _, o.Cache = range []bool{false, true} {
		checkStream(t, []string{whole}, o, want)
	}
}

func TestManyLevelsStreamAsSparseBatches(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	var text strings.Builder
	text.WriteString("site,ad,two,bid,y\n")
	for range 270_000 {
		fmt.Fprintf(&text, "s%d,a%d,%t,%s,%d\n", rng.IntN(20_000), rng.IntN(9), rng.IntN(2) == 0, []string{"0", "", "2.5", "7"}[rng.IntN(4)], rng.IntN(2))
	}
	path, o := write(t, text.String()), with(func(o *dataset.Options) { o.Cache, o.Interactions = true, []string{"ad:bid"} })
	equal(t, "batches", checkStream(t, []string{path}, o, must(dataset.Read(t.Context(), path, o))(t)), []int{1 << 18, 270_000 - 1<<18})
}

func TestStreamClasses(t *testing.T) {
	classes := func(text string, o dataset.Options) *dataset.Data {
		s := must(dataset.OpenStream(t.Context(), []string{write(t, text)}, o))(t)
		defer s.Close()
		d, rows := must(s.Classes(t.Context()))(t), 0
		must(0, s.Each(t.Context(), func(b *dataset.Data) error { rows += b.Rows; return nil }))(t)
		equal(t, "rows after Classes", rows, s.Rows)
		return d
	}
	d := classes("+1 1:1\n-1 2:1\n1.0 2:1\n1:1\n", dataset.Options{})
	equal(t, "numbers", []any{d.Targets, d.Weights, d.Trials}, []any{[]dataset.Target{{Name: "label", Values: []float64{-1, 1}}}, []float64{1, 2}, []float64(nil)})

	o := dataset.Options{Target: []string{"t", "y"}, Labels: true, Weights: "w", Trials: "n", Missing: "drop"}
	d = classes("x,w,n,t,y\n1,$2,1,1,yes\n,5,1,1,maybe\n,5,1,1,no\n2,0.5,3,1,no\n3,1,4,1,Yes\n", o)
	equal(t, "targets", d.Targets, []dataset.Target{{Name: "t"}, {Name: "y", Values: []float64{0, 1}, Labels: []string{"no", "Yes"}}})
	equal(t, "totals", [][]float64{d.Weights, d.Trials}, [][]float64{{0.5, 3}, {3, 5}})

	equal(t, "too many", classes(csvText(messyRows(5000), false), targetY).Rows, 2001)
}

func TestStreamNoticesAChangedFile(t *testing.T) {
	const before = "a,y\n1,2\n2,3\n30,40\n"
	for name, after := range map[string]string{
		"size": before + "5,oops\n", "time": before, "more rows": "a,y\n1,2\n2,3\n3,4\n5,", "fewer rows": "a,y\n1,2\n2222,33334\n",
	} {
		for changed := range 2 {
			paths := []string{write(t, before), write(t, before)}
			s := must(dataset.OpenStream(t.Context(), paths, targetY))(t)
			was := must(os.Stat(paths[changed]))(t).ModTime()
			if name == "time" {
				was = was.Add(time.Minute)
			}
			must(0, os.WriteFile(paths[changed], []byte(after+strings.Repeat("\n", max(len(before)-len(after), 0))), 0o600))(t)
			must(0, os.Chtimes(paths[changed], was, was))(t)
			failsWith(t, s.Each(t.Context(), func(*dataset.Data) error { return nil }), paths[changed]+": the file changed")
			s.Close()
		}
	}
	for text, o := range map[string]dataset.Options{before: targetY, "1 1:1\n": {}} {
		path := write(t, text)
		o.Cache, o.Progress = true, func(float64) { must(0, os.WriteFile(path, []byte(text+text), 0o600))(t) }
		_, err := dataset.OpenStream(t.Context(), []string{path}, o)
		failsWith(t, err, path+": the file changed")
	}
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
	s.Close()
	failsWith(t, s.Each(t.Context(), nil), "closed")

	_, err := dataset.OpenStream(t.Context(), []string{write(t, "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1\n")}, targetY)
	failsWith(t, err, "a sparse file cannot be streamed")
}
