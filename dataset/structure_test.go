package dataset_test

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

func TestAFolderIsOneTable(t *testing.T) {
	d := must(dataset.Read(t.Context(), "testdata/parts", targetY))(t)
	equal(t, "names", namesOf(d), []string{"age", "price", "share", "member=true", "town=Bad Ems", "town=Köln", "town=Ulm"})
	equal(t, "target", d.Targets[0].Values, []float64{-2, 3.5, 1.5, 0.25, 4, 10})
	equal(t, "a row", rowsOf(d.X)[2], []float64{31, 1234.5, 0.125, 1, 0, 1, 0})
	files := must(filepath.Glob("testdata/parts/*/*.parquet"))(t)
	checkStream(t, files, targetY, d)
	checkStream(t, []string{"testdata/parts"}, targetY, d)
	equal(t, "one part for a model", rowsOf(must(d.Encoding.Read(t.Context(), files[2], dataset.Options{}, dataset.Need{}))(t).X), rowsOf(d.X)[4:])
}

func TestPartsAreInOrderOfTheirNumbers(t *testing.T) {
	folder := t.TempDir()
	add := func(name, content string) {
		path := filepath.Join(folder, name)
		must(0, os.MkdirAll(filepath.Dir(path), 0o700))(t)
		must(0, os.WriteFile(path, []byte(content), 0o600))(t)
	}
	_, err := dataset.Read(t.Context(), folder, targetY)
	failsWith(t, err, "holds no Parquet files")
	for name, y := range map[string]string{"k=5/part.10.csv": "2", "k=5/part.9.csv": "1", "k=11/part.0.csv": "3", "k=__HIVE_DEFAULT_PARTITION__/part.0.csv": "4", "_temporary/part.0.csv": "9"} {
		add(name, "y\n"+y+"\n")
	}
	add("_SUCCESS", "")
	d := must(dataset.Read(t.Context(), folder, targetY))(t)
	equal(t, "target", d.Targets[0].Values, []float64{1, 2, 3, 4})
	equal(t, "matrix", rowsOf(d.X), [][]float64{{5}, {5}, {11}, {5}})
	if link := filepath.Join(t.TempDir(), "link"); os.Symlink(folder, link) == nil {
		equal(t, "through a link", rowsOf(must(dataset.Read(t.Context(), link, targetY))(t).X), rowsOf(d.X))
	}
	add("_delta_log/0.json", "")
	_, err = dataset.Read(t.Context(), folder, targetY)
	failsWith(t, err, "Delta Lake")
}

func TestAPartitionsNameNeedNotBeUTF8(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"town=K\xf6ln", "town=Bonn"} {
		if err := os.Mkdir(filepath.Join(folder, name), 0o700); err != nil {
			t.Skip("the file system refuses the name:", err)
		}
		must(0, os.WriteFile(filepath.Join(folder, name, "part-0"), []byte("y\n1\n2\n"), 0o600))(t)
	}
	equal(t, "names", namesOf(must(dataset.Read(t.Context(), folder, targetY))(t)), []string{"town=Köln"})
}

func TestDeclaredTypes(t *testing.T) {
	for _, path := range []string{"testdata/codes.parquet", "testdata/codes.feather"} {
		d := must(dataset.Read(t.Context(), path, with(func(o *dataset.Options) { o.Categorical = []string{"day"} })))(t)
		equal(t, path, namesOf(d), []string{"site=1", "site=2", "site=3", "text", "bytes=café", "day=2020-02-01"})
		equal(t, path, rowsOf(d.X), [][]float64{{0, 0, 1, 10, 1, 0}, {1, 0, 0, 2.5, 0, 1}, {0, 0, 1, 10, 1, 0}, {0, 1, 0, 7, 1, 1}})
		hasNote(t, d.Notes, `read "text" as numbers, though stored as text`)

		d = must(dataset.Read(t.Context(), path, with(func(o *dataset.Options) { o.Numeric, o.Drop = []string{"site", "id"}, []string{"bytes"} })))(t)
		equal(t, path, rowsOf(d.X), [][]float64{{3, 10, 10}, {1, 2.5, 12}, {3, 10, 14}, {2, 7, 16}})
	}
}

func TestAModelThatUsesDasksIndexStillFindsIt(t *testing.T) {
	e := dataset.NumericEncoding([]string{"__null_dask_index__"}, 1)
	equal(t, "index", must(e.Read(t.Context(), "testdata/clean-dask.parquet", dataset.Options{}, dataset.Need{}))(t).X.At(5, 0), 5)
}

func TestAnIndexWithANameGetsANote(t *testing.T) {
	for header, note := range map[string]string{"level_0,index": `"level_0", "index"`, ",X": `"X"`, "kind,": `"x2"`} {
		hasNote(t, read(t, header+",y\n1,1,5\n2,2,3\n3,3,9\n", targetY).Notes, "kept "+note+" among the predictors")
	}
	equal(t, "notes on an X that does not count", read(t, "X,y\n2,5\n1,3\n", targetY).Notes, nil)
}

func TestAPageOfNulls(t *testing.T) {
	equal(t, "matrix", rowsOf(must(dataset.Read(t.Context(), "testdata/nulls.parquet", targetY))(t).X), [][]float64{{1}, {2}, {3.5}, {3.5}, {5}, {6}})
}

func TestTheMarkupOfSheets(t *testing.T) {
	sheet := func(name string, categorical ...string) (*dataset.Data, error) {
		return dataset.Read(t.Context(), "testdata/markup.xlsx", with(func(o *dataset.Options) { o.Sheet, o.Categorical = name, categorical }))
	}
	d := must(sheet("merged", "day"))(t)
	equal(t, "names", namesOf(d), []string{"kind=v", "day=2020-02-01", "zip=10001"})
	equal(t, "codes", d.Encoding.Columns[2].Levels[0], "00501")
	equal(t, "matrix", rowsOf(d.X), [][]float64{{0, 0, 0}, {0, 0, 1}, {0, 1, 0}, {1, 1, 0}})

	d = must(sheet("declared"))(t)
	equal(t, "matrix", rowsOf(d.X), [][]float64{{1}, {3}})
	hasNote(t, d.Notes, "left out row 5, which holds the table's totals")

	_, err := sheet("stray")
	failsWith(t, err, `row 240, column "x": "2024-05-01" is a date among numbers`)
}

// Every count in the metadata is made huge in turn. An unchecked one would end the process.
func TestArrowCountsAreChecked(t *testing.T) {
	content, path, refused := fixture(t, "clean-typed.arrows"), write(t, ""), 0
	for at := 8; at < 8+int(binary.LittleEndian.Uint32([]byte(content[4:8]))); at += 4 {
		must(0, os.WriteFile(path, []byte(content[:at]+"\xff\xff\xff\x7f"+content[at+4:]), 0o600))(t)
		if _, err := dataset.ReadTable(t.Context(), path, dataset.Options{Threads: 1}); err != nil && strings.Contains(err.Error(), "declares more than it holds") {
			refused++
		}
	}
	equal(t, "the counts of the schema's fields and of each one's children are refused", refused > 10, true)
}
