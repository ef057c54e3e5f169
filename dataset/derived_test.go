package dataset_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

const doses = "dose,age,ward,sex,y\n0,2,east,f,1\n1,3,west,m,2\n2,NA,north,m,3\n1,7,west,f,4\n"

func TestInteractionsAreProductsOfFeatures(t *testing.T) {
	o := dataset.Options{Target: []string{"y"}, Interactions: []string{"dose:age", "ward:sex:2", "AGE:dose"}}
	d := read(t, doses, o)
	equal(t, "names", namesOf(d)[6:], []string{"dose:age", "ward=east:sex=m:age", "ward=north:sex=m:age", "ward=west:sex=m:age"})
	want := [][]float64{{0, 2, 1, 0, 0, 0, 0, 0, 0, 0}, {1, 3, 0, 0, 1, 1, 3, 0, 0, 3}, {2, 3, 0, 1, 0, 1, 6, 0, 3, 0}, {1, 7, 0, 0, 1, 0, 7, 0, 0, 0}}
	equal(t, "rows", rowsOf(d.X), want)
	equal(t, "groups", []int{d.Features[6].Group, d.Features[7].Group, d.Features[9].Group}, []int{4, 5, 5})

	stream := must(dataset.OpenStream(t.Context(), []string{write(t, doses)}, o))(t)
	defer stream.Close()
	var streamed [][]float64
	must(0, stream.Each(t.Context(), func(batch *dataset.Data) error {
		streamed = append(streamed, rowsOf(batch.X)...)
		return nil
	}))(t)
	equal(t, "streamed rows", streamed, want)
	equal(t, "streamed encoding", stream.Encoding, d.Encoding)

	// Only the product is in use, so its columns are read and the others may be absent.
	need := dataset.Need{Features: make([]bool, 10)}
	need.Features[6] = true
	equal(t, "a new row", must(d.Encoding.Read(t.Context(), write(t, "age,dose\nNA,5\n"), dataset.Options{}, need))(t).X.At(0, 6), 15)
	_, err := d.Encoding.Read(t.Context(), write(t, "dose,y\n5,1\n"), dataset.Options{}, need)
	failsWith(t, err, `needs "age"`)
}

func TestProductsOfCategoriesAreSparse(t *testing.T) {
	var text strings.Builder
	text.WriteString("a,b,y\n")
	for i := range 600 {
		fmt.Fprintf(&text, "a%02d,b%02d,%d\n", i%20, i%29, i%7)
	}
	d := read(t, text.String(), dataset.Options{Target: []string{"y"}, Interactions: []string{"a:b"}})
	if !d.X.IsSparse() || d.X.Stored() != 3*600 {
		t.Fatalf("%d cells are stored", d.X.Stored())
	}
	for i := range 600 {
		equal(t, "a product", d.X.At(i, 49+i%20*29+i%29), 1)
	}
}

func TestASplineKeepsItsKnots(t *testing.T) {
	d := read(t, doses, dataset.Options{Target: []string{"y"}, Splines: []string{"dose"}})
	equal(t, "feature", d.Features[6], dataset.Feature{Name: "dose@1", Column: 0, Group: 0})
	// With knots 0, 1 and 2 the spline is (3x - x^3)/2 up to 1, and has slope 3/2 before 0.
	later := must(d.Encoding.Read(t.Context(), write(t, "dose,age,ward,sex\n0.5,1,east,f\n-2,1,east,f\n3,1,east,f\n"), dataset.Options{}, dataset.Need{}))(t)
	for i, want := range []float64{0.6875, -3, -1.5} {
		if got := later.X.At(i, 6); !(math.Abs(got-want) <= 1e-14) {
			t.Errorf("row %d has %v, want %v", i, got, want)
		}
	}
}

func TestDerivedTermsThatCannotBe(t *testing.T) {
	for want, o := range map[string]dataset.Options{
		`Splines: "ward" needs one column of numbers`:        {Splines: []string{"ward"}},
		`Splines: "y" is not a predictor`:                    {Splines: []string{"y"}},
		"Knots needs Splines":                                {Knots: 4},
		"Knots takes 3 to 50, not 2":                         {Knots: 2, Splines: []string{"age"}},
		`Interactions: "age" must have at least two columns`: {Interactions: []string{"age"}},
		`"age:age" has a column twice`:                       {Interactions: []string{"age:age"}},
		`there is no column "dos"; did you mean "dose"`:      {Interactions: []string{"age:dos"}},
		`Interactions: "sex" is not a predictor`:             {Interactions: []string{"age:sex"}, Drop: []string{"sex"}},
	} {
		o.Target = []string{"y"}
		_, err := dataset.Read(t.Context(), write(t, doses), o)
		failsWith(t, err, want)
	}
	_, err := dataset.Read(t.Context(), write(t, "a,b,y\n0,1,1\n1e200,1e200,2\n"), dataset.Options{Target: []string{"y"}, Interactions: []string{"a:b"}})
	failsWith(t, err, `line 3: "a:b" overflows`)
	_, err = dataset.Read(t.Context(), write(t, "a,y\n0,1\n1,2\n1,3\n"), dataset.Options{Target: []string{"y"}, Splines: []string{"a"}})
	failsWith(t, err, "knots, at distinct values")

	for _, damaged := range []dataset.Derived{{}, {Columns: []int{0, 9}}, {Columns: []int{0}, Knots: []float64{1, 1, 2}}, {Columns: []int{0}, Knots: []float64{3, 2, 1}}} {
		e := dataset.NumericEncoding([]string{"a", "b"}, 2)
		e.Derived = []dataset.Derived{damaged}
		failsWith(t, e.Validate(), "derived term 0")
	}
}
