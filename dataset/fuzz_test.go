package dataset_test

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/output/safetext"
)

// checkOutcome requires a printable error that is no recovered fault of this
// package, or else finite data that agrees with its description.
func checkOutcome(t *testing.T, d *dataset.Data, err error) bool {
	if err != nil {
		text := err.Error()
		if safetext.Terminal(text) != text || strings.Contains(text, "changed while") || strings.Contains(text, `the file is damaged ("runtime error`) {
			t.Fatalf("bad error: %q", text)
		}
		return false
	}
	rows, cols := d.X.Dims()
	equal(t, "shape", []int{rows, rows, cols}, []int{d.Rows, len(d.Lines), len(d.Features)})
	must(0, d.Encoding.Validate())(t)
	for k := range min(rows*cols, 10_000) {
		if v := d.X.At(k%rows, k/rows); math.IsNaN(v) || math.IsInf(v, 0) {
			t.Fatalf("cell %d is %v", k, v)
		}
	}
	return true
}

func fuzzFiles(f *testing.F, patterns []string, seeds ...string) {
	for _, pattern := range patterns {
		for _, path := range must(filepath.Glob("testdata/" + pattern))(f) {
			f.Add(fixture(f, filepath.Base(path)))
		}
	}
	for _, seed := range seeds {
		f.Add(seed)
	}
	path := write(f, "")
	f.Fuzz(func(t *testing.T, content string) { checkRoutes(t, path, content) })
}

// checkRoutes reads content by every route, and requires that they agree.
func checkRoutes(t *testing.T, path, content string) {
	must(0, os.WriteFile(path, []byte(content), 0o600))(t)
	o := dataset.Options{Threads: 1, MaxMemory: 1 << 20, Labels: true}
	table, err := dataset.ReadTable(t.Context(), path, o)
	if err != nil {
		checkOutcome(t, nil, err)
		return
	}
	if table.Entries != nil && table.Entries.Rows+table.Entries.Columns > 1000 {
		return // only slow
	}
	if !strings.HasPrefix(table.Format, "libsvm") {
		o.Target = []string{"1"}
	}
	d, err := dataset.Read(t.Context(), path, o)
	if !checkOutcome(t, d, err) || table.Entries != nil && d.Encoding.IndexBase == nil {
		return
	}
	o.MaxMemory = 0 // a stream expands columns that Read does not
	for _, o.Cache = range []bool{false, true} {
		checkStream(t, []string{path}, o, d)
	}
}

func FuzzDelimited(f *testing.F) {
	var seeds []string
	for _, content := range forms(f) {
		if len(content) < 1000 {
			seeds = append(seeds, content)
		}
	}
	fuzzFiles(f, nil, append(seeds, gappy, "y;x;z\nNA;1.234;a\n", "y;x\nNA;1.234\n1;2\n")...)
}

func FuzzLibsvm(f *testing.F) {
	fuzzFiles(f, nil, "# c\n+1 qid:1 2:3 0:1e-3 # r\n-1 1:nan\n3:1\n", "a 1:1\nb 2:2\n")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFiles(f, []string{"*.mtx"}, "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n")
}

func FuzzArrow(f *testing.F) { fuzzFiles(f, []string{"*.feather", "*.arrows"}) }

func FuzzParquet(f *testing.F) { fuzzFiles(f, []string{"*.parquet"}) }

// FuzzLibsvmStream requires that two streamed files give what Read does for their lines, or are refused if those are.
func FuzzLibsvmStream(f *testing.F) {
	f.Add("# c\n+1 qid:1 2:3 0:1e-3 # r\n", "-1 1:nan\n3:1\n", false)
	f.Add("1 1:1 2:-999\n2 1:2 70:1\n", "NA 1:4\n3 2:5\n", true)
	f.Add("a 1:1\n", "", false)
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, first, second string, drop bool) {
		if strings.ContainsFunc(first+second, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' && r != '\t' }) {
			return // each file has its own encoding and line ends
		}
		var paths []string
		const start = "1 1:1\n" // so that no other format is recognized
		first, second = start+first+"\n", start+second
		for k, content := range []string{first + second, first, second} {
			paths = append(paths, filepath.Join(folder, fmt.Sprint(k, ".svm")))
			must(0, os.WriteFile(paths[k], []byte(content), 0o600))(t)
		}
		o := dataset.Options{Threads: 1, MaxMemory: 1 << 20, Labels: true, MissingMarks: []string{"-999"}}
		if drop {
			o.Missing = "drop"
		}
		want, err := dataset.Read(t.Context(), paths[0], o)
		if _, tooLarge := errors.AsType[*dataset.TooLargeError](err); tooLarge {
			return
		}
		if o.MaxMemory = 0; checkOutcome(t, want, err) {
			checkStream(t, paths[1:], o, want)
		} else if streamError(t, paths[1:], o) == nil {
			t.Errorf("a stream takes what Read refuses: %v", err)
		}
	})
}

func FuzzCompressed(f *testing.F) {
	fuzzFiles(f, []string{"*.bz2", "*.xz"}, zipped(f, "a.csv~~"+gappy), compress(f, "gzip", gappy), compress(f, "zstd", gappy))
}

func FuzzNumPy(f *testing.F) { fuzzFiles(f, []string{"*.npy", "*.npz"}) }

// FuzzSparseArchive changes the arrays inside an archive, which its checksums
// shield from FuzzNumPy.
func FuzzSparseArchive(f *testing.F) {
	for _, layout := range []string{"csr", "csc", "coo"} {
		seed := unzipped(f, "matrix-"+layout+".npz")
		equal(f, layout, rowsOf(must(dataset.ReadMatrix(f.Context(), write(f, zipped(f, seed)), dataset.Options{}))(f).X), matrixRows)
		f.Add(seed)
	}
	path := write(f, "")
	f.Fuzz(func(t *testing.T, members string) { checkRoutes(t, path, zipped(t, members)) })
}

// FuzzWorkbook changes the XML inside a workbook.
func FuzzWorkbook(f *testing.F) {
	f.Add(unzipped(f, "markup.xlsx"))
	path := write(f, "")
	f.Fuzz(func(t *testing.T, members string) { checkRoutes(t, path, zipped(t, members)) })
}

// FuzzFolderNames requires that a table in two folders is refused, or has both rows and streams as it reads.
func FuzzFolderNames(f *testing.F) {
	f.Add("k=5", "k=11")
	f.Add("town=Bad%20Ems/x=1", "town=K%C3%B6ln/x=__HIVE_DEFAULT_PARTITION__")
	f.Add("y=1/%=%", "plain")
	f.Fuzz(func(t *testing.T, first, second string) {
		folder := t.TempDir()
		for k, name := range []string{first, second} {
			hidden := strings.Contains(name, `\`) || strings.Contains("/"+name, "/.") || strings.Contains("/"+name, "/_")
			if hidden || os.MkdirAll(filepath.Join(folder, name), 0o700) != nil ||
				os.WriteFile(filepath.Join(folder, name, fmt.Sprint("part-", k)), fmt.Appendf(nil, "x,y\n%d,7\n", k), 0o600) != nil {
				return
			}
		}
		if d, err := dataset.Read(t.Context(), folder, targetY); checkOutcome(t, d, err) {
			equal(t, "target", d.Targets[0].Values, []float64{7, 7})
			checkStream(t, []string{folder}, targetY, d)
		}
	})
}

// FuzzFoldTimes requires that a time beside a date is refused, or falls on the day that its first digits name.
func FuzzFoldTimes(f *testing.F) {
	for _, seed := range []string{"2024-01-31", "2024/1/3 09:30", "2024-02-29T23:59:59.5+05:30", "1999-12", "2001-02-03 04:05:06 UTC", "12"} {
		f.Add(seed)
	}
	path, digits := write(f, ""), regexp.MustCompile(`\d+`)
	f.Fuzz(func(t *testing.T, text string) {
		content := "x,y,when\n1,2,1970-01-01\n2,5,\"" + strings.ReplaceAll(text, `"`, `""`) + "\"\n"
		must(0, os.WriteFile(path, []byte(content), 0o600))(t)
		d, err := dataset.Read(t.Context(), path, with(func(o *dataset.Options) { o.FoldTime = "when" }))
		if !checkOutcome(t, d, err) || d.Rows < 2 {
			return
		}
		date := [3]int{2: 1}
		for k, number := range digits.FindAllString(text, 3) {
			date[k] = must(strconv.Atoi(number))(t)
		}
		const day = 24 * 60 * 60 // a zone moves a time by up to 25 hours
		noon := time.Date(date[0], time.Month(date[1]), date[2], 12, 0, 0, 0, time.UTC).Unix()
		if d.Times[0] != 0 || !(math.Abs(d.Times[1]-float64(noon)) < 1.6*day) {
			t.Errorf("the times are %v, and noon of that day is %d", d.Times, noon)
		}
	})
}

const partEnd = "~~"

// unzipped returns a fixture as zipped takes it.
func unzipped(t testing.TB, name string) string {
	archive := must(zip.OpenReader("testdata/" + name))(t)
	defer archive.Close()
	var parts []string
	for _, member := range archive.File {
		parts = append(parts, member.Name, string(must(fs.ReadFile(archive, member.Name))(t)))
	}
	return strings.Join(parts, partEnd)
}

// zipped makes an archive from names and contents in turn.
func zipped(t testing.TB, members string) string {
	var content strings.Builder
	archive := zip.NewWriter(&content)
	for parts := strings.Split(members, partEnd); len(parts) > 1 && len(parts[0]) < 100; parts = parts[2:] {
		_, _ = io.WriteString(must(archive.CreateHeader(&zip.FileHeader{Name: parts[0]}))(t), parts[1]) // a folder takes no content
	}
	must(0, archive.Close())(t)
	return content.String()
}

func FuzzEncoding(f *testing.F) {
	for text := range damagedEncodings {
		f.Add(text, training)
	}
	e := string(must(json.Marshal(read(f, training, targetY).Encoding))(f))
	for _, content := range []string{training, "1,2,3\n", "1 1:1 3:2\n"} {
		f.Add(e, content)
	}
	const tariff = "x,kind,years,y\n1,a,1,0\n2,b,2,1\n4,c,1,3\n8,a,3,2\n-9,b,1,0\n"
	o := with(func(o *dataset.Options) {
		o.Splines, o.Knots, o.Interactions, o.Exposure, o.MissingMarks = []string{"x"}, 3, []string{"x:kind"}, "years", []string{"-9"}
	})
	f.Add(string(must(json.Marshal(read(f, tariff, o).Encoding))(f)), tariff)
	path := write(f, "")
	f.Fuzz(func(t *testing.T, text, content string) {
		var e *dataset.Encoding
		if json.Unmarshal([]byte(text), &e) != nil || len(content) > 200 {
			return
		}
		must(0, os.WriteFile(path, []byte(content), 0o600))(t)
		for _, target := range []bool{false, true} {
			d, err := e.Read(t.Context(), path, dataset.Options{Threads: 1, MaxMemory: 1 << 20}, dataset.Need{Target: target})
			checkOutcome(t, d, err)
		}
	})
}
