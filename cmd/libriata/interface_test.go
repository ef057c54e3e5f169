//go:build cgo

package main

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/riata-solver/riata"
)

func TestACProgramFits(t *testing.T) {
	compiler, err := exec.LookPath("cc")
	if err != nil || runtime.GOOS != "linux" {
		t.Skip("this takes Linux and a C compiler")
	}
	folder := t.TempDir()
	program := filepath.Join(folder, "fit")
	var printed []byte
	for _, command := range [][]string{
		{"go", "build", "-buildmode=c-shared", "-buildvcs=false", "-o", filepath.Join(folder, "libriata.so")},
		{compiler, "-std=c99", "-Wall", "-Werror", "-I.", "testdata/fit.c", "-o", program, "-L" + folder, "-lriata", "-Wl,-rpath," + folder},
		{program},
	} {
		run := exec.CommandContext(t.Context(), command[0], command[1:]...)
		run.Stderr = t.Output()
		if printed, err = run.Output(); err != nil {
			t.Fatalf("%s: %v\n%s", command[0], err, printed)
		}
	}
	if want := "column 0: 2.5000\ncolumn 1: 1.5000\n"; string(printed) != want {
		t.Errorf("got %q, want %q", printed, want)
	}
}

func TestEveryOperationIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/c-interface.md")
	if err != nil {
		t.Fatal(err)
	}
	for name := range operations {
		if !strings.Contains(string(page), "`"+name+"`") {
			t.Errorf("the page lacks %s", name)
		}
	}
}

// A loan is an array to lend, and the type that is claimed for it.
type loan struct {
	path, kind string
	values     any
}

type outcome struct {
	reply
	*call
}

func perform(t testing.TB, operation, request string, loans ...loan) outcome {
	t.Helper()
	c := newCall("python")
	t.Cleanup(c.stop)
	for _, l := range loans {
		values := reflect.ValueOf(l.values)
		c.lend(l.path, l.kind, values.UnsafePointer(), values.Len())
	}
	c.start(operation, []byte(request))
	c.wait(-1)
	o := outcome{call: c}
	if err := json.Unmarshal(c.reply, &o.reply); err != nil {
		t.Fatal(err)
	}
	return o
}

func (o outcome) numbers(t *testing.T, name string, count int) []float64 {
	t.Helper()
	values := make([]float64, count)
	if !o.take(name, "float64", unsafe.Pointer(&values[0]), count) {
		t.Fatalf("there are no %d %s in %s", count, name, o.call.reply)
	}
	return values
}

// X'y/n is (3, 2), and the columns are orthonormal.
const (
	square = `"x": {"layout": "column-major", "rows": 4, "columns": 2, "values": [1, 1, -1, -1, 1, -1, 1, -1]}`
	rows   = `"data": {` + square + `, "y": [5, 1, -1, -5]}`
)

func TestArraysAreHonouredHoweverTheyCome(t *testing.T) {
	for _, o := range []outcome{
		perform(t, "fit", `{`+rows+`, "options": {"lambdas": [1], "upper": [1, 9], "penalty_factors": [1, 0]}}`),
		perform(t, "fit", `{`+rows+`}`, loan{"options.lambdas", "int32", []int32{1}},
			loan{"options.upper", "float64", []float64{1, math.Inf(1)}}, loan{"options.penalty_factors", "float32", []float32{1, 0}}),
	} {
		if got := o.numbers(t, "values", 2); !(math.Abs(got[0]-1)+math.Abs(got[1]-2) < 1e-9) {
			t.Errorf("the coefficients are %v, not 1 and 2", got)
		}
		if o.take("lambdas", "float64", unsafe.Pointer(new([2]float64)), 2) || o.take("file", "double", unsafe.Pointer(new(int32)), 1) {
			t.Error("an array was taken at the wrong length, or as an unknown type")
		}
	}
}

func TestLogicalsAndIntegersMayHave32Bits(t *testing.T) {
	const request = `{"data": {"x": {"layout": "csc", "rows": 4, "columns": 1, "values": [1, 2]}, "y": [4, 2, 1, 3]},
		"options": {"family": "cox", "lambdas": [0.01]}}`
	narrow := perform(t, "fit", request, loan{"data.events", "int32", []int32{1, 0, 1, 1}},
		loan{"data.x.start", "int32", []int32{0, 2}}, loan{"data.x.index", "int32", []int32{1, 3}})
	wide := perform(t, "fit", request, loan{"data.events", "bool", []bool{true, false, true, true}},
		loan{"data.x.start", "int64", []int64{0, 2}}, loan{"data.x.index", "int64", []int64{1, 3}})
	if got, want := narrow.numbers(t, "values", 1), wide.numbers(t, "values", 1); !slices.Equal(got, want) {
		t.Errorf("%v with 32 bits, and %v with 64", got, want)
	}
}

func TestFloat32IsReadWhereItLies(t *testing.T) {
	for _, layout := range []string{"row-major", "column-major"} {
		values, m := []float32{1, 2}, matrixInput{Layout: layout, Rows: 2, Columns: 1}
		_, _ = assign(&m.Values, values)
		x, err := m.matrix()
		if values[1] = 7; err != nil || x.At(1, 0) != 7 {
			t.Errorf("%s: the matrix is a copy (%v)", layout, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	one, plain := []float64{1}, `{`+rows+`}`
	for _, c := range []struct {
		operation, request string
		loans              []loan
		want               failure // of whose message a part is enough
	}{
		{"fitt", plain, nil, failure{Kind: "request", Message: `no operation "fitt"`}},
		{"fit", plain + "}", nil, failure{Kind: "request", Message: "not JSON"}},
		{"fit", `{"options": {"Lambdas": [1]}}`, nil, failure{Kind: "request", Message: `no key "options.Lambdas"`}},
		{"fit", plain, []loan{{"data.weight", "float64", one}}, failure{Kind: "request", Message: `no array "data.weight"`}},
		{"fit", plain, []loan{{"selection.fold_of", "float64", one}}, failure{Kind: "request", Message: "no array"}},
		{"fit", plain, []loan{{"data.weights", "double", one}}, failure{Kind: "request", Message: `no element type "double"`}},
		{"fit", plain, []loan{{"data.y", "float64", one}}, failure{Kind: "request", Message: "both lent and in the JSON"}},
		{"fit", `{"data": {"x": {"layout": "coo"}}}`, nil, failure{Kind: "request", Message: `"coo"`}},
		{"fit", plain, []loan{{"data.events", "int32", []int32{1, 2}}}, failure{Kind: "input", Message: "element 1 is neither"}},
		{"fit", plain, []loan{{"data.x.index", "int64", []int64{1 << 32}}}, failure{Kind: "input", Message: "int32 cannot hold"}},
		{"fit", plain, []loan{{"options.groups", "int32", []int32{1, math.MinInt32}}}, failure{Kind: "option", Setting: "groups", Message: "element 1 is missing"}},
		{"fit", plain, []loan{{"options.tolerance", "float64", one}}, failure{Kind: "option", Setting: "tolerance", Message: "tol: it takes no array"}},
		{"fit", `{` + rows + `, "options": {"time_limit": -1.5}}`, nil, failure{Kind: "option", Setting: "time_limit", Message: "-1.5s"}},
		{"fit", `{"data": {"x": {"layout": "row-major", "rows": 2, "columns": 2}, "y": [1, 2]}, "features": ["a", "b"]}`,
			[]loan{{"data.x.values", "float64", []float64{1, math.NaN(), 3, 4}}},
			failure{Kind: "data", Setting: "x", Row: new(0), Column: new(1), Message: `X, row 0, column "b"`}},
		{"fit", `{"data": {` + square + `, "y": [1, 1, 1, 1]}, "options": {"family": "binomial"}, "classes": ["no", "yes"]}`, nil,
			failure{Kind: "classes", Setting: "y", Counts: []int{0, 4}, Message: `class "yes" has 4`}},
		{"predict", `{"model": {"coef": [1]}}`, nil, failure{Kind: "request", Message: "0 intercepts"}},
		{"top_cells", `{}`, []loan{{"file", "uint8", []byte(`{"regression": {}}`)}}, failure{Kind: "input"}},
		{"serve", `{"handle": 7}`, nil, failure{Kind: "request", Message: "no call 7"}},
		{"load", `{"path": "testdata/absent.json"}`, nil, failure{Kind: "no file"}},
	} {
		got := perform(t, c.operation, c.request, c.loans...).Error
		if got != nil && strings.Contains(got.Message, c.want.Message) {
			c.want.Message = got.Message
		}
		if !reflect.DeepEqual(got, &c.want) {
			t.Errorf("%s %s:\n got %+v\nwant %+v", c.operation, c.request, got, c.want)
		}
	}
}

func TestAPanicIsAnInternalFault(t *testing.T) {
	for name, f := range map[string]operation{
		"here": func(*call, []byte) (any, error) { panic("oops") },
		"in the library": decoding(func(c *call, r fitRequest) (any, error) {
			data, _ := r.Data.data()
			return riata.FitPath(c.ctx, data, riata.Options{Threads: 1, Progress: func(int, int) { panic("oops") }})
		}),
	} {
		operations[name] = f
		if got := perform(t, name, `{`+rows+`}`).Error; got == nil || got.Kind != "internal" {
			t.Errorf("%s: %+v", name, got)
		}
		delete(operations, name)
	}
}

func TestProgressFollowsTheLambdas(t *testing.T) {
	c := newCall("go")
	options, _ := pathInput{}.prepare(c)
	if options.Progress(1, 4); c.progress() != 0.25 {
		t.Errorf("after 1 lambda of 4: %v", c.progress())
	}
	if got := perform(t, "fit", `{`+rows+`}`).progress(); got != 1 {
		t.Errorf("at the end: %v", got)
	}
}

func TestASummaryIsFittedByTheSelectionGiven(t *testing.T) {
	summarized := perform(t, "summarize", `{`+rows+`, "fold_of": [0, 1, 1, 0]}`)
	sums := loan{"sums", "uint8", summarized.outputs[0].values}
	for request, want := range map[string]riata.Rule{`{}`: "", `{"selection": {"rule": "1se"}}`: "1se", `{"selection": {"rule": "bic"}}`: "bic"} {
		var result struct{ Model riata.Model }
		o := perform(t, "fit_summary", request, sums)
		if err := json.Unmarshal(o.Result, &result); err != nil || result.Model.Rule != want {
			t.Errorf("%s: the rule is %q (%+v)", request, result.Model.Rule, o.Error)
		}
	}
}

func TestInferRefusesAnExposureThatTheFamilyCannotTake(t *testing.T) {
	const request = `{"data": {` + square + `, "y": [5, 2, -1, -5], "exposure": [1, 2, 3, 4]}, "how": {"method": "classical"}}`
	if got := perform(t, "infer", request).Error; got == nil || got.Setting != "exposure" {
		t.Errorf("got %+v", got)
	}
}
