package dataset_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/shareddata"
)

const gappy = `a,kind,y
1,u,1
NA,v,2
4,?,3
100,w,
#N/A,u,5
10,None,6
`

func TestMissingValues(t *testing.T) {
	d := read(t, gappy, targetY)
	equal(t, "names", namesOf(d), []string{"a", "kind=(missing)", "kind=None", "kind=u", "kind=v"})
	equal(t, "matrix", rowsOf(d.X), [][]float64{{1, 0, 0, 1, 0}, {4, 0, 0, 0, 1}, {4, 1, 0, 0, 0}, {4, 0, 0, 1, 0}, {10, 0, 1, 0, 0}})
	equal(t, "lines", d.Lines, []int{2, 3, 4, 6, 7})
	equal(t, "rows left out", d.LeftOut, 1)
	equal(t, "group", d.Features[4].Column, 1)
	hasNote(t, d.Notes, `filled 2 missing numbers with the median, in "a"`)

	d = read(t, gappy, with(func(o *dataset.Options) { o.Missing = "drop" }))
	equal(t, "names", namesOf(d), []string{"a", "kind=u"})
	equal(t, "matrix", rowsOf(d.X), [][]float64{{1, 1}, {10, 0}})
	equal(t, "rows left out", d.LeftOut, 4)
}

func TestAnEmptyColumnIsLeftOutUnderEveryPolicy(t *testing.T) {
	for _, policy := range []string{"impute", "drop", "error"} {
		d := read(t, "a,b,y\n1,,2\n3,NA,4\n", with(func(o *dataset.Options) { o.Missing = policy }))
		equal(t, policy, rowsOf(d.X), [][]float64{{1}, {3}})
		hasNote(t, d.Notes, `left out "b": no values`)
	}
}

func TestRoles(t *testing.T) {
	d := read(t, "w,Time,zip,o,f,x,junk,status\n1,5,10,0.5,10,7,a,TRUE\n0,6,9.0,1.5,2,8,1,false\n2,7,007,2,10,9,2,true\n", dataset.Options{
		Target: []string{"time", "8"}, Labels: true, Weights: "w", Offset: "o", FoldColumn: "f", Drop: []string{"junk"}, Categorical: []string{"zip"},
	})
	equal(t, "names", namesOf(d), []string{"zip=007", "zip=9", "zip=10", "x"})
	equal(t, "targets", d.Targets, []dataset.Target{{"Time", []float64{5, 6, 7}, nil}, {"status", []float64{1, 0, 1}, []string{"false", "TRUE"}}})
	equal(t, "weights", d.Weights, []float64{1, 0, 2})
	equal(t, "offset", d.Offset, []float64{0.5, 1.5, 2})
	equal(t, "folds", d.Folds, []int{1, 0, 1})
	equal(t, "fold names", d.FoldNames, []string{"2", "10"})
}

func TestManyLevelsStaySparse(t *testing.T) {
	text := "a,shop,b,y\n"
	for i := range 900 {
		text += fmt.Sprintf("%d,s%03d,%d,%s\n", i%2, i%300, i, []string{"1", "2", "3", "4", "5", "6", "NA"}[i%7])
	}
	d := read(t, text, targetY)
	equal(t, "sparse", d.X.IsSparse() && d.X.Stored() < 3*d.Rows, true)
	for k, row := range rowsOf(d.X) {
		i, want := d.Lines[k]-2, make([]float64, 302)
		want[0], want[1+i%300], want[301] = float64(i%2), 1, float64(i)
		equal(t, "row", row, want)
	}
}

func TestSparseFilesTakeEveryOption(t *testing.T) {
	const text = "1 1:2 2:nan 3:1 4:9 5:1\n2 1:1 2:4 3:2 5:2\n1:5 2:100\n3 1:3 2:6 5:7\n"
	d := read(t, text, dataset.Options{Weights: "1", Drop: []string{"x4"}, Categorical: []string{"3"}})
	equal(t, "names", namesOf(d), []string{"x2", "x3=0", "x3=1", "x3=2", "x5"})
	equal(t, "matrix", rowsOf(d.X), [][]float64{{5, 0, 1, 0, 1}, {4, 0, 0, 1, 2}, {6, 1, 0, 0, 7}})
	equal(t, "weights", d.Weights, []float64{2, 1, 3})
	equal(t, "lines", d.Lines, []int{1, 2, 4})
	equal(t, "median", d.Encoding.Columns[2].Median, 2)
	equal(t, "sparse", d.X.IsSparse(), true)
}

func TestMedianOfALongSparseColumn(t *testing.T) {
	var text strings.Builder
	for i := range 9001 {
		fmt.Fprintf(&text, "1 1:%d\n", i)
	}
	equal(t, "median", read(t, text.String(), dataset.Options{}).Encoding.Columns[0].Median, 4500)
}

func npy(header string) string {
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + strings.Repeat("\x00", 64)
}

func TestBadData(t *testing.T) {
	long := "a,y\n" + filler("1,2")
	const mtx = "%%MatrixMarket matrix coordinate real general\n"
	for _, c := range [][2]string{
		{"a,y\n1,2\noops,3\n4,5\n", `line 3, column "a": "oops" is not a number; correct the cell, or give the column to Categorical or Drop`},
		{long + "oops,3\n" + long[4:] + "later,3\n", `line 3002, column "a": "oops" is not a number`},
		{"n,a,y\n\"x\n\ny\",1,2\nz,2,3\nz,\x1b[2J,3\n", `line 6, column "a": "\x1b[2J" is not a number`},
		{"a,y\n1,1\nlow,2\n2,3\nlow,4\nlow,5\n", `line 3, column "a": "low" is not a number`},
		{"a,y\n1,2\n-inf,3\n", `line 3, column "a": "-inf" is not a finite number`},
		{"a,y\n1,2\n3,1e999\n", `line 3, column "y": "1e999" is not a finite number`},
		{"a,y\n1.5 kg,2\n2 kg,3\n", `line 2, column "a": "1.5 kg" is a number with a unit`},
		{"a,y\n$1,2\n€2,3\n", `line 3, column "a": "€2" is in €, but earlier numbers are in $`},
		{"a;y\n1.5;2\n2,5;3\n", `line 3, column "a": "2,5" has another decimal mark`},
		{"a,b,y\n1,2,3\n4,5,6\n7,8", "line 4: 2 cells where the table has 3 columns"},
		{"a,b,y\n1,2,3\n4,5,6,7\n7,8,9\n", "line 3: 4 cells where the table has 3 columns"},
		{"a b y\n1 2 3\n4 5 \n7 8 9\n", "line 3: 2 cells where the table has 3 columns"},
		{"a,y\n1.5,2,3\n2.5,5,6\n", "line 1: the header has 2 names, but the rows have 3 cells"},
		{"a,y\n1,2\n\"3,4\n5,6\n7,8\n", "line 3: a quote that starts a cell does not close"},
		{"ä,y\nö,2\n\xe9,3\n", "line 3 is not valid UTF-8 text; name the file's encoding with Charset"},
		{" \n", "the file is empty"},
		{"a,y\n", "there are no rows of data"},
		{"a,y\n1,NA\n", `no row has a value for the target "y"`},
		{"y\n1\n2\n", "no column is left to be a predictor"},
		{compress(t, "gzip", long)[:500], "the gzip data is damaged or cut short"},
		{compress(t, "zstd", long)[:30], "the zstd data is damaged or cut short"},
		{fixture(t, "clean.xlsx")[:2000], "the archive is damaged or cut short"},
		{fixture(t, "clean-typed.parquet")[:2000], "the Parquet file is damaged or cut short"},
		{fixture(t, "complex.npy"), "dtype c16"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "this is an .xls"},
		{"<stata_dta><header>", "this is a Stata file, which cannot be read; in Python, convert it with pandas.read_stata"},
		{"r\x02\x01\x00\x04\x00", "a Stata file"},
		{"$FL2@(#) IBM SPSS", "an SPSS file"},
		{"HEADER RECORD*******LIBRARY", "a SAS file"},
		{strings.Repeat("\x00", 12) + "\xc2\xea\x81\x60", "a SAS file"},
		{compress(t, "gzip", "X\n\x00\x00\x00\x03"), "write.csv(readRDS(path)"},
		{"MATLAB 7.3 MAT-file", "a MATLAB file"},
		{"\x89HDF\r\n", "an HDF5 file"},
		{"% iris\n\n@RELATION iris\n@data\n1,2\n", "an ARFF file"},
		{strings.Repeat("\x00\x01\x02\x81\xff", 50), "neither text nor a known binary format"},
		{zipped(t, "a.csv~~a,y\n~~b.csv~~a,y\n"), `the archive holds several files ("a.csv", "b.csv")`},
		{zipped(t, "a.zip~~"+strings.ReplaceAll(zipped(t, "a.csv~~a,y\n"), partEnd, "")), "an archive within an archive"},
		{fixture(t, "clean.csv.bz2")[:100], "the bzip2 data is damaged or cut short"},
		{fixture(t, "clean.csv.xz")[:100], "the xz data is damaged or cut short"},
		{fixture(t, "codes.feather")[:2000], "the Feather file is damaged or cut short"},
		{"\ufeffa,y\n\xe9,3\n", "byte-order mark declares that; correct the line"},
		{"n,a,y\nu,1,2\n\",2,3\nv,3,4\n\",4,5\nu,5,6\n", "line 3: a quote starts a cell that takes in the next 2 lines"},
		{npy("{'descr': '|O', 'fortran_order': False, 'shape': (2,), }"), "Python objects"},
		{npy("{'descr': '<f8', 'fortran_order': False, 'shape': (2, 2, 2), }"), "one or two dimensions"},
		{"1 1:2\n1 1:2 x\n", `line 2: "x" is not of the form index:value`},
		{"1 1:2 2:1 1:3\n", "line 1: an index is given twice"},
		{"1,2 1:2\n", "several labels"},
		{mtx + "2 2 2\n1 1 1\n", "declares 2 entries but holds 1"},
		{mtx + "2 2 1\n3 1 1\n", `line 3: row "3" and column "1" are not within`},
	} {
		_, err := dataset.Read(t.Context(), write(t, c[0]), targetY)
		if failsWith(t, err, c[1]); errors.Is(err, dataset.ErrUsage) {
			t.Errorf("%v is a usage error", err)
		}
	}
	for text, message := range map[string]string{"-1": "the weight -1 is negative", "NA": "the value is missing; Missing: \"drop\"", "heavy": `"heavy" is not a number`} {
		_, err := dataset.Read(t.Context(), write(t, "a,w,y\n1,1,1\n2,"+text+",2\n3,1,3\n"), with(func(o *dataset.Options) { o.Weights = "w" }))
		failsWith(t, err, `line 3, column "w": `+message)
	}
	_, err := dataset.Read(t.Context(), write(t, gappy), with(func(o *dataset.Options) { o.Missing = "error" }))
	failsWith(t, err, `line 3, column "a": the value is missing`)
}

func TestHugeShapesAreRefusedWithoutAllocating(t *testing.T) {
	for _, content := range []string{
		npy("{'descr': '<f8', 'fortran_order': False, 'shape': (1000000, 1000000), }"),
		npy("{'descr': '<f8', 'fortran_order': False, 'shape': (4294967296, 4294967296), }"),
		npy("{'descr': '<f8', 'fortran_order': False, 'shape': (0, 40000000), }"),
		"\x93NUMPY\x02\x00\xff\xff\xff\x7f{",
		"PAR1\x15\x00\x00\x00\xff\xff\xff\x7fPAR1",
		"%%MatrixMarket matrix coordinate real general\n2000000000 40000000 1\n1 1 1\n",
		"%%MatrixMarket matrix coordinate real general\n2000000000 40000000 70000000\n1 1 1\n",
		"%%MatrixMarket matrix array real general\n10000 10000\n1\n",
		"1 40000000:1\n",
		"1 99999999999:1\n",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := dataset.ReadMatrix(t.Context(), write(t, content), dataset.Options{})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > 8<<20 {
			t.Errorf("%q took %d bytes and gave the error %v", content, used, err)
		}
	}
}

func TestBadUsage(t *testing.T) {
	path := write(t, "Salary,house price,ab,AB,y\n1,2,3,4,5\n")
	for message, o := range map[string]dataset.Options{
		`Target; the columns are "Salary", "house price"`:               {},
		`Target: there is no column "salry"; did you mean "Salary"?`:    {Target: []string{"salry"}},
		`Drop: there is no column "price"; did you mean "house price"?`: with(func(o *dataset.Options) { o.Drop = []string{"price"} }),
		"positions run from 1 to 5":                                     {Target: []string{"6"}},
		"several columns are called":                                    {Target: []string{"Ab"}},
		`Weights: column "y" is already in use`:                         with(func(o *dataset.Options) { o.Weights = "5" }),
		`Drop: "y" is the target`:                                       with(func(o *dataset.Options) { o.Drop = o.Target }),
		"Charset":                                                       {Charset: "klingon"},
		"Delimiter":                                                     {Delimiter: "::"},
		"Decimal":                                                       {Decimal: ";"},
		"Header":                                                        {Header: "maybe"},
		"Missing":                                                       {Missing: "mean"},
	} {
		_, err := dataset.Read(t.Context(), path, o)
		failsWith(t, err, message)
		equal(t, message+" is a usage error", errors.Is(err, dataset.ErrUsage), true)
	}
	_, err := dataset.Read(t.Context(), "testdata/clean.xlsx", dataset.Options{Sheet: "Date"})
	failsWith(t, err, `Sheet: there is no sheet "Date"`)
}

func TestTypedErrors(t *testing.T) {
	_, err := dataset.Read(t.Context(), "testdata/clean.csv", dataset.Options{Target: []string{"town"}})
	labels, _ := errors.AsType[*dataset.LabelsError](err)
	equal(t, "labels", labels, &dataset.LabelsError{Column: "town", Labels: []string{"Bad Ems", "Köln", "Ulm"}})

	for _, path := range []string{"testdata/matrix-f8.npy", "testdata/matrix-csr.npz", "testdata/matrix-coordinate.mtx", write(t, "1 1:1 2:1 3:1\n1 1:1 2:1\n")} {
		_, err = dataset.ReadMatrix(t.Context(), path, dataset.Options{MaxMemory: 90})
		_, tooLarge := errors.AsType[*dataset.TooLargeError](err)
		equal(t, path+" is too large", tooLarge, true)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	path := write(t, "a,y\n"+strings.Repeat(filler("1,2"), 3))
	ctx, cancel := context.WithCancel(t.Context())
	var seen []float64
	_, err := dataset.Read(ctx, path, with(func(o *dataset.Options) {
		o.Threads, o.Progress = 1, func(done float64) { seen = append(seen, done); cancel() }
	}))
	if !errors.Is(err, context.Canceled) || len(seen) != 1 || !(seen[0] > 0) || !(seen[0] < 0.5) {
		t.Errorf("got the error %v after the progress %v", err, seen)
	}
}

// The sums are of every cell, from testdata/sums.py.
func TestPublicData(t *testing.T) {
	for _, c := range []struct {
		name, target, drop string
		rows, features     int
		sum                float64
	}{
		{"raw/ames_train.csv", "SalePrice", "Id", 1460, 301, 35931707},
		{"raw/auto-mpg.data", "1", "", 398, 7, 1339970.6},
		{"raw/heart_scale", "", "", 270, 13, -666.4008603},
		{"raw/real_estate_valuation.xlsx", "Y house price of unit area", "No", 414, 6, 1351852.332},
		{"raw/winequality-red.csv", "quality", "", 1599, 11, 143072.7819},
		{"hitters.csv", "Salary", "", 263, 19, 1446009},
		{"lung.csv", "time,status", "", 228, 8, 270347},
		{"bikeshare.csv", "bikers", "casual,registered", 8645, 26, 1780867.643},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, split := shareddata.Path(t, c.name), func(list string) []string { return strings.FieldsFunc(list, func(r rune) bool { return r == ',' }) }
			d := must(dataset.Read(t.Context(), path, dataset.Options{Target: split(c.target), Drop: split(c.drop)}))(t)
			sum := 0.0
			for _, row := range rowsOf(d.X) {
				for _, v := range row {
					sum += v
				}
			}
			equal(t, "shape and sum", fmt.Sprintf("%d %d %.10g", d.Rows, len(d.Features), sum), fmt.Sprintf("%d %d %.10g", c.rows, c.features, c.sum))
			again := must(d.Encoding.Read(t.Context(), path, dataset.Options{}, dataset.Need{Target: true}))(t)
			equal(t, "the matrix for scoring", rowsOf(again.X), rowsOf(d.X))
			equal(t, "rows to predict", must(d.Encoding.Read(t.Context(), path, dataset.Options{}, dataset.Need{}))(t).Rows, d.Rows+d.LeftOut)
		})
	}
}

// The number of rows of a long file is guessed from its start.
func TestEveryRowIsReadWhenTheStartOfAFileMisleads(t *testing.T) {
	long := "0." + strings.Repeat("5", 90)
	for name, cells := range map[string][2]string{"too few": {long, "0.5"}, "too many": {"0.5", long}} {
		var text strings.Builder
		text.WriteString("y,x\n")
		rows := 0
		for ; text.Len() < 10<<20; rows++ {
			fmt.Fprintf(&text, "%s,%d\n", cells[text.Len()/(5<<20)], rows)
		}
		data := read(t, text.String(), targetY)
		if got, _ := data.X.Dims(); got != rows || len(data.Targets[0].Values) != rows || data.X.At(rows-1, 0) != float64(rows-1) {
			t.Errorf("%s: read %d rows of %d", name, got, rows)
		}
	}
}
