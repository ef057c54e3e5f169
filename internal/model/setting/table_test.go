package setting_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/complete"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/infer"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/optimize"
	"github.com/riata-solver/riata/pursuit"
)

// The arguments in Python are checked by python/tests/test_names.py.

func TestEveryOptionHasARow(t *testing.T) {
	for _, options := range []any{riata.Options{}, riata.Selection{}, riata.Data{}, dataset.Options{}, complete.Options{}, pursuit.Options{}, infer.Options{}, graph.Options{}, graph.Data{}, optimize.Options{}} {
		for _, field := range reflect.VisibleFields(reflect.TypeOf(options)) {
			if _, ok := setting.Named(field.Name); !ok && field.IsExported() && field.Type.Kind() != reflect.Func {
				t.Errorf("%T.%s has no row", options, field.Name)
			}
		}
	}
}

// The records of the interface are themselves held to the code, by package compat.
func TestEveryRowIsAFieldAndEveryFlagExists(t *testing.T) {
	library, program := record(t, "library.txt"), record(t, "program.txt")
	for _, s := range setting.All() {
		if first, _ := setting.Named(s.String()); first != s {
			t.Errorf("%s has two rows", s)
		}
		if !regexp.MustCompile(`type (\w+\.)?` + s.String() + ` `).MatchString(library) {
			t.Errorf("there is no field or type %s", s)
		}
		if flag := s.Name(setting.Program); s.In(setting.Program) && !regexp.MustCompile(flag+`\s`).MatchString(program) {
			t.Errorf("there is no flag %s", flag)
		}
	}
}

func record(t *testing.T, name string) string {
	text, err := os.ReadFile("../../compat/testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// spelledName matches a flag, or a Go name anywhere but where any word would have a capital.
func spelledName() *regexp.Regexp {
	var fields, compounds []string
	for _, s := range setting.All() {
		switch {
		case !s.In(setting.Program) && !s.In(setting.Python): // Go's name is the only one
		case strings.Contains(s.Key(), "_"):
			compounds = append(compounds, s.String())
		case len(s.String()) > 1:
			fields = append(fields, s.String())
		}
	}
	return regexp.MustCompile(`(^|\W)--[a-z]{2}|\b(` + strings.Join(compounds, "|") + `)\b|[a-z,;] (` + strings.Join(fields, "|") + `)\b`)
}

func TestSpelledNamesAreRecognized(t *testing.T) {
	for text, want := range map[string]bool{"give --drop": true, "MaxRank is 0": true, "use fewer Folds": true, "Folds in all": false, "--": false} {
		if spelledName().MatchString(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

func TestNoMessageSpellsASetting(t *testing.T) {
	// These write for the program alone, or write no errors and notes.
	exempt := regexp.MustCompile(`^(\..+|bench|python|report|internal/(cli|model/setting|output/(chart|describe)|arithmetic/kernel))$`)
	ofOthers := regexp.MustCompile(`Delta Lake|plink2 .*`)
	module, spelled, literals := os.DirFS("../../.."), spelledName(), 0
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && exempt.MatchString(name):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../../"+name, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				literals++
				if text, _ := strconv.Unquote(literal.Value); spelled.MatchString(ofOthers.ReplaceAllString(text, "")) {
					t.Errorf("%s spells a setting in %s; refer to its row", name, literal.Value)
				}
			}
		}
		return nil
	})
	if err != nil || literals < 1000 {
		t.Fatalf("read %d literals: %v", literals, err)
	}
}
