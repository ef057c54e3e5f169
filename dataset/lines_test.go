package dataset_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

func TestEveryLineIsAccountedFor(t *testing.T) {
	d := read(t, "# made today\nkind,a,y\n# 1,1,2\n#2,2,3\n# a remark\n#\n\n,,\n\"two\nlines\",3,5\n# 1,4,1\n# left,out,too\n\nSource: us\n", targetY)
	equal(t, "lines", d.Lines, []int{3, 4, 9, 11})
	equal(t, "notes", d.Notes, []string{
		"skipped 1 line of text above line 2, where the table starts",
		"skipped 1 line of remarks or empty cells from line 13 on, after the table",
		"skipped 2 lines with nothing in any cell; the first is line 7",
		"skipped 3 lines of comment, marked by #; the first is line 5",
		"took 1 line for the rest of a quoted cell above; the first is line 10",
		"read 3 lines as data in spite of a leading #, for having a cell in each column; the first is line 3",
	})
}

func TestCommentsAreCountedAcrossBlocks(t *testing.T) {
	d := read(t, "a,y\n"+filler("1,2")+filler("#3,4")+filler("5,6"), targetY)
	equal(t, "rows", d.Rows, 6000)
	equal(t, "notes", d.Notes, []string{"skipped 3000 lines of comment, marked by #; the first is line 3002"})
}

func TestEachRowGivenGetsAResult(t *testing.T) {
	e := stored(t, "firm,a,y\nBP,1,1\nTotal,2,3\nBP,6,2\n", targetY)
	d := must(apply(t, e, "firm,a\n# 1,5\n,\n\nBP,3\nTotal,4\n", dataset.Need{}))(t)
	equal(t, "matrix", rowsOf(d.X), [][]float64{{0, 5}, {0, 2}, {0, 3}, {1, 4}})

	for end, rows := range map[string]int{",\n": 2, ",\n,\n,\n": 1} {
		equal(t, "rows before "+end, must(apply(t, e, "firm,a\nBP,3\n"+end, dataset.Need{}))(t).Rows, rows)
	}
	d = must(apply(t, stored(t, "a,y\n1,1\n3,2\n", targetY), "a\n5\n\n7\n\"\"\n\n", dataset.Need{}))(t)
	equal(t, "one column", rowsOf(d.X), [][]float64{{5}, {2}, {7}, {2}})
}

func TestTotalsOfALongFile(t *testing.T) {
	const rows = 30_000
	rng := rand.New(rand.NewPCG(1, 2))
	var body strings.Builder
	var a, y float64
	for i := range rows {
		u, v := rng.NormFloat64(), 50+rng.ExpFloat64()
		a, y = a+u, y+v
		fmt.Fprintf(&body, "%d,k%d,%.3f,%.2f\n", i%5, i%3, u, v)
	}
	clean := "n,kind,a,y\n" + body.String()
	want := read(t, clean, targetY)
	for _, footer := range []string{
		fmt.Sprintf("%d,All,%.3f,\"%s\"\n", 2*rows, a, regexp.MustCompile(`(\d)(\d{3})(\d{3}\.)`).ReplaceAllString(fmt.Sprintf("%.2f", y), "$1,$2,$3")),
		fmt.Sprintf("Kaikki,,%.3f,%.2f\n,,%.5f,%.4f\n", a, y, a/rows, y/rows),
	} {
		path := write(t, clean+footer)
		d := must(dataset.Read(t.Context(), path, targetY))(t)
		equal(t, footer, rowsOf(d.X), rowsOf(want.X))
		hasNote(t, d.Notes, "left out line 30002, a row of totals")
		checkStream(t, []string{path}, targetY, d)
		checkStream(t, []string{path}, with(func(o *dataset.Options) { o.Cache = true }), d)
		equal(t, "rows of the table", must(dataset.ReadTable(t.Context(), path, dataset.Options{}))(t).Rows, rows)
	}
}

func TestRowsOfDataAreNotTakenForTotals(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	draws := []func() float64{
		func() float64 { return float64(rng.IntN(2)) },
		func() float64 { return float64(rng.IntN(40) / 39) },
		func() float64 { return float64(rng.IntN(100)) },
		func() float64 { return math.Round(10*rng.NormFloat64()) / 10 },
		func() float64 { return math.Round(math.Exp(2 * rng.NormFloat64())) },
	}
	path := write(t, "")
	for range 400 {
		text, kinds, rows := "y,a,b\n", [3]int{rng.IntN(5), rng.IntN(5), rng.IntN(5)}, 5+rng.IntN(40)
		for range rows {
			text += fmt.Sprintf("%v,%v,%v\n", draws[kinds[0]](), draws[kinds[1]](), draws[kinds[2]]())
		}
		must(0, os.WriteFile(path, []byte(text), 0o600))(t)
		equal(t, text, must(dataset.Read(t.Context(), path, targetY))(t).Rows, rows)
	}
	centred := "a,b,c,y\n100,10,1000,3\n200,10,3000,5\n100,30,3000,4\n200,30,1000,8\n150,20,2000,5\n"
	equal(t, "a design with a centre point", read(t, centred, targetY).Rows, 5)
	equal(t, "a person called Max", read(t, "who,y\nAl,1\nAl,7\nMax,3\n", targetY).Rows, 3)
	system := must(dataset.ReadMatrix(t.Context(), write(t, "1.5,2,7\n2.25,3,1\n3,5.5,2\n4,1,8\n10.75,11.5,18\n"), dataset.Options{}))(t)
	equal(t, "equations", system.Rows, 5)
}

func TestSubtotalsGetANote(t *testing.T) {
	d := read(t, "kind,y\nu,1\nu,2\nu Total,3\nv,5\nv Total,5\nw,1\n", targetY)
	hasNote(t, d.Notes, `"kind" has the value "u Total"`)
}
