// Package format opens files of every supported format as tables.
package format

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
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
	Keep      Keep
	Fixed     bool // the user has no say in Header and Delimiter
	Threads   int

	// Reserve is asked before a sparse matrix takes that many bytes.
	Reserve func(rows, columns int, bytes float64) error

	// Store, if set, takes the rows of a libsvm file. Once it has a file, any text is taken for another.
	Store *LibsvmStore

	sheet bool // the text is that of a workbook's sheet
}

// Keep asks for what is otherwise left out.
type Keep struct {
	Totals bool // rows labelled as totals, if they fit the columns
	Empty  bool // rows whose cells are all empty
	Index  bool // the unnamed index in a Parquet or Feather file
}

// advice is a clause on Header or Delimiter, or nothing if those cannot be set.
func (o Options) advice(format string, args ...any) message.Text {
	if o.Fixed {
		return message.Text{}
	}
	return message.New(format, args...)
}

func (o Options) expects(name string) bool {
	return slices.ContainsFunc(o.Expect, func(want string) bool { return strings.EqualFold(cell.Name(name), cell.Name(want)) })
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

func open(ctx context.Context, in *input.Input, name string, o Options) (*table.Table, error) {
	head, err := in.Head(headBytes)
	if err != nil {
		return nil, err
	}
	if err := refuseForeign(head); err != nil {
		return nil, err
	}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	if !slices.ContainsFunc([]string{npyMagic, "PAR1\x15", arrowMagic, arrowStreamMagic, "PK\x03\x04"}, starts) {
		t, err := openText(ctx, in, name, o)
		if err != nil && ctx.Err() == nil && isBinary(head) && !input.IsWide(head) {
			err = unknownBinary(name) // rather than a fault in its text
		}
		return t, err
	}
	content, err := in.Random()
	switch {
	case err != nil:
		return nil, err
	case starts(npyMagic):
		return openNPY(content)
	case starts("PAR1"):
		return openParquet(ctx, content, in.Limit, o)
	case starts("PK"):
		return openZip(ctx, in, content, o)
	}
	return openArrow(ctx, content, starts(arrowMagic), in.Limit, o)
}

func openZip(ctx context.Context, in *input.Input, content *io.SectionReader, o Options) (*table.Table, error) {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short (%w)", err)
	}
	limit := in.Limit
	left := uint64(limit)
	for _, f := range archive.File {
		if f.UncompressedSize64 > left {
			return nil, fmt.Errorf("the archive expands beyond %d MB, the limit for its size", limit/1e6)
		}
		left -= f.UncompressedSize64
	}
	has := func(suffix string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, suffix) })
	}
	switch {
	case has("workbook.xml"):
		return openXLSX(ctx, content, limit, o)
	case has("workbook.bin"), has("META-INF/manifest.xml"):
		return nil, foreign{"an .xlsb or OpenDocument file", saveAsXLSX}
	case len(archive.File) > 0 && strings.HasSuffix(archive.File[0].Name, ".npy"):
		return openNPZ(archive, o)
	case slices.Contains(strings.Fields(in.Compression), "zip"):
		return nil, foreign{"an archive within an archive", "unpack it first"}
	}
	return openMember(ctx, in, archive, o)
}

// besideData matches what an archive holds apart from its data: folders, hidden files and descriptions.
var besideData = regexp.MustCompile(`(?i)/$|(^|/)(\.|__MACOSX/|read_?me|licen[cs]e)|\.(md|pdf|html?|docx?|names)$`)

// openMember opens the one data file in an archive.
func openMember(ctx context.Context, in *input.Input, archive *zip.Reader, o Options) (*table.Table, error) {
	members := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool { return besideData.MatchString(strings.TrimPrefix(f.Name, "./")) })
	var names []string
	for _, f := range members {
		names = append(names, f.Name)
	}
	switch {
	case len(members) == 0:
		return nil, errors.New("the archive holds no data file")
	case len(members) > 1:
		return nil, fmt.Errorf("the archive holds several files (%s); unpack the one to read", table.List(names))
	case members[0].Flags&1 != 0:
		return nil, foreign{"an encrypted archive", "unpack it first"}
	}
	if err := in.Extract(members[0]); err != nil {
		return nil, err
	}
	return open(ctx, in, names[0], o)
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
	case o.Store != nil && o.Store.Files > 0 && !isBinary(sample):
		return readLibsvm(ctx, text, sample, o)
	case len(bytes.TrimSpace(sample)) == 0:
		return nil, errors.New("the file is empty")
	case isBinary(sample):
		return nil, unknownBinary(name)
	case isARFF(sample):
		return nil, arff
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
