package dataset

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Stream gives the rows of one or more files in batches, in memory that does
// not grow with their number. Together the batches are what [Read] would return
// for all the rows. They are sparse for libsvm files and many-level categories.
//
// Exact medians are found along the way, so Encoding and the notes on missing
// values are final only once Each has returned.
type Stream struct {
	Summary
	Features  []Feature
	FoldNames []string
	Encoding  *Encoding

	reader *reader
}

var (
	errSparseStream = table.Usage("a sparse file cannot be streamed unless it is in libsvm's format; read it without %s", setting.Stream)
	errClosed       = errors.New("the stream is closed")
)

// OpenStream surveys files or folders that have the same columns, in any order, or libsvm files. That
// takes one pass, and more if numbers are missing; see Options.Cache. A file that has changed when a
// pass reads it is an error. Close the Stream when done.
func OpenStream(ctx context.Context, paths []string, o Options) (*Stream, error) {
	if slices.ContainsFunc(paths, IsGenotypes) {
		return nil, table.Usage("genotypes are mapped into memory, so they may be larger than it; read them without %s", setting.Stream)
	}
	s, err := o.check()
	if err = cmp.Or(err, o.checkNoGenotypes()); err != nil {
		return nil, err
	}
	const needsAll = "%s needs all the rows at once; read them without %s"
	if o.FoldTime != "" {
		return nil, table.Usage(needsAll, setting.FoldTime, setting.Stream)
	}
	if len(o.Splines) > 0 {
		return nil, table.Usage(needsAll, setting.Splines, setting.Stream)
	}
	f, err := s.openToStream(ctx, paths)
	if err != nil {
		return nil, err
	}
	stream := new(Stream)
	if err := stream.prepare(ctx, s, f); err != nil {
		f.close()
		return nil, inFile(f.path, err)
	}
	return stream, nil
}

// Close releases the files, any temporary one, and all memory but that of the Stream's fields.
func (s *Stream) Close() {
	if s.reader != nil {
		s.reader.file.close()
	}
	s.reader = nil
}

// surveyStream returns a reader that has learned the columns of f, and has begun to look for their medians.
func (s *settings) surveyStream(ctx context.Context, f *file) (r *reader, err error) {
	err = attempt(shortcuts{}, func(none shortcuts) error {
		r = newReader(s, f, missingImpute)
		r.needsNoPredictor = f.wide != nil && len(f.wide.shown) < len(f.wide.names)
		if err := r.planFit(); err != nil {
			return f.explain(err)
		}
		for _, c := range r.predictors {
			c.finder = r.newFinder()
		}
		return r.learn(ctx, none)
	})
	if err == nil {
		err = r.checkNotEmpty()
	}
	return r, err
}

func (s *Stream) prepare(ctx context.Context, settings *settings, f *file) error {
	if f.Sparse != nil {
		return errSparseStream
	}
	if err := settings.attachResponse(ctx, f); err != nil {
		return err
	}
	survey := settings.surveyStream
	if f.wide != nil {
		survey = settings.surveyWide
	}
	r, err := survey(ctx, f)
	if err != nil {
		return err
	}
	for _, c := range r.predictors {
		switch {
		case c.kind != numbers:
			c.finder = nil
		case c.profile.dressed > 0 || c.mode != r.guess(): // the survey did not see the values as they will be read
			c.finder = r.newFinder()
		default:
			c.endPass()
		}
	}
	s.reader, s.Encoding = r, r.encoding()
	if err := r.planDerived(s.Encoding, nil); err != nil {
		return err
	}
	s.Features = s.Encoding.Features()
	if c := r.withRole(fold); c != nil {
		s.FoldNames = c.Levels
	}
	err = s.findMedians(ctx, func(c *column) bool { return c.profile.missing > 0 })
	s.describe(ctx)
	return err
}

// describe brings up to date what passes can change.
func (s *Stream) describe(ctx context.Context) {
	s.Summary = s.reader.summary(ctx)
	for _, c := range s.reader.predictors {
		s.Encoding.Columns[s.Encoding.columnAt(c.Position)].Median = c.Median
	}
}

// columnAt returns the index of the predictor at a position. Those of a stream are in the file's order.
func (e *Encoding) columnAt(position int) int {
	j, _ := slices.BinarySearchFunc(e.Columns, position, func(c Column, position int) int { return c.Position - position })
	return j
}

// endPass reports false if the values differed from the last pass's.
func (c *column) endPass() bool {
	same := c.finder.EndPass()
	if c.Median, c.hasMedian = c.finder.Median(); c.hasMedian {
		c.finder = nil
	}
	return same
}

// findMedians takes passes until the median of every wanted column is known.
func (s *Stream) findMedians(ctx context.Context, wanted func(*column) bool) error {
	for slices.ContainsFunc(s.reader.predictors, func(c *column) bool { return c.finder != nil && wanted(c) }) {
		if err := s.pass(ctx, false, func(*table.Block) error { return nil }); err != nil {
			return err
		}
	}
	return nil
}

// pass visits the encoded blocks in order, and advances the search for medians.
func (s *Stream) pass(ctx context.Context, entries bool, visit func(*table.Block) error) error {
	r := s.reader
	rows := r.rows
	searching := slices.DeleteFunc(slices.Clone(r.predictors), func(c *column) bool { return c.finder == nil })
	err := r.encode(ctx, scan{columns: r.decoded(), entries: entries}, func(b *table.Block) (func(), error) {
		for _, c := range searching {
			c.finder.Add(b.Columns[c.at].Values)
		}
		if r.rows+b.Rows() > rows {
			return nil, errChanged
		}
		return nil, visit(b)
	})
	for _, c := range searching {
		if err == nil && !c.endPass() {
			err = errChanged
		}
	}
	if err == nil && r.rows != rows {
		err = errChanged
	}
	if r.rows = rows; err != nil {
		for _, c := range searching {
			c.finder, c.hasMedian = r.newFinder(), false
		}
	}
	return err
}

// batchCells makes a dense batch of about 8 MB.
const batchCells = 1 << 20

// Each calls visit for each batch in order, and stops at the first error. A
// batch has X, Targets, Weights, Offset, Folds, Lines and Rows, and is valid only
// during the call. Batches do not depend on the number of threads or files.
func (s *Stream) Each(ctx context.Context, visit func(batch *Data) error) error {
	r := s.reader
	if r == nil {
		return errClosed
	}
	var sparse *sparseBatch
	rows := max(batchCells/len(s.Features), 256)
	if r.wantsSparse() {
		sparse = newSparseBatch(r, s.Encoding)
		rows = sparse.rows()
	}
	out := r.layOut(min(r.rows, rows), sparse != nil)
	if err := r.makeRoom(out); err != nil {
		return inFile(r.file.path, err)
	}
	var stopped error // by visit, and so not about the file
	filled, left := 0, r.rows
	err := s.pass(ctx, r.file.wide != nil, func(b *table.Block) error {
		for lo := 0; lo < b.Rows() && stopped == nil; {
			n := min(b.Rows()-lo, out.stride-filled)
			if sparse != nil {
				n = sparse.take(b, lo, lo+n)
			}
			out.store(b, lo, lo+n, filled)
			if lo, filled, left = lo+n, filled+n, left-n; filled == out.stride || left == 0 || sparse.full() {
				out.rows = filled
				stopped, filled = s.deliver(out, sparse, visit), 0
			}
		}
		return stopped
	})
	if stopped != nil {
		return stopped
	}
	if err == nil {
		err = s.findMedians(ctx, func(*column) bool { return true })
	}
	s.describe(ctx)
	return inFile(r.file.path, err)
}

func (s *Stream) deliver(out *output, sparse *sparseBatch, visit func(*Data) error) (err error) {
	r := s.reader
	batch := r.data(out)
	if batch.Rows, batch.Features = out.rows, s.Features; sparse != nil {
		batch.X, err = sparse.finish(out)
	} else {
		batch.X = out.dense()
	}
	if err == nil {
		err = r.derive(s.Encoding, batch)
	}
	if err == nil {
		err = visit(batch)
	}
	for _, c := range r.predictors {
		if c.kind == category && sparse == nil {
			clear(out.x[c.slot*out.stride:][:c.width()*out.stride])
		}
	}
	return err
}
