package family

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// Outside this package a family may be named in order to use it, but never to tell it from the others.
func TestNothingElseTestsAFamilysName(t *testing.T) {
	module, files := os.DirFS("../../.."), 0
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (name == "internal/model/family" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			source, err := fs.ReadFile(module, name)
			for _, place := range nameTests(t, name, string(source)) {
				t.Errorf("%s tests a family's name; ask for one of its Traits", place)
			}
			files++
			return err
		}
		return nil
	})
	if err != nil || files < 100 {
		t.Fatalf("read %d files: %v", files, err)
	}
}

func TestNameTestsAreRecognized(t *testing.T) {
	for code, want := range map[string]int{
		`if f == riata.Cox {}`:                          1,
		`if "poisson" != f {}`:                          1,
		`switch f { case Gaussian, Binomial: }`:         2,
		`switch l.(type) { case *family.Cox: }`:         1,
		`_, ok := l.(*family.Poisson)`:                  1,
		`_ = map[riata.Family]int{riata.Poisson: 1}[f]`: 1,
		`_ = slices.Contains([]Family{Multinomial}, f)`: 1,
		`_ = Options{Family: riata.Cox, Gamma: 3}`:      0,
		`if p.Gamma != 0 || s == setting.Gamma {}`:      0,
	} {
		if got := nameTests(t, "example.go", "package p; func _() { "+code+" }"); len(got) != want {
			t.Errorf("%s: found %d, want %d", code, len(got), want)
		}
	}
}

// nameTests finds the names that are compared, switched on, asserted, or put in a list or among the keys of a map.
func nameTests(t *testing.T, name, source string) (places []token.Position) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		var tested []ast.Expr
		switch n := node.(type) {
		case *ast.BinaryExpr:
			if n.Op == token.EQL || n.Op == token.NEQ {
				tested = []ast.Expr{n.X, n.Y}
			}
		case *ast.CaseClause:
			tested = n.List
		case *ast.TypeAssertExpr:
			tested = []ast.Expr{n.Type}
		case *ast.CompositeLit:
			switch n.Type.(type) {
			case *ast.MapType, *ast.ArrayType:
				tested = n.Elts
			}
		}
		for _, expression := range tested {
			if namesAFamily(expression) {
				places = append(places, positions.Position(expression.Pos()))
			}
		}
	}
	return places
}

func namesAFamily(expression ast.Expr) bool {
	var word string
	switch e := expression.(type) {
	case *ast.KeyValueExpr:
		return namesAFamily(e.Key)
	case *ast.StarExpr:
		return namesAFamily(e.X)
	case *ast.SelectorExpr:
		return (isIdentifier(e.X, "riata") || isIdentifier(e.X, "family")) && namesAFamily(e.Sel)
	case *ast.Ident:
		if e.IsExported() {
			word = strings.ToLower(e.Name)
		}
	case *ast.BasicLit:
		word = strings.Trim(e.Value, `"`)
	}
	return slices.Contains(Names(nil), word)
}
