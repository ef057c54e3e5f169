package modelfile_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// The fixtures stand for the files that users hold, so they must never change.
const fixture, completionFixture = "testdata/version1.json", "testdata/version1_completion.json"

const marksFixture = "testdata/version2.json"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func asJSON(text []byte) (value any) {
	return must(&value, json.Unmarshal(text, &value))
}

func TestEveryVersionOpensWhole(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "model.json")
	for _, name := range append(must(filepath.Glob("testdata/version2_*.json")), fixture, completionFixture, marksFixture) {
		if err := must(modelfile.Load(name)).Save(saved); err != nil {
			t.Fatal(err)
		}
		if got := must(os.ReadFile(saved)); !reflect.DeepEqual(asJSON(got), asJSON(must(os.ReadFile(name)))) {
			t.Errorf("loading and saving changed %s to\n%s", name, got)
		}
	}
}

func TestVersion1Completes(t *testing.T) {
	const want = 3 - 0.25 - 0.5 + 2*0.8*1
	top := must(modelfile.Load(completionFixture)).Completion.Model.Top(1, 2)
	if len(top) != 1 || top[0].Column != 1 || !(math.Abs(top[0].Value-want) <= 1e-15) {
		t.Errorf("got %v, want column 1 alone, at %v", top, want)
	}
}

func TestVersion1Predicts(t *testing.T) {
	r := must(modelfile.Load(fixture)).Regression
	path := filepath.Join(t.TempDir(), "new.csv")
	must(0, os.WriteFile(path, []byte("ward,base,dose\neast,0,2\nwest,1,NA\n"), 0o600))
	data := must(r.Encoding.Read(t.Context(), path, dataset.Options{}, dataset.Need{}))
	// -1 + dose/2 - 2 (ward = west) + base, with a median dose of 3.
	got := must(r.Model.Path.Predict(r.Model.Selected, data.X, data.Offset, riata.Link))
	if want := []float64{0, -0.5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got, want := r.Features(), []string{"dose", "ward=east", "ward=north", "ward=west"}; !slices.Equal(got, want) {
		t.Errorf("got features %v, want %v", got, want)
	}
}

func TestVersion2KnowsItsMissingMarks(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.csv")
	must(0, os.WriteFile(path, []byte("a,b\n1,-999\n"), 0o600))
	data := must(must(modelfile.Load(marksFixture)).Regression.Encoding.Read(t.Context(), path, dataset.Options{}, dataset.Need{}))
	if got := data.X.At(0, 1); got != 3 {
		t.Errorf("the mark is read as %v, want the median, 3", got)
	}
}

func TestRefusals(t *testing.T) {
	text := string(must(os.ReadFile(fixture)))
	edit := func(old, with string) string { return strings.Replace(text, old, with, 1) }
	for i, c := range []struct{ text, want string }{
		{"", "is empty"},
		{"a,b\n1,2\n", "not a Riata model"},
		{`{"features": ["a"]}`, "not a Riata model"},
		{`{"format": "riata-model", "version": 2, "regression": 7}`, "format version 2"},
		{`{"format": "riata-model", "version": 1}`, "damaged: there is no model"},
		{text[:len(text)/2], "damaged: unexpected end"},
		{edit(`"riata-model"`, "\"riata-model\", \"note\": \"caf\xe9\""), "not UTF-8"},
		{text + text, "damaged: invalid character"},
		{edit(`"version": 1`, `"version": 0`), "no valid format version"},
		{edit(`"selected": 1`, `"selected": "1"`), "wrong type"},
		{edit(`"selected": 1`, `"selected": 2`), "damaged"},
		{edit(`"index": [0, 3]`, `"index": [0, 4]`), "damaged"},
		{edit(`"value": [0.5, -2]`, `"value": [0.5]`), "damaged"},
		{edit(`"family": "binomial"`, `"family": "cauchy"`), "newer Riata"},
		{edit(`"one_se": 0`, `"one_se": 9`), "damaged"},
		{edit(`"encoding"`, `"other"`), "encoding is missing"},
		{edit(`"uses_offset"`, `"other"`), "fitted without one"},
		{edit(`"east", `, ``), "gives 2 columns, but the path has 4"},
		{edit(`"classes": ["healthy", `, `"classes": [`), "1 labels for 2 classes"},
		{edit(`"targets": ["outcome"]`, `"targets": ["a", "b"]`), "2 target names"},
		{edit(`"observed": [0, `, `"observed": [`), "differ in length"},
		{edit(`"observed": [0, `, `"observed": [2, `), "a class that the model lacks"},
	} {
		if _, err := modelfile.Read(strings.NewReader(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
	if _, err := modelfile.Read(strings.NewReader("\uFEFF" + edit(`"notes"`, `"added_later"`))); err != nil {
		t.Errorf("a byte-order mark and an unknown key: %v", err)
	}
}

// line fits y = 2x exactly, with no weight on the odd rows.
func line(rows int) (*riata.Model, riata.Data) {
	x, y, w := make([]float64, rows), make([]float64, rows), make([]float64, rows)
	for i := range x {
		x[i], y[i], w[i] = float64(i), float64(2*i), float64(1-i%2)
	}
	path := &riata.Path{
		Family: riata.Gaussian, Penalty: riata.Lasso, Features: 1, Outputs: 1, Deviations: []float64{1},
		Solutions: []riata.Solution{{Lambda: 1, Intercept: []float64{0}}, {Intercept: []float64{0}, Index: []int{0}, Value: []float64{2}}},
	}
	return &riata.Model{Path: path, Selected: 1, Rule: riata.BIC, Criterion: []float64{1, 0}}, riata.Data{X: must(design.ColumnMajor(rows, 1, x)), Y: y, Weights: w}
}

func TestFromNamesAlone(t *testing.T) {
	model, _ := line(2)
	file := modelfile.File{Regression: &modelfile.Regression{Model: model, Encoding: dataset.NumericEncoding([]string{"x"}, 1)}}
	var text bytes.Buffer
	if err := file.Write(&text); err != nil || strings.Contains(text.String(), "null,") {
		t.Fatalf("wrote %s (%v)", &text, err)
	}
	if r := must(modelfile.Read(&text)).Regression; r.Features()[0] != "x" || r.Outputs()[0] != "y" || !r.Model.Chosen() {
		t.Errorf("read back %+v", r)
	}
	if model.Path.Solutions[0].Index != nil {
		t.Error("writing changed the caller's model")
	}
}

func TestSampleIsBoundedRepeatableAndSpread(t *testing.T) {
	const rows = 20000
	model, data := line(rows)
	s := must(modelfile.NewSample(model, data))
	if len(s.Link) != modelfile.MaxSampleRows || s.OutOfFold || !slices.Equal(s.Link, s.Observed) || slices.Contains(s.Weights, 0) {
		t.Errorf("want %d fitted rows of positive weight, each equal to its observation", modelfile.MaxSampleRows)
	}
	if median := s.Observed[len(s.Observed)/2]; !(math.Abs(median/rows-1) <= 0.1) {
		t.Errorf("the sample's median is %v, far from the data's %d", median, rows)
	}
	if !reflect.DeepEqual(s, must(modelfile.NewSample(model, data))) {
		t.Error("a second sample differs")
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range spoiled(fixture) {
		f.Add(text)
	}
	f.Fuzz(checkUsable)
}

// FuzzVersion2 starts from files with missing marks, genotypes, strata, start times, an exposure and derived terms.
func FuzzVersion2(f *testing.F) {
	for _, name := range must(filepath.Glob("testdata/version2*.json")) {
		f.Add(spoiled(name)[0])
	}
	f.Fuzz(checkUsable)
}

// These are too many to be seeds.
func TestASpoiledFileOfVersion2IsRefusedOrUsable(t *testing.T) {
	for _, name := range must(filepath.Glob("testdata/version2*.json")) {
		for _, text := range spoiled(name) {
			checkUsable(t, text)
		}
	}
}

// spoiled returns a file, and then copies with each key, list and number spoiled in turn, since random edits mostly break the syntax.
func spoiled(name string) [][]byte {
	var compact bytes.Buffer
	must(0, json.Compact(&compact, must(os.ReadFile(name))))
	whole := compact.Bytes()
	texts := [][]byte{whole}
	for _, spoil := range [][2]string{{`"\w+":`, `"":`}, {`\[[^\[\]]*\]`, `[]`}, {`-?\b\d[\d.]*`, `-1`}, {`\b\d+\b`, `4611686018427387904`}} {
		for _, at := range regexp.MustCompile(spoil[0]).FindAllIndex(whole, -1) {
			texts = append(texts, slices.Concat(whole[:at[0]], []byte(spoil[1]), whole[at[1]:]))
		}
	}
	return texts
}

// checkUsable requires that whatever opens can also be described, used and saved.
func checkUsable(t *testing.T, text []byte) {
	file, err := modelfile.Read(bytes.NewReader(text))
	if err != nil || file.Regression == nil {
		return
	}
	r, path := file.Regression, file.Regression.Model.Path
	describe.Title(r)
	describe.Facts(file)
	x := must(design.RowMajor(1, path.Features, make([]float64, path.Features)))
	for k := range path.Solutions {
		describe.Terms(r, r.Features(), k)
		if _, err := path.Predict(k, x, []float64{0}, riata.Link); err != nil {
			t.Error(err)
		}
		var strata []string
		if c := r.Encoding.Strata; c != nil {
			strata = c.Levels[:1]
		}
		if _, err := path.Survival(k, x, []float64{0}, strata, []float64{0, 1, 100}); errors.Is(err, message.ErrInternal) {
			t.Error(err)
		}
		if err := r.WriteScores(io.Discard, k); err != nil && r.Encoding.Genome != nil {
			t.Error(err)
		}
	}
	if err := file.Write(io.Discard); err != nil {
		t.Error(err)
	}
}
