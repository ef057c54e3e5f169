package dataset_test

import (
	"encoding/json"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

// stored returns a file's encoding after a trip through JSON.
func stored(t *testing.T, content string, o dataset.Options) *dataset.Encoding {
	t.Helper()
	e := read(t, content, o).Encoding
	var back *dataset.Encoding
	must(0, json.Unmarshal(must(json.Marshal(e))(t), &back))(t)
	equal(t, "the encoding from JSON", back, e)
	return back
}

func apply(t *testing.T, e *dataset.Encoding, content string, need dataset.Need) (*dataset.Data, error) {
	t.Helper()
	return e.Read(t.Context(), write(t, content), dataset.Options{}, need)
}

const training = "a,y,kind,b\n1,1,u,10\n2,2,v,20\n6,3,w,30\n"

func TestColumnsAreMatched(t *testing.T) {
	e := stored(t, training, targetY)
	for _, content := range []string{
		"B,extra,kind,a\n7,oops,v,5\n",
		"5,0,v,7\n",
		"5,v,7\n",
		"a;kind;b;y\n5,0;v;7;NA\n",
	} {
		equal(t, content, rowsOf(must(apply(t, e, content, dataset.Need{}))(t).X), [][]float64{{5, 0, 1, 0, 7}})
	}
	for content, message := range map[string]string{
		"a,knid,b\n1,u,2\n":    `the model needs "kind", which the file does not have; did you mean "knid"?`,
		"1,2\n3,4\n":           "must be matched by position, but there are 2",
		"5,0,v,\n":             "the last column is empty",
		"a,kind,b\nmany,u,2\n": `line 2, column "a": "many" is not a number`,
	} {
		_, err := apply(t, e, content, dataset.Need{})
		failsWith(t, err, message)
	}
}

func TestOnlyNeededColumnsAreRead(t *testing.T) {
	e := stored(t, training, targetY)
	d := must(apply(t, e, "kind,b\nw,oops\n", dataset.Need{Features: []bool{false, false, true, false, false}}))(t)
	equal(t, "matrix", rowsOf(d.X), [][]float64{{0, 0, 0, 1, 0}})
	d = must(apply(t, e, "other\n1\n2\n", dataset.Need{Features: make([]bool, 5)}))(t)
	equal(t, "rows with no feature in use", d.Rows, 2)
	_, err := apply(t, e, training, dataset.Need{Features: []bool{true}})
	failsWith(t, err, "the encoding has 5 features, but the model has 1")
}

func TestEveryRowGetsAPrediction(t *testing.T) {
	for _, policy := range []string{"", "drop"} {
		e := stored(t, training, with(func(o *dataset.Options) { o.Missing = policy }))
		d := must(apply(t, e, "a,kind,b,y\nNA,new,1,\n3,,,\n", dataset.Need{}))(t)
		equal(t, "matrix", rowsOf(d.X), [][]float64{{2, 0, 0, 0, 1}, {3, 0, 0, 0, 20}})
		hasNote(t, d.Notes, `set no dummy for 2 values that the model has not seen, in "kind"`)
	}
}

func TestScoring(t *testing.T) {
	e := stored(t, "x,w,o,y\n1,1,0,Yes\n2,1,0,No\n", with(func(o *dataset.Options) { o.Weights, o.Offset, o.Labels = "w", "o", true }))
	d := must(apply(t, e, "y,o,w,x\nYES,0.5,2,7\n,1,1,8\n", dataset.Need{Target: true}))(t)
	equal(t, "target", d.Targets, []dataset.Target{{"y", []float64{0}, []string{"Yes"}}})
	equal(t, "weights and offset", append(d.Weights, d.Offset...), []float64{2, 0.5})
	_, err := apply(t, e, "x\n1\n", dataset.Need{})
	failsWith(t, err, `the model needs "o"`)
}

func TestLibsvmAtPrediction(t *testing.T) {
	zeroBased := stored(t, "1 0:1 2:1\n2 1:1\n", dataset.Options{})
	d := must(apply(t, zeroBased, "7 1:5\n8\n", dataset.Need{Target: true}))(t)
	equal(t, "fewer features", rowsOf(d.X), [][]float64{{0, 5, 0}, {0, 0, 0}})
	equal(t, "labels", d.Targets[0].Values, []float64{7, 8})
	equal(t, "more features", rowsOf(must(apply(t, zeroBased, "2:5 9:1\n", dataset.Need{}))(t).X), [][]float64{{0, 0, 5}})

	_, err := apply(t, stored(t, "1 1:1\n", dataset.Options{}), "1 0:1\n", dataset.Need{})
	failsWith(t, err, "the file has an index 0")
}

func TestNumericEncoding(t *testing.T) {
	named, unnamed := dataset.NumericEncoding([]string{"b", "a"}, 2), dataset.NumericEncoding(nil, 2)
	equal(t, "by name", rowsOf(must(apply(t, named, "a,c,b\n1,2,3\n", dataset.Need{}))(t).X), [][]float64{{3, 1}})
	for _, content := range []string{"1,2\n", "p,q\n1,2\n", "x2,x1\n2,1\n", ",p,q\n0,1,2\n", "0 1:1 2:2\n"} {
		equal(t, content, rowsOf(must(apply(t, unnamed, content, dataset.Need{}))(t).X), [][]float64{{1, 2}})
	}
	_, err := apply(t, named, "a,b\n1,\n", dataset.Need{})
	failsWith(t, err, "the value is missing")
}

var damagedEncodings = map[string]string{
	`null`:             "is missing",
	`{"columns":[{}]}`: "has no name",
	`{"columns":[{"name":"a","position":1}]}`:                                     "is at position 1 of 0",
	`{"columns":[{"name":"a","levels":[]}]}`:                                      "an empty list of levels",
	`{"columns":[{"name":"a","levels":["u","u"]}]}`:                               "repeats a level",
	`{"width":2,"columns":[{"name":"a","position":1},{"name":"a","position":2}]}`: "repeats a name",
	`{"width":2,"offset":{"name":"o","levels":["u"]}}`:                            "must be numeric",
	`{"missing":"guess"}`:                                                         "policy",
	`{"decimal":"x"}`:                                                             "decimal mark",
	`{"index_base":7}`:                                                            "indices start at 7",
	`{"width":-1}`:                                                                "-1 columns",
}

func TestValidate(t *testing.T) {
	for text, message := range damagedEncodings {
		var e *dataset.Encoding
		must(0, json.Unmarshal([]byte(text), &e))(t)
		failsWith(t, e.Validate(), message)
	}
}
