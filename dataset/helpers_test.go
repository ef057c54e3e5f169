package dataset_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/design"
)

var targetY = dataset.Options{Target: []string{"y"}}

// filler is 3000 copies of a row, padded to take more than a block.
func filler(row string) string { return strings.Repeat(row+strings.Repeat(" ", 200)+"\n", 3000) }

// with returns targetY after a change.
func with(change func(o *dataset.Options)) dataset.Options {
	o := targetY
	change(&o)
	return o
}

func write(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func fixture(t testing.TB, name string) string {
	t.Helper()
	return string(must(os.ReadFile(filepath.Join("testdata", name)))(t))
}

// must is used as must(f())(t).
func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func read(t testing.TB, content string, o dataset.Options) *dataset.Data {
	t.Helper()
	return must(dataset.Read(t.Context(), write(t, content), o))(t)
}

func compress(t testing.TB, method, content string) string {
	t.Helper()
	var out bytes.Buffer
	var w io.WriteCloser = must(gzip.NewWriterLevel(&out, gzip.BestSpeed))(t)
	if method == "zstd" {
		w = must(zstd.NewWriter(&out))(t)
	}
	must(io.WriteString(w, content))(t)
	must(0, w.Close())(t)
	return out.String()
}

func rowsOf(x *design.Matrix) [][]float64 {
	n, p := x.Dims()
	rows := make([][]float64, n)
	for i := range rows {
		for j := range p {
			rows[i] = append(rows[i], x.At(i, j))
		}
	}
	return rows
}

func namesOf(d *dataset.Data) (names []string) {
	for _, f := range d.Features {
		names = append(names, f.Name)
	}
	return names
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %.500v, want %.500v", what, got, want)
	}
}

func hasNote(t testing.TB, notes []string, part string) {
	t.Helper()
	if all := strings.Join(notes, "\n"); !strings.Contains(all, part) {
		t.Errorf("the notes do not say %q:\n%s", part, all)
	}
}

func failsWith(t testing.TB, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one that says %q", err, part)
	}
}

// columnFile returns a file of the given cells under x, with a target y.
func columnFile(cells ...string) string {
	text := "x,y\n"
	for i, x := range cells {
		text += fmt.Sprintf("%q,%d\n", x, i*i%7)
	}
	return text
}
