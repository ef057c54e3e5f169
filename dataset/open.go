package dataset

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/dataset/internal/totals"
	"github.com/riata-solver/riata/internal/model/message"
)

// A file is an open table with unique names.
type file struct {
	*table.Table
	path  string
	even  bool // the share of its bytes that some rows take foretells the number of rows
	close func()

	watch *watch    // set for a stream that may read its files again
	wide  *wideFile // set for a stream of libsvm files, whose Table has only some of the columns
}

// open opens files or folders with the same columns as one table.
func (s *settings) open(ctx context.Context, paths ...string) (*file, error) {
	parts, err := listParts(paths)
	if err != nil {
		return nil, err
	}
	keys := partitionKeys(parts, s.format.Expect)
	f, err := s.openPart(ctx, parts[0], keys)
	if err != nil {
		return nil, err
	}
	return s.join(ctx, f, paths[0], parts, keys)
}

// join makes one table, known by path, of the parts. The first is open.
func (s *settings) join(ctx context.Context, first *file, path string, parts, keys []string) (*file, error) {
	switch {
	case len(parts) == 1:
		return first, nil
	case first.Sparse != nil:
		first.close()
		return nil, inFile(first.path, errSparseParts)
	}
	f := s.chain(ctx, first, parts, keys)
	f.path = path
	return f, nil
}

// openPart opens one file, and adds the columns that the names of its folders hold.
func (s *settings) openPart(ctx context.Context, path string, keys []string) (*file, error) {
	in, err := input.Open(ctx, path)
	if err != nil {
		return nil, inFile(path, err)
	}
	t, err := format.Open(ctx, in, path, s.format)
	if err != nil {
		in.Close()
		return nil, inFile(path, err)
	}
	if t.Header {
		findIndex(t)
		addPartitions(t, path, keys)
		renameRepeats(t)
	}
	return &file{Table: t, path: path, even: t.Sparse == nil && in.Compression == "", close: in.Close}, nil
}

var (
	// noName matches an empty name, and what pandas and readr call one when they read it.
	noName = regexp.MustCompile(`^(|Unnamed: \d+(\.\d+)*|\.\.\.\d+)$`)
	// resetIndex matches what pandas and R call an index that has become a column.
	resetIndex = regexp.MustCompile(`^(index|level_\d+|row\.?names?)$`)
)

// findIndex tells from the names which columns are an index, of whatever depth:
// those before the first that has a name, and those whose name was made up for one.
func findIndex(t *table.Table) {
	named := slices.IndexFunc(t.Names, func(name string) bool { return !noName.MatchString(name) })
	reset := named // the first column after those
	for j, name := range t.Names {
		switch {
		case t.Traits[j] == table.Margin:
		case j < named, strings.HasPrefix(name, "Unnamed: 0") && named >= 0, format.IsGeneratedIndex(name):
			t.SetTrait(j, table.RowLabels)
		case j == reset && resetIndex.MatchString(name):
			t.SetTrait(j, table.NamedIndex)
			reset++
		case name == "" || strings.HasPrefix(name, "Unnamed: "):
			t.SetTrait(j, table.Unnamed)
		}
	}
}

func renameRepeats(t *table.Table) {
	var renamed []string
	for j, name := range uniqueNames(t.Names) {
		if given := cell.Name(t.Names[j]); given != "" && given != name {
			renamed = append(renamed, name)
		}
		t.Names[j] = name
	}
	if renamed != nil {
		t.Note("some names repeat, so later columns are called %s", table.List(renamed))
	}
}

// explain adds the guesses made in opening f to an error about its columns, which they may have caused.
func (f *file) explain(err error) error {
	for _, note := range f.Notes {
		err = message.Errorf("%w (%s)", err, note)
	}
	return err
}

func (f *file) isSparse() bool { return f.Sparse != nil || f.wide != nil }

// compress prepares a sparse file for scanning.
func (f *file) compress() {
	if f.Sparse == nil {
		return
	}
	if repeats := f.Sparse.Compress(); repeats > 0 {
		f.Note("added up %s of cells that are listed more than once", table.Count(repeats, "repeat"))
	}
}

// notes tells what was guessed of the file, and of every line that is not simply a row.
func (f *file) notes(rows int) []message.Text {
	notes, unit := slices.Clone(f.Notes), "row"
	if f.HasLines {
		unit = "line"
	}
	for kind, odd := range f.Odd {
		if odd.Count == 0 || table.Oddity(kind) == table.HashRow && odd.Count >= rows {
			continue
		}
		first := f.Row(odd.First)
		if odd.File != "" {
			first += " of " + fileName(odd.File)
		}
		notes = append(notes, message.New(oddityNotes[kind]+"; the first is %s", table.Count(odd.Count, unit), first))
	}
	return notes
}

var oddityNotes = [...]string{
	table.Empty:     "skipped %s with nothing in any cell",
	table.Comment:   "skipped %s of comment, marked by #",
	table.Continued: "took %s for the rest of a quoted cell above",
	table.HashRow:   "read %s as data in spite of a leading #, for having a cell in each column",
}

// omitTotals has later scans leave out the rows of totals that a ledger finds, and reports whether there are any.
func (f *file) omitTotals(ledger *totals.Ledger) bool {
	found, suspect := ledger.Find()
	if suspect != nil {
		f.Note("%s, the last, is close to the sums or means of the other rows; if it is a row of totals, remove it", f.Row(suspect.Line))
	}
	for _, row := range found {
		f.watch.forgetRows()
		f.Omit = append(f.Omit, row.Index)
		f.Note("left out %s, a row of totals: it holds the sums or means of the other rows", f.Row(row.Line))
	}
	return f.Omit != nil
}
