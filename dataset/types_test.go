package dataset_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

// cells returns 40 cells, of which each in so many is written in the odd way.
func cells(usual, odd string, each int) (column []string) {
	for i := range 40 {
		if column = append(column, fmt.Sprintf(usual, i+1)); i%each == each-1 {
			column[i] = fmt.Sprintf(odd, i+1)
		}
	}
	return column
}

func TestAColumnsTypeComesFromAllItsCells(t *testing.T) {
	for want, column := range map[string][]string{
		`holds 30 numbers and 10 words, such as "PC 12", and is read as text`: cells("%d", "PC %d", 4),
		`holds 15 numbers and 5 words, such as "3+"`:                          slices.Repeat([]string{"0", "1", "2", "3+"}, 5),
		`has leading zeros, as in "0040"`:                                     cells("%d", "%04d", 40),
		`"1 g" and the like may be numbers with units`:                        cells("%d g", "%d kg", 2),
		`"PC 20" is not a number`:                                             cells("%d", "PC %d", 20),
		`"<4" is not a number`:                                                cells("%d", "<%d", 4),
		`"2004-05-01" is a date among numbers`:                                cells("%d", "2%03d-05-01", 4),
		`"1.5K" is a number with a unit or a suffix`:                          cells("%d.5K", "%dM", 2),
		`"$1k" is a number with a unit or a suffix`:                           cells("$%dk", "$%d bn", 2),
		`"1.5 kg" is a number with a unit or a suffix`:                        cells("%d.5 kg", "%d g", 2),
	} {
		d, err := dataset.Read(t.Context(), write(t, "k,"+strings.ReplaceAll(columnFile(column...), "\n\"", "\n1,\"")), targetY)
		if strings.Contains(want, `" is `) {
			failsWith(t, err, want)
		} else {
			hasNote(t, must(d, err)(t).Notes, want)
		}
	}
	equal(t, "storeys", len(read(t, columnFile("1Story", "1.5Fin", "2Story", "1Story"), targetY).Features), 3)
}

func TestLeadingZerosMakeCodes(t *testing.T) {
	late := "x,y\n" + strings.Repeat("10001,1\n", 50_000) + "02134,2\n" + strings.Repeat("94110,1\n", 1000)
	equal(t, "names", namesOf(read(t, late, targetY)), []string{"x=02134", "x=10001", "x=94110"})
	equal(t, "as numbers", read(t, late, with(func(o *dataset.Options) { o.Numeric = []string{"x"} })).X.At(50_000, 0), 2134)
	equal(t, "beside a fraction", namesOf(read(t, "x,y\n"+filler("007,1")+"1.5,2\n", targetY)), []string{"x"})
	equal(t, "zeros that do not lead", namesOf(read(t, "x;y\n"+strings.Repeat("0;0\n10;1\n", 500), targetY)), []string{"x"})
}

func TestTruthsAreInterchangeable(t *testing.T) {
	spellings := [][]string{{"False", "True"}, {"no", "YES"}, {"0", "1"}, {"0.0", "1.0"}}
	for _, trained := range append(spellings, []string{"N", "Y"}) {
		for _, categorical := range [][]string{nil, {"x"}} {
			e := stored(t, fmt.Sprintf("x,y\n%s,%[1]s\n%s,%[2]s\n", trained[0], trained[1]), with(func(o *dataset.Options) { o.Categorical, o.Labels = categorical, true }))
			for _, given := range spellings {
				d := must(apply(t, e, fmt.Sprintf("x,y\n%s,%s\n%[2]s,%[1]s\n", given[1], given[0]), dataset.Need{Target: true}))(t)
				equal(t, fmt.Sprint(given, " for ", trained), append(rowsOf(d.X), d.Targets[0].Values), [][]float64{{1}, {0}, {0, 1}})
				equal(t, "labels", d.Targets[0].Labels, e.Targets[0].Levels)
			}
		}
	}
	_, err := apply(t, stored(t, columnFile("20", "30"), targetY), "x\nyes\n", dataset.Need{})
	failsWith(t, err, `"yes" is not a number`)
	d := must(apply(t, stored(t, columnFile("no", "yes", "maybe"), targetY), "x\n1\n", dataset.Need{}))(t)
	hasNote(t, d.Notes, "has not seen")
}

func TestLevelsThatDifferInCaseGetANote(t *testing.T) {
	hasNote(t, read(t, columnFile("Paris", "Lyon", "PARIS", "Lyon"), targetY).Notes, `differ only in case, such as "PARIS" and "Paris"`)
}

func TestMissingMarks(t *testing.T) {
	o := with(func(o *dataset.Options) { o.MissingMarks = []string{"-999", "refused"} })
	const text = "a,kind,y\n1,u,1\n-999.0,-999,2\nrefused,u,3\n5,refused,4\n7,u,-999\n"
	d := read(t, text, o)
	equal(t, "matrix", rowsOf(d.X), [][]float64{{1, 1}, {3, 0}, {3, 1}, {5, 0}})
	checkStream(t, []string{write(t, text)}, o, d)
	d = must(apply(t, stored(t, text, o), "a,kind\n-999,u\n", dataset.Need{}))(t)
	equal(t, "for a model", rowsOf(d.X), [][]float64{{3, 1}})

	o.Target = nil
	equal(t, "sparse", rowsOf(read(t, "1 1:2\n2 1:-999\n3 1:4\n", o).X), [][]float64{{2}, {3}, {4}})
	equal(t, "entries", must(dataset.ReadTable(t.Context(), write(t, "1 1:2\n2 1:-999\n"), o))(t).Entries.Values, []float64{2})
}
