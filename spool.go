package riata

import (
	"cmp"
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/selection"
	"github.com/riata-solver/riata/internal/solver/passes"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A Spool keeps rows that need not fit in memory in a temporary file, and fits them by passes
// over it. It takes dense and sparse rows, any number of columns, every convex penalty, and
// every family but Cox and Quantile. For tall Gaussian data a [Summary] is faster, and needs no disk.
//
// The zero value is empty. The file is in [os.TempDir], and is gone after Close or
// once the process ends. Fits may run concurrently with each other, but not with a change.
type Spool struct {
	// OnPass, if set, is told after each pass how many a fit has made, and the largest
	// gap among the solutions that it is working on.
	OnPass func(passes int, gap float64)

	rows  sums.Spool
	shape batchShape // of the rows so far
}

// A batchShape is what all the batches of a spool must have in common.
type batchShape struct {
	columns, responses       int
	offset, trials, labelled bool
}

// Add takes in a batch, best of a thousand rows or more, and keeps no reference to it. foldOf gives
// each row a fold label, in every batch or in none. A [DataError] counts rows from the start of the
// batch, but one from a fit, which knows the family, from the start of the first. After an error
// the spool holds what it did before.
func (s *Spool) Add(ctx context.Context, batch Data, foldOf []int) (err error) {
	defer recoverAsError(&err)
	if batch.isEmpty() {
		return nil
	}
	rows, err := batch.rows()
	if err != nil {
		return err
	}
	if batch.Events != nil || batch.Start != nil || batch.Strata != nil {
		return s.Check(Options{Family: Cox}, Selection{})
	}
	_, columns := batch.X.Dims()
	shape := batchShape{columns, len(batch.Responses), batch.Offset != nil, batch.Trials != nil, foldOf != nil}
	if err := cmp.Or(batch.given().CheckShape(rows), s.checkShape(shape)); err != nil {
		return err
	}
	if err = s.rows.Add(ctx, batch.matrix(), batch.given(), foldOf); err == nil {
		s.shape = shape
	}
	return err
}

func (s *Spool) checkShape(shape batchShape) error {
	const everyBatch = "give it with every batch, or with none"
	switch before := s.shape; {
	case s.rows.Rows == 0:
	case shape.columns != before.columns:
		return message.BadData(setting.X, -1, -1, "there are %d columns, and the rows before had %d", shape.columns, before.columns)
	case shape.responses != before.responses:
		return message.BadData(setting.Responses, -1, -1, "there are %d, and the rows before had %d", shape.responses, before.responses)
	case shape.offset != before.offset:
		return message.BadData(setting.Offset, -1, -1, everyBatch)
	case shape.trials != before.trials:
		return message.BadData(setting.Trials, -1, -1, everyBatch)
	case shape.labelled != before.labelled:
		return message.BadOption(setting.FoldOf, everyBatch)
	}
	return nil
}

// Size returns that of the file in bytes. Each pass reads it all, but for what a failed Add has left.
func (s *Spool) Size() int64 { return s.rows.Size() }

// Close empties the spool, and gives back its file.
func (s *Spool) Close() error { return s.rows.Close() }

// Check returns the [OptionError] of a request that needs all the rows at once. It can be called before any are read.
func (s *Spool) Check(options Options, how Selection) error {
	_, _, err := checkForPasses(options, &how)
	return err
}

// FitPath is [FitPath] on the rows that were added. The Iterations of a solution are passes.
func (s *Spool) FitPath(ctx context.Context, options Options) (*Path, error) {
	return pathOf(s.fit(ctx, options, nil))
}

// Fit is [Fit] on the rows that were added, with their labels as folds if they have any. Otherwise
// the folds are those of Fit, for up to 2^22 rows. The result has no [CrossValidation.OutOfFold].
func (s *Spool) Fit(ctx context.Context, options Options, how Selection) (*Model, error) {
	return s.fit(ctx, options, &how)
}

func (s *Spool) fit(ctx context.Context, options Options, how *Selection) (_ *Model, err error) {
	defer recoverAsError(&err)
	f, randomFolds, err := checkForPasses(options, how)
	if err != nil {
		return nil, err
	}
	var rows sums.Partition = &s.rows
	dealt := randomFolds > 0 && !s.shape.labelled
	if dealt || randomFolds == 0 {
		labels, err := s.deal(ctx, f, randomFolds, options.Seed)
		if err != nil {
			return nil, err
		}
		rows = sums.Relabelled{Partition: rows, Folds: labels}
	}
	census, err := sums.Survey(ctx, rows, f, sums.SampleOf(s.rows.Rows), 0)
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(max(0, options.Threads))
	defer team.Close()
	exchange := &passes.Exchange{Report: s.OnPass, Answer: func(ctx context.Context, pass sums.Pass) ([]float64, error) {
		return pass.Answer(ctx, team, rows, pass.Stripes(rows.Len()))
	}}
	return fitByPasses(ctx, &sample.Partitions{Census: census, Exchange: exchange}, dealt, options, how)
}

// deal returns each row's random fold, or nil for none.
func (s *Spool) deal(ctx context.Context, f family.Family, count int, seed uint64) (labels []uint16, err error) {
	if count == 0 {
		return nil, nil
	}
	err = sums.EachRun(ctx, &s.rows, folds.RunRows, func(r *family.Response) {
		for _, fold := range folds.OfRun(f, r, count, seed, len(labels)/folds.RunRows) {
			labels = append(labels, uint16(fold))
		}
	})
	return labels, err
}

func checkForPasses(options Options, how *Selection) (f family.Family, randomFolds int, err error) {
	if f, err = options.family(); err != nil {
		return nil, 0, err
	}
	p, err := options.plan(f, 0, 0)
	if err == nil {
		randomFolds, err = selection.CheckForPasses(p, how.options())
	}
	return f, randomFolds, err
}

func fitByPasses(ctx context.Context, rows *sample.Partitions, dealt bool, options Options, how *Selection) (*Model, error) {
	f, _, err := checkForPasses(options, how)
	if err != nil {
		return nil, err
	}
	if len(rows.Census.Counts) == 0 {
		return nil, errNoWeight()
	}
	job, err := newJob(options, how, f, rows.Census.Features, rows.Census.Outputs)
	if err != nil {
		return nil, err
	}
	choice, err := job.FitPartitions(ctx, rows, dealt)
	if err != nil {
		return nil, err
	}
	return newModel(ctx, choice), nil
}
