package format

import (
	"bytes"
	"errors"
	"path/filepath"
	"slices"
	"strings"
)

// A foreign format is one that people bring and that is not read. It is an error.
type foreign struct{ what, remedy string }

func (f foreign) Error() string { return "this is " + f.what + ", which cannot be read; " + f.remedy }

const saveAsXLSX = "save it from the spreadsheet program as plain xlsx or CSV"

func inPython(table string) string {
	return "in Python, convert it with " + table + `.to_csv("data.csv", index=False)`
}

var (
	stata    = foreign{"a Stata file", inPython("pandas.read_stata(path)")}
	spss     = foreign{"an SPSS file", inPython("pandas.read_spss(path)")}
	sas      = foreign{"a SAS file", inPython("pandas.read_sas(path)")}
	rds      = foreign{"an R data file (RDS)", `in R, convert it with write.csv(readRDS(path), "data.csv")`}
	rdata    = foreign{"an R data file (RData)", "in R, load it and save the table with write.csv"}
	matlab   = foreign{"a MATLAB file", `in MATLAB, load it and save the matrix with writematrix(X, "data.csv"), or a table with writetable`}
	hdf5     = foreign{"an HDF5 file", inPython("pandas.read_hdf(path)") + ", or an array from h5py with numpy.save"}
	arff     = foreign{"an ARFF file", "export it from Weka as CSV, or " + inPython("pandas.DataFrame(scipy.io.arff.loadarff(path)[0])")}
	pickle   = foreign{"a Python pickle", inPython("pandas.read_pickle(path)")}
	jsonText = foreign{"JSON", inPython("pandas.read_json(path)")}
	html     = foreign{"HTML", "if it is a page about the data, download the file itself; or " + inPython("pandas.read_html(path)[0]")}
)

// headBytes are enough for every signature.
const headBytes = 1024

// A signature is the bytes that a format has at some offset.
type signature struct {
	at     int
	magic  []string // any of them
	format foreign
}

var signatures = []signature{
	{0, []string{"<stata_dta>", "q\x01\x01\x00", "q\x02\x01\x00", "r\x01\x01\x00", "r\x02\x01\x00", "s\x01\x01\x00", "s\x02\x01\x00", "n\x02\x01\x00"}, stata},
	{0, []string{"l\x1b\x00", "l\x1b\x01"}, foreign{"a PLINK .bed file", "it can hold the predictors of a regression, if it is uncompressed and is named STEM.bed"}},
	{0, []string{"l\x1b"}, foreign{"a .pgen file of PLINK 2", "convert it with plink2 --pfile STEM --make-bed"}},
	{0, []string{"$FL2", "$FL3"}, spss},
	{40, []string{"ASCII SPSS PORT FILE"}, foreign{"a portable SPSS file", inPython("pyreadstat.read_por(path)[0]")}},
	{0, []string{"HEADER RECORD*******"}, sas},
	{12, []string{"\xc2\xea\x81\x60"}, sas},
	{0, []string{"X\n\x00\x00", "B\n\x02\x00", "B\n\x03\x00"}, rds},
	{11, []string{"197888\n5\nUTF-8\n"}, rds}, // its text form
	{0, []string{"RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n"}, rdata},
	{0, []string{"MATLAB 5.0", "MATLAB 7.3"}, matlab},
	{0, []string{"\x89HDF"}, hdf5},
	{512, []string{"\x89HDF"}, hdf5},
	{0, []string{"CDF\x01", "CDF\x02"}, foreign{"a NetCDF file", inPython("xarray.open_dataset(path).to_dataframe()")}},
	{0, []string{"\xd0\xcf\x11\xe0"}, foreign{"an .xls or encrypted workbook", saveAsXLSX}},
	{0, []string{"FEA1\x00"}, foreign{"a Feather file of version 1", inPython("pandas.read_feather(path)")}},
	{0, []string{"\x80\x02c", "\x80\x03c", "\x80\x04\x95", "\x80\x05\x95"}, pickle},
	{0, []string{"SQLite format"}, foreign{"an SQLite database", `export a table with sqlite3 -header -csv FILE "select * from TABLE"`}},
	{0, []string{"7z\xbc\xaf", "Rar!\x1a"}, foreign{"a 7z or RAR archive", "unpack it first"}},
	{257, []string{"ustar\x00", "ustar  \x00"}, foreign{"a tar archive", "unpack it first"}},
	{0, []string{"\x1f\x8b"}, foreign{"compressed twice", "decompress it first"}},
	{0, []string{"%PDF-"}, foreign{"a PDF file", "find the table as CSV or xlsx"}},
	{0, []string{"{\"", "{\n", "{\r\n", "[{", "[\n", "[\r\n"}, jsonText},
	{0, []string{"<?xml"}, foreign{"XML", inPython("pandas.read_xml(path)")}},
	{0, []string{"<!DOCTYPE", "<!doctype", "<html"}, html},
	{0, []string{"version https://git-lfs"}, foreign{"a Git LFS pointer to the data", "fetch the data with git lfs pull"}},
}

// refuseForeign returns the foreign format that starts with head, if there is one.
func refuseForeign(head []byte) error {
	for _, s := range signatures {
		rest := head[min(s.at, len(head)):]
		if slices.ContainsFunc(s.magic, func(magic string) bool { return bytes.HasPrefix(rest, []byte(magic)) }) {
			return s.format
		}
	}
	return nil
}

// isARFF reports whether the first line that is no comment declares a relation.
func isARFF(sample []byte) bool {
	for line := range bytes.Lines(sample) {
		if word, _ := cutWord(line); len(word) > 0 && word[0] != '%' {
			return bytes.EqualFold(word, []byte("@relation"))
		}
	}
	return false
}

// unknownBinary goes by the name, since old versions of some formats have no signature.
func unknownBinary(name string) error {
	if f, ok := map[string]foreign{".dta": stata, ".sav": spss, ".mat": matlab, ".h5": hdf5, ".pkl": pickle}[strings.ToLower(filepath.Ext(name))]; ok {
		return f
	}
	return errors.New("this is neither text nor a known binary format; those read are xlsx, Parquet, Feather, .npy and .npz")
}
