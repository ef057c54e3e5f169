package family

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestEveryFamilyWritesOutEveryTrait(t *testing.T) {
	files, _ := filepath.Glob("*.go")
	found := 0
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.CompositeLit); ok && isIdentifier(literal.Type, "Traits") {
				found++
				if want := reflect.TypeFor[Traits]().NumField(); len(literal.Elts) != want {
					t.Errorf("%s gives %d of the %d traits", name, len(literal.Elts), want)
				}
			}
		}
	}
	if found != len(All()) {
		t.Errorf("%d files give traits, and All lists %d families", found, len(All()))
	}
}

func isIdentifier(node ast.Node, name string) bool {
	identifier, ok := node.(*ast.Ident)
	return ok && identifier.Name == name
}

// example returns a response that every family of a kind of target takes.
func example(target Target) *Response {
	r := &Response{Y: []float64{1, 2, 1, 3, 5, 2}, Weights: []float64{1, 2, 1, 0.5, 1, 1}}
	switch target {
	case TwoClasses:
		r.Y = []float64{0, 1, 1, 0, 1, 0}
	case Classes:
		r.Y = []float64{0, 1, 2, 0, 1, 2}
	case Survival:
		r.Events = []bool{true, false, true, true, false, true}
	}
	return r
}

func TestTraitsAgreeWithWhatAFamilyDoes(t *testing.T) {
	for _, f := range All() {
		traits := f.Traits()
		t.Run(traits.Name, func(t *testing.T) {
			r := example(traits.Target)
			outputs, err := r.Check(f, r.Rows())
			if err != nil || f.CheckInformative(r, outputs) != nil || !traits.Target.Allows(outputs) {
				t.Fatalf("%d outputs, error %v", outputs, err)
			}
			posed := f.Pose(r, Setup{Outputs: outputs, Intercept: true})
			if _, squares := posed.Loss.(Squares); squares != traits.LeastSquares {
				t.Errorf("LeastSquares is %v", traits.LeastSquares)
			}
			if has := posed.Means != nil || posed.Loss.Start() != nil; has != traits.Intercept {
				t.Errorf("Intercept is %v", traits.Intercept)
			}
			for _, m := range slices.Concat(traits.Scores(), traits.HeldOut) {
				score, err := NewScorer(f, r, outputs, m)
				if err != nil || !slices.Contains(traits.Scores(), m) || !(score(make([]float64, outputs*r.Rows())) > -10) {
					t.Errorf("%s does not score it: %v", m, err)
				}
			}
			if again, err := New(traits.Name, f.Parameters()); again != f || err != nil {
				t.Errorf("its own parameters give %v and %v", again, err)
			}
		})
	}
}

// The shapes are on either side of the switch to Stirling's series.
func TestGammaMisfitIsThatOfTheDensity(t *testing.T) {
	const mean = 2
	for _, y := range [][]float64{{1, 3, 2.5}, {1.99, 2.001, 2.01}} {
		n := float64(len(y))
		loss := NewGamma(y, Sample{}).Evaluate(slices.Repeat([]float64{math.Log(mean)}, len(y)), make([]float64, len(y)))
		shape, want := 1/(2*loss), -n // less the terms that no fit changes
		for _, value := range y {
			want -= 2 * (distuv.Gamma{Alpha: shape, Beta: shape / mean}.LogProb(value) + math.Log(value))
		}
		if got := (gamma{}).Misfit(loss, n, 1); !(math.Abs(got-want) <= 1e-7) {
			t.Errorf("at shape %v got %v, want %v", shape, got, want)
		}
	}
}

func TestEveryParameterIsRefusedByAFamilyThatLacksIt(t *testing.T) {
	for field := range reflect.TypeFor[Parameters]().Fields() {
		var p Parameters
		switch value := reflect.ValueOf(&p).Elem().FieldByIndex(field.Index); value.Kind() {
		case reflect.Bool:
			value.SetBool(true)
		case reflect.String:
			value.SetString("some")
		default:
			value.SetFloat(1.5)
		}
		if _, err := New("", p); err == nil {
			t.Errorf("the default family ignores %s", field.Name)
		}
	}
}
