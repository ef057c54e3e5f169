package compat

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

func TestLibrary(t *testing.T) {
	var features []string
	module := os.DirFS("../..")
	must(0, fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch base := path.Base(name); {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (base == "internal" || base == "testdata" || base[0] == '.'):
			return fs.SkipDir
		case strings.HasSuffix(base, ".go") && !strings.HasSuffix(base, "_test.go"):
			file := must(parser.ParseFile(token.NewFileSet(), name, must(fs.ReadFile(module, name)), parser.SkipObjectResolution))
			if file.Name.Name != "main" {
				features = append(features, exportsOf(t, file)...)
			}
		}
		return nil
	}))
	checkRecord(t, "library.txt", features)
}

// A listing gathers the exported declarations of one file.
type listing struct {
	*testing.T
	file     *ast.File
	internal []string // the internal packages that it imports
	features []string
}

func exportsOf(t *testing.T, file *ast.File) []string {
	l := &listing{T: t, file: file}
	for _, spec := range file.Imports {
		if imported := strings.Trim(spec.Path.Value, `"`); strings.Contains(imported, "/internal/") {
			l.internal = append(l.internal, path.Base(imported))
		}
	}
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			l.addFunc(d)
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				if typeSpec, ok := spec.(*ast.TypeSpec); ok && typeSpec.Name.IsExported() {
					l.addType(typeSpec)
				} else if values, ok := spec.(*ast.ValueSpec); ok {
					l.addValues(d.Tok, values)
				}
			}
		}
	}
	return l.features
}

func (l *listing) add(words ...string) {
	l.features = append(l.features, l.file.Name.Name+": "+strings.Join(strings.Fields(strings.Join(words, " ")), " "))
}

func (l *listing) addFunc(d *ast.FuncDecl) {
	name := d.Name.Name
	if d.Recv != nil {
		receiver := types.ExprString(d.Recv.List[0].Type)
		if !token.IsExported(strings.TrimPrefix(receiver, "*")) {
			return
		}
		name = fmt.Sprintf("(%s) %s", receiver, name)
	}
	if d.Name.IsExported() {
		l.add("func", name+strings.TrimPrefix(l.spell(d.Type), "func"))
	}
}

func (l *listing) addType(spec *ast.TypeSpec) {
	structure, isStruct := spec.Type.(*ast.StructType)
	if !isStruct {
		if l.isInternal(spec.Type) && !spec.Assign.IsValid() { // a new type, with none of its methods
			l.add("type", spec.Name.Name)
		} else {
			l.add("type", spec.Name.Name, l.spell(spec.Type))
		}
		return
	}
	l.add("type", spec.Name.Name, "struct")
	for _, field := range structure.Fields.List {
		var tag string
		if field.Tag != nil {
			tag = field.Tag.Value
		}
		if field.Names == nil {
			l.add("type", spec.Name.Name, "embeds", l.spell(field.Type), tag)
		}
		for _, name := range field.Names {
			if name.IsExported() {
				l.add("type", spec.Name.Name+"."+name.Name, l.spell(field.Type), tag)
			}
		}
	}
}

func (l *listing) addValues(kind token.Token, spec *ast.ValueSpec) {
	for i, name := range spec.Names {
		if !name.IsExported() {
			continue
		}
		words := []string{kind.String(), name.Name}
		if spec.Type != nil {
			words = append(words, l.spell(spec.Type))
		}
		if kind == token.CONST && i < len(spec.Values) {
			words = append(words, "=", types.ExprString(spec.Values[i]))
		}
		l.add(words...)
	}
}

func (l *listing) isInternal(node ast.Node) bool {
	selector, ok := node.(*ast.SelectorExpr)
	return ok && slices.Contains(l.internal, types.ExprString(selector.X))
}

// spell writes a type without the names of parameters, which callers do not
// depend on. It fails the test if users could not name some part of it.
func (l *listing) spell(expression ast.Expr) string {
	ast.Inspect(expression, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncType:
			dropNames(n.Params)
			dropNames(n.Results)
		case *ast.SelectorExpr:
			if l.isInternal(n) {
				l.Errorf("package %s exposes the internal %s", l.file.Name, types.ExprString(n))
			}
			return false
		case *ast.Ident:
			if !n.IsExported() && types.Universe.Lookup(n.Name) == nil {
				l.Errorf("package %s exposes the unexported %s", l.file.Name, n.Name)
			}
		}
		return true
	})
	return types.ExprString(expression)
}

func dropNames(list *ast.FieldList) {
	if list == nil {
		return
	}
	var fields []*ast.Field
	for _, field := range list.List {
		fields = append(fields, slices.Repeat([]*ast.Field{{Type: field.Type}}, max(1, len(field.Names)))...)
	}
	list.List = fields
}
