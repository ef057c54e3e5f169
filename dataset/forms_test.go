package dataset_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/riata-solver/riata/dataset"
)

var (
	cleanNames = []string{"age", "price", "share", "town=Bad Ems", "town=Köln", "town=Ulm", "member=true"}
	cleanRows  = [][]float64{
		{31, 1234.5, 0.125, 0, 1, 0, 1}, {45, -20.25, 0.5, 1, 0, 0, 0}, {27, 1e6, 0.75, 0, 1, 0, 0},
		{52, 7, 1, 0, 0, 1, 1}, {38, 12000, 0.25, 1, 0, 0, 1}, {60, 999.75, 0, 0, 0, 1, 0},
	}
	cleanY = []float64{1.5, -2, 0.25, 4, 3.5, 10}
)

func encode(t testing.TB, e encoding.Encoding, text string) string {
	return must(e.NewEncoder().String(text))(t)
}

// forms returns the clean file as people and programs write it.
func forms(t testing.TB) map[string]string {
	clean := fixture(t, "clean.csv")
	header, body, _ := strings.Cut(clean, "\n")
	swap := func(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	prefixed := func(name, format string) string {
		text := name + header + "\n"
		for i, line := range strings.Split(strings.TrimSpace(body), "\n") {
			text += fmt.Sprintf(format, i) + line + "\n"
		}
		return text
	}
	german := swap(clean, ",", ";", ".", ",")
	return map[string]string{
		"clean":                  clean,
		"semicolons":             swap(clean, ",", ";"),
		"tabs":                   swap(clean, ",", "\t"),
		"pipes":                  swap(clean, ",", " | "),
		"runs of spaces":         "  " + swap(clean, ",", "   ", "Bad Ems", `"Bad Ems"`, "\n", " \n\t"),
		"all quoted":             regexp.MustCompile(`[^,\n]+`).ReplaceAllString(clean, `"$0"`),
		"sep line":               "sep=:\n" + swap(clean, ",", ":"),
		"CRLF":                   swap(clean, "\n", "\r\n"),
		"CR":                     swap(clean, "\n", "\r"),
		"no last line end":       strings.TrimSpace(clean),
		"UTF-8 mark":             "\ufeff" + clean,
		"UTF-16":                 encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(clean, ",", "\t", "\n", "\r\n")),
		"UTF-16 big, unmarked":   encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":           encode(t, charmap.Windows1252, clean),
		"GB18030":                encode(t, simplifiedchinese.GB18030, "房价调查\n"+clean),
		"separate accents":       strings.Replace(clean, "ö", "o\u0308", 1),
		"decimal commas":         german,
		"quoted decimal commas":  regexp.MustCompile(`(-?\d+)\.(\d+)`).ReplaceAllString(clean, `"$1,$2"`),
		"thousands commas":       swap(clean, "1234.5", `"1,234.5"`, "1000000", `"10,00,000"`, "12000", `"12,000"`),
		"thousands points":       swap(german, "1234,5", "1.234,5", "1000000", "1.000.000", "12000", "12.000"),
		"thousands spaces":       swap(german, "1234,5", "1\u00a0234,5", "1000000", "1 000 000", "12000", "12'000"),
		"percentages":            swap(clean, "0.125", "12.5%", "0.5,", "50 %,", "0.75", "75%"),
		"currency":               swap(clean, "1234.5", `"$1,234.50"`, "-20.25", "($20.25)", ",7,", ",$ 7,"),
		"euros":                  swap(german, "1234,5", "1.234,50 €", "-20,25", "20,25- €"),
		"typographic numbers":    swap(clean, "-", "−", "31", "３１", "12000", "1.2E+4"),
		"title":                  "Survey, second wave\nExported: 2024-01-02\n\n" + clean,
		"group names above":      "Survey,of,the,towns,in,2024a\n" + clean,
		"padded title":           "Survey,,,,,\nRows:,6,,,,\n,,,,,\nPerson,,,Place,,\n" + clean,
		"comments":               "# a, b, c, d, e, f\n#\n" + swap(clean, "\n52", "\n# half way\n52"),
		"commented header":       "# written by savetxt\n# " + clean,
		"units":                  header + "\nyears,EUR,%,,,kg\n" + body,
		"units in brackets":      header + "\n[a],[€],[-],[-],[-],(kg)\n" + body,
		"dashes for units":       header + "\n-,-,-,-,-,-\n" + body,
		"empty rows":             "\n" + swap(clean, "\n27", "\n\n,,,,,\n  \n27") + ",,,,,\n\n",
		"empty columns":          swap(clean, "\n", ",,\n"),
		"rows with a last comma": header + "\n" + swap(body, "\n", ",\n"),
		"totals and remarks":     clean + "Total,1014221,,,,17.25\n\nSource: the town halls\n",
		"padded names":           swap(header, ",", "\u00a0, ", "y", "Y") + "\n" + body,
		"booleans":               strings.Replace(clean, "false", "FALSE", 1),
		"R row names":            prefixed("", `"r%d",`),
		"pandas index":           prefixed(",", "%d,"),
		"pandas index read back": prefixed(",Unnamed: 0,", "%d,%[1]d,"),
		"identifiers and dates":  prefixed("id,day,", "A%d,2024-01-1%[1]d,"),
		"quotes and line breaks": prefixed("remark,", "\"say \"\"%d\"\",\n5\"\" wide\","),
		"rows without a target":  clean + "1,2,3,Bonn,true,NA\n1,2,3,Bonn,true,\n",
		"gzip":                   compress(t, "gzip", clean),
		"gzip in two members":    compress(t, "gzip", header+"\n") + compress(t, "gzip", body),
		"zstd":                   compress(t, "zstd", clean),
		"bzip2":                  fixture(t, "clean.csv.bz2"),
		"xz":                     fixture(t, "clean.csv.xz"),
		"zip":                    zipped(t, "README.txt~~Read me~~data/~~~~__MACOSX/._a~~x~~data/a.csv~~"+clean),
		"gzip in zip":            zipped(t, "a.csv.gz~~"+compress(t, "gzip", clean)),
		"index of two levels":    prefixed(",,", "7,%d,"),
		"two levels read back":   prefixed("Unnamed: 0,Unnamed: 1,", "7,%d,"),
		"far to the right":       "Survey,,,,,,,,,,,,,,\n" + regexp.MustCompile(`(?m)^.`).ReplaceAllString(clean, ",,,,,,,,,$0"),
		"header behind #":        "#" + clean,
		"commas behind #":        "# " + header + "\n# ----\n" + swap(body, ",", " ", "Bad Ems", `"Bad Ems"`),
		"spaces behind #":        "# " + swap(header, ",", " ") + "\n# a b c d e f\n" + body,
		"escaped quotes":         swap(prefixed("remark,", `"%d\"; \"x\" y",`), ",", " ", "Bad Ems", `"Bad Ems"`),
		"sums with no label":     clean + "253,1014221,2.625,,,17.25\n",
		"a word for the sums":    clean + "Alles,1014221,2.625,,,17.25\nSchnitt,169036.83,0.44,,,2.88\n",
		"sums on top":            header + "\n253,1014221,2.625,World,,17.25\n" + body,
		"statistics":             clean + "Min,1,1,,,1\nMax,2,2,,,2\n",
		"Feather":                fixture(t, "clean-levels.feather"),
		"Arrow of many types":    fixture(t, "clean-typed.arrows"),
		"Parquet from Dask":      fixture(t, "clean-dask.parquet"),
		"xlsx with an index":     fixture(t, "clean-levels.xlsx"),
		"xlsx":                   fixture(t, "clean.xlsx"),
		"Parquet from pandas":    fixture(t, "clean-pandas.parquet"),
		"Parquet of many types":  compress(t, "gzip", fixture(t, "clean-typed.parquet")),
	}
}

func TestFormsReadAsTheCleanFile(t *testing.T) {
	model := read(t, fixture(t, "clean.csv"), targetY).Encoding
	for name, content := range forms(t) {
		t.Run(name, func(t *testing.T) {
			path := write(t, content)
			d := must(dataset.Read(t.Context(), path, targetY))(t)
			equal(t, "names", strings.ToLower(strings.Join(namesOf(d), ",")), strings.ToLower(strings.Join(cleanNames, ",")))
			equal(t, "matrix", rowsOf(d.X), cleanRows)
			equal(t, "target", d.Targets[0].Values, cleanY)

			d = must(model.Read(t.Context(), path, dataset.Options{}, dataset.Need{Target: true}))(t)
			equal(t, "matrix for a model", rowsOf(d.X), cleanRows)
			equal(t, "target for a model", d.Targets[0].Values, cleanY)
		})
	}
}

func TestNoHeader(t *testing.T) {
	_, body, _ := strings.Cut(fixture(t, "clean.csv"), "\n")
	d := read(t, body, dataset.Options{Target: []string{"6"}})
	equal(t, "matrix", rowsOf(d.X), cleanRows)
	equal(t, "name", d.Features[3].Name, "x4=Bad Ems")
	hasNote(t, d.Notes, "Header: \"yes\"")
}

func TestHeaders(t *testing.T) {
	for _, c := range []struct {
		content, header string
		names           []string
		rows            int
	}{
		{"a,b\nx,u\nx,v\n", "", []string{"a", "b"}, 2},
		{"x,u\nx,v\n", "", []string{"x1", "x2"}, 2},
		{"octane,900,902,904\n1.5,2,3,4\n2.5,3,4,5\n", "", []string{"octane", "900", "902", "904"}, 2},
		{"0,1,2\n0.5,1,2\n", "", []string{"0", "1", "2"}, 1},
		{"0,1,2\n0,2,5\n", "", []string{"x1", "x2", "x3"}, 2},
		{"2019,2020\n1,2\n", "yes", []string{"2019", "2020"}, 1},
		{"a,b\n1,2\n", "no", []string{"x1", "x2"}, 2},
		{"NA,,3\n1,2,3\n4,5,6\n", "", []string{"x1", "x2", "x3"}, 3},
		{"7,,,,\n1,2,3,4,5\n1,2,3,4,5\n", "", []string{"x1", "x2", "x3", "x4", "x5"}, 3},
		{"a,a,a.2,,\"b\n c\"\n1,2,3,4,5\n", "", []string{"a", "a.3", "a.2", "x4", "b c"}, 1},
		{"#id,# of rooms\n1,2\n3,4\n", "", []string{"#id", "# of rooms"}, 2},
		{"colour,n\n#fff,1\n#000,2\n", "", []string{"colour", "n"}, 2},
		{"#1,2,3\n#2,4,5\n", "", []string{"x1", "x2", "x3"}, 2},
		{"1,5 2,3\n3,4 4,5\n", "", []string{"x1", "x2"}, 2},
		{"house price\n1,5\n2\n3,25\n", "", []string{"house price"}, 3},
		{"price\n1 234\n2 345\n", "", []string{"price"}, 2},
		{"\"x\"\n\"1\" 234\n\"2\" 345\n", "", []string{"x1", "x"}, 2},
		{"town\nNew York\nBad Ems\n", "", []string{"town"}, 2},
		{"1,5;2,5\n3,5;4,5\n", "", []string{"x1", "x2"}, 2},
		{"# a b\n1 2\n", "no", []string{"x1", "x2"}, 1},
		{"# made by a script\n1 2\n", "", []string{"x1", "x2"}, 1},
		{"#,kind,n\n1,u,2\n2,v,3\n", "", []string{"#", "kind", "n"}, 2},
		{",,n\nu,1,2\nu,2,3\n", "", []string{"x1", "x2", "n"}, 2},
		{",0,1\n17,5,6\n3,4,2\n", "", []string{"x1", "0", "1"}, 2},
		{",101,102,105\nu,5,6,1\nv,4,2,1\n", "", []string{"x1", "101", "102", "105"}, 2},
		{"user,101,102,105\n" + strings.Repeat("u,5,3,4\n", 8), "", []string{"user", "101", "102", "105"}, 8},
		{"v,1,2,3\n" + strings.Repeat("u,5,1,4\nw,1,3,2\n", 4), "", []string{"x1", "x2", "x3", "x4"}, 9},
		{",a,a\n,min,max\nid,,\nu,1,2\nv,3,4\nw,5,6\n", "", []string{"x1", "a", "a.2"}, 3},
		{"a,b\n", "", []string{"a", "b"}, 0},
	} {
		table, err := dataset.ReadTable(t.Context(), write(t, c.content), dataset.Options{Header: c.header})
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
			continue
		}
		equal(t, fmt.Sprintf("names of %q", c.content), table.Names, c.names)
		equal(t, fmt.Sprintf("rows of %q", c.content), table.Rows, c.rows)
	}
}

func TestCharsets(t *testing.T) {
	padding := filler("1,2,A") // the first accent comes long after the sample
	for _, c := range []struct {
		encoding       encoding.Encoding
		charset, level string
	}{
		{simplifiedchinese.GB18030, "", "北京"}, {charmap.Windows1252, "", "Größe €"}, {japanese.ShiftJIS, "cp932", "東京表"}, {unicode.UTF8, "", "東京"},
		{charmap.ISO8859_1, "latin1", "v\u0081â"},
	} {
		d := read(t, encode(t, c.encoding, "y,x,town\n"+padding+"3,4,"+c.level+"\n"), with(func(o *dataset.Options) { o.Charset = c.charset }))
		equal(t, "names", namesOf(d), []string{"x", "town=" + c.level})
		equal(t, "a note on the guess", len(d.Notes) == 1, c.charset == "" && c.encoding != unicode.UTF8)
	}
}

func TestDecimalMarkIsDecidedOrAsked(t *testing.T) {
	for _, c := range []struct {
		content, decimal string
		want             float64 // the first value of x; 0 for a question
	}{
		{"x,y\n1.234,1\n", "", 1.234},
		{"x,y\n\"1,234\",1\n", "", 0},
		{"x,y\n\"1,234\",1\n", ".", 1234},
		{"x,y\n\"1,234\",1\n", "comma", 1.234},
		{"x,y\n\"1,234\",1.5\n", "", 1234},
		{"x;y\n1,234;1\n2,5;1\n", "", 1.234},
		{"x;y\n1,234;1\n0,234;1\n", "", 1.234},
		{"x;y\n1,234;1\n1,234,567;1\n", "", 1234},
		{"x;y\n1.234;1\n", "", 0},
		{"x;y\n1.234;1,5\n", "", 1234},
		{"x;y\n7;1\n1.234;NA\n8;2\n", "", 7},
		{"x;y\n1.234;1\n" + filler("1;1") + "2,5;1\n", "", 1234},
		{"x;y\n1;1\n" + filler("1;1") + "2.500;1\n", "", 0},
	} {
		d, err := dataset.Read(t.Context(), write(t, c.content), with(func(o *dataset.Options) { o.Decimal = c.decimal }))
		if c.want == 0 {
			failsWith(t, err, "is ambiguous: give Decimal: \"point\"")
		} else {
			equal(t, fmt.Sprintf("x in %.30q", c.content), must(d, err)(t).X.At(0, 0), c.want)
		}
	}
}

func TestARowOfUnitsIsNoRowOfData(t *testing.T) {
	const rows = "1,2,a\n2,1,b\n3,7,a\n"
	o := with(func(o *dataset.Options) { o.Labels = true })
	clean, path := read(t, "u,v,y\n"+rows, o), write(t, "u,v,y\n-,kg,-\n"+rows)
	d := must(dataset.Read(t.Context(), path, o))(t)
	equal(t, "classes", d.Targets, clean.Targets)
	equal(t, "notes", d.Notes, []string{"skipped line 2, which gives units"})
	equal(t, "rows to predict", rowsOf(must(d.Encoding.Read(t.Context(), path, o, dataset.Need{}))(t).X), rowsOf(clean.X))

	for _, first := range []string{"-,-,a\n", "NA,NA,\n", "-,5,\n", "(1),(2),\n", "-,-,\n-,3,b\n"} {
		table := must(dataset.ReadTable(t.Context(), write(t, "u,v,y\n"+first+rows), o))(t)
		equal(t, "the first line with "+first, table.Lines[0], 2)
	}
	_, err := dataset.Read(t.Context(), write(t, "u,v,y\noops,,\n"+rows), dataset.Options{Target: []string{"u"}})
	failsWith(t, err, `line 2, column "u": "oops" is not a number`)
}

func TestPointsThatLookLikeThousandsAreNoted(t *testing.T) {
	notes := func(delimiter, decimal, column string) []string {
		text := "x;y\n" + strings.ReplaceAll(column, " ", ";91.5\n") + ";2\n"
		return read(t, strings.ReplaceAll(text, ";", delimiter), with(func(o *dataset.Options) { o.Decimal = decimal })).Notes
	}
	const grouped = "293 3.449 84 1.624"
	for _, delimiter := range []string{";", "\t"} {
		for _, column := range []string{grouped, grouped + " 91.5 1.100 NA -500 517.143"} {
			hasNote(t, notes(delimiter, "", column), `read 3.449 and the like as decimals in "x", where other numbers suggest 3449`)
		}
	}
	equal(t, "notes with Decimal", notes(";", "point", grouped), nil)
	equal(t, "notes with commas", notes(",", "", grouped), nil)
	for _, column := range []string{"3.449 91.5 7", grouped + " 0.125", grouped + " 1200", grouped + " 1.0625", "1.125 2.5 4.99 250", "12.000 250.000"} {
		equal(t, "notes on "+column, notes(";", "", column), nil)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, form := range []string{"%.3f ", "%.3g ", "%.4g ", "%.5g "} {
		for range 20 {
			column := ""
			for range 40 {
				column += fmt.Sprintf(form, math.Pow(999, rng.Float64()))
			}
			equal(t, "notes on "+column, notes(";", "", column+"1"), nil)
		}
	}
}

var matrixRows = [][]float64{{1, 0, 3}, {0, 0, 120}, {4, 5, 0}, {0, 7, 2}}

func TestMatrixFormats(t *testing.T) {
	paths := must(filepath.Glob("testdata/matrix-*"))(t)
	equal(t, "the number of files", len(paths), 20)
	paths = append(paths,
		write(t, "0.5 1:1 3:3\n-1 3:120\n2 1:4 2:5\n3 2:7 3:2"),
		write(t, "# comment\n+1 qid:1 2:3 0:1 # remark\n\n1 qid:1 1:0 2:1.2e2\r\n1 qid:2 0:4 1:5\n1 qid:2 1:7 2:2\n"),
		write(t, "%%MatrixMarket matrix coordinate real general\n%\n4 3 8\n4 3 2\n2 3 100\n4 2 7\n3 2 5\n3 1 4\n1 3 3\n2 3 20\n1 1 1\n"),
		write(t, compress(t, "zstd", fixture(t, "matrix-f4.npy"))))
	for _, path := range paths {
		d := must(dataset.Read(t.Context(), path, dataset.Options{Response: "testdata/response.npy"}))(t)
		equal(t, path, rowsOf(d.X), matrixRows)
		equal(t, path, d.Targets, []dataset.Target{{Name: "y", Values: []float64{0.5, -1, 2, 3}}})
		equal(t, path+" is sparse", d.X.IsSparse(), regexp.MustCompile(`cs[rc]|coo|Formats`).MatchString(path) && !strings.Contains(d.Format, "npy"))
		equal(t, path+" alone", rowsOf(must(dataset.ReadMatrix(t.Context(), path, dataset.Options{}))(t).X), matrixRows)
	}
	for _, path := range must(filepath.Glob("testdata/signed-*"))(t) {
		d := must(dataset.ReadMatrix(t.Context(), path, dataset.Options{}))(t)
		equal(t, path, rowsOf(d.X), [][]float64{{0, -1.5, 2}, {1.5, 0, -0.25}, {-2, 0.25, 0}})
	}
	for _, content := range []string{"array real symmetric\n2 2\n0\n1\n1\n", "coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n"} {
		d := must(dataset.ReadMatrix(t.Context(), write(t, "%%MatrixMarket matrix "+content), dataset.Options{}))(t)
		equal(t, content, rowsOf(d.X), [][]float64{{0, 1}, {1, 1}})
	}
}

func TestResponseFiles(t *testing.T) {
	for path, want := range map[string][]dataset.Target{
		"testdata/labels.npy":                 {{Name: "y", Values: []float64{1, 0, 0, 1}, Labels: []string{"cat", "dög"}}},
		"testdata/bytes.npy":                  {{Name: "y", Values: []float64{1, 0, 0, 2}, Labels: []string{"cafè", "café", "tea"}}},
		"testdata/flags.npy":                  {{Name: "y", Values: []float64{1, 0, 0, 1}}},
		write(t, "1.5 2 3 4\n"):               {{Name: "y", Values: []float64{1.5, 2, 3, 4}}},
		write(t, ",a\n0,1\n1,NA\n2,3\n3,4\n"): {{Name: "a", Values: []float64{1, 3, 4}}},
		write(t, "1,5\n2,6\n3,7\n4,8\n"):      {{Name: "y1", Values: []float64{1, 2, 3, 4}}, {Name: "y2", Values: []float64{5, 6, 7, 8}}},
	} {
		d := must(dataset.Read(t.Context(), "testdata/matrix-csr.npz", dataset.Options{Response: path, Labels: true}))(t)
		equal(t, path, d.Targets, want)
		equal(t, "the last row", rowsOf(d.X)[d.Rows-1], matrixRows[3])
	}
	for _, response := range []string{"1\n2\n3\n", "1\n2\n3\n4\n5\n"} {
		_, err := dataset.Read(t.Context(), "testdata/matrix-f8.npy", dataset.Options{Response: write(t, response)})
		failsWith(t, err, "there are 4 rows, but the file of responses has")
	}
}

func TestSheets(t *testing.T) {
	for _, sheet := range []string{"data", "2"} {
		d := must(dataset.Read(t.Context(), "testdata/clean.xlsx", dataset.Options{Target: []string{"6"}, Sheet: sheet}))(t)
		equal(t, "matrix", rowsOf(d.X), cleanRows)
		equal(t, "rows", d.Lines, []int{4, 5, 6, 7, 8, 9})
	}
}

func TestStandardInput(t *testing.T) {
	r, w, err := os.Pipe()
	must(0, err)(t)
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	os.Stdin = r
	must(w.WriteString(compress(t, "gzip", fixture(t, "clean.csv"))))(t)
	w.Close()
	equal(t, "matrix", rowsOf(must(dataset.Read(t.Context(), "-", targetY))(t).X), cleanRows)
}
