// Package format opens files of every supported format as tables.
package format

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// Header says whether a table's first row holds names.
type Header int

// The choices.
const (
	HeaderAuto Header = iota
	HeaderYes
	HeaderNo
)

// Options hold what is known of a file beforehand. The zero value detects it all.
type Options struct {
	Charset   input.Charset
	Delimiter byte // a space stands for any run of spaces and tabs
	Header    Header
	Sheet     string
	Expect    []string // names that the header should hold
	IndexBase *int     // the first feature index of a libsvm file
	Threads   int

	// Reserve is asked before a sparse matrix takes that many bytes.
	Reserve func(rows, columns int, bytes float64) error
}

// entryBytes is the memory that a sparse entry takes while it is sorted into columns.
const entryBytes = 28

// Open recognizes the format by content, and by name only where that leaves a doubt.
func Open(ctx context.Context, in *input.Input, name string, o Options) (t *table.Table, err error) {
	err = table.Guard(func() (err error) {
		t, err = open(ctx, in, name, o)
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case len(t.Names) > table.MaxColumns:
		return nil, fmt.Errorf("%d columns are beyond the limit of %d", len(t.Names), table.MaxColumns)
	case in.Compression != "":
		t.Format += ", " + in.Compression
	}
	return t, nil
}

// foreign lists the first bytes of formats that people often try.
var foreign = [][2]string{
	{"\xd0\xcf\x11\xe0", "an .xls or encrypted workbook"}, {"\xfd7zXZ", "xz data"}, {"BZh91AY", "bzip2 data"},
	{"7z\xbc\xaf", "a 7z archive"}, {"\x89HDF", "an HDF5 file"}, {"ARROW1", "an Arrow or Feather file"},
	{"SQLite format", "an SQLite database"}, {"MATLAB 5.0", "a MATLAB file"}, {"%PDF-", "a PDF file"},
	{"X\n\x00\x00", "an R data file"}, {"RDX2\n", "an R data file"}, {"RDX3\n", "an R data file"},
	{"\x80\x04\x95", "a Python pickle"}, {"\x80\x05\x95", "a Python pickle"}, {"\x1f\x8b", "compressed twice"},
	{"{\"", "JSON"}, {"{\n", "JSON"}, {"[{", "JSON"}, {"[\n", "JSON"}, {"<?xml", "XML"}, {"<!DOCTYPE", "HTML"}, {"<html", "HTML"},
	{"version https://git-lfs", "a Git LFS pointer to the data"},
}

func unsupported(what string) error {
	return fmt.Errorf("this is %s; the formats read are delimited text, xlsx, Parquet, .npy, .npz, libsvm and Matrix Market", what)
}

func open(ctx context.Context, in *input.Input, name string, o Options) (*table.Table, error) {
	head, err := in.Head(32)
	if err != nil {
		return nil, err
	}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	for _, f := range foreign {
		if starts(f[0]) {
			return nil, unsupported(f[1])
		}
	}
	if !starts(npyMagic) && !starts("PAR1\x15") && !starts("PK\x03\x04") {
		return openText(ctx, in, name, o)
	}
	content, err := in.Random()
	switch {
	case err != nil:
		return nil, err
	case starts(npyMagic):
		return openNPY(content)
	case starts("PAR1"):
		return openParquet(content, in.Limit)
	}
	return openZip(ctx, content, in.Limit, o)
}

func openZip(ctx context.Context, content *io.SectionReader, limit int64, o Options) (*table.Table, error) {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short (%w)", err)
	}
	left := uint64(limit)
	for _, f := range archive.File {
		if f.UncompressedSize64 > left {
			return nil, fmt.Errorf("the archive expands beyond %d MB, the limit for its size", limit/1e6)
		}
		left -= f.UncompressedSize64
	}
	switch {
	case slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }):
		return openXLSX(ctx, content, limit, o)
	case len(archive.File) > 0 && strings.HasSuffix(archive.File[0].Name, ".npy"):
		return openNPZ(archive, o)
	}
	return nil, unsupported("a zip archive, to be unpacked first")
}

func openText(ctx context.Context, in *input.Input, name string, o Options) (*table.Table, error) {
	text, err := in.Text(o.Charset)
	if err != nil {
		return nil, err
	}
	defer text.Close()
	sample, err := readSample(text)
	switch {
	case err != nil:
		return nil, err
	case len(bytes.TrimSpace(sample)) == 0:
		return nil, errors.New("the file is empty")
	case isBinary(sample):
		return nil, unsupported("neither text nor a known binary format")
	case isMatrixMarket(sample):
		return readMatrixMarket(newLines(text, sample), o)
	case o.Delimiter == 0 && isLibsvm(sample, name):
		return readLibsvm(ctx, text, sample, o)
	}
	o.Charset = text.Charset
	return openDelimited(in, sample, o)
}

// readSample reads enough lines to tell a file's layout.
func readSample(text *input.Text) (sample []byte, err error) {
	for err == nil && !text.Ended() {
		lines := text.Lines() - bytes.Count(sample, []byte("\n#"))
		if lines >= 24 || lines >= 4 && len(sample) > 1<<20 || text.Lines() > 100_000 {
			break
		}
		sample, err = text.Append(sample, 128<<10)
	}
	return sample, err
}

// isBinary reports whether many bytes are control characters that text does not use.
func isBinary(sample []byte) bool {
	sample = sample[:min(len(sample), 4096)]
	nuls, others := 0, 0
	for _, c := range sample {
		if c == 0 {
			nuls++
		} else if c < '\t' || c > '\r' && c < 0x1a {
			others++
		}
	}
	return others > len(sample)/32 && nuls > 0 || nuls > len(sample)/2
}
