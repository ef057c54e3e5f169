package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/partitioned"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/response"
)

// addStreamFlag adds --stream, with which the command takes several files.
func (r *regression) addStreamFlag(command *cobra.Command) {
	section(command, "Data larger than memory", func(flags *pflag.FlagSet) {
		flags.BoolVar(&r.stream, "stream", false, "read one or more DATA files in batches, and fit without holding the rows in memory")
	})
	command.Args = func(command *cobra.Command, args []string) error {
		if r.stream && len(args) > 0 || severalGenotypes(args) {
			return nil
		}
		err := positional("DATA")(command, args)
		if len(args) > 1 {
			return fmt.Errorf("%w; --stream takes several files", err)
		}
		return err
	}
}

// readTraining reads the files of the command line, into memory or as a stream.
func (r *regression) readTraining(ctx context.Context, paths []string) (*problem, error) {
	if r.stream {
		return r.streamProblem(ctx, paths)
	}
	p, err := r.readProblem(ctx, paths, r.data)
	if _, tooLarge := errors.AsType[*dataset.TooLargeError](err); tooLarge {
		return nil, fmt.Errorf("%w; --stream fits without holding the rows in memory", err)
	}
	return p, err
}

// A streamed problem has its rows as cross-products where those will do, and otherwise in a spool.
type streamed struct {
	summary *riata.Summary
	spool   *riata.Spool
	passes  int
}

// checkStream refuses what --stream cannot do, before any file is read. It returns the routes that are open.
func (r *regression) checkStream() (*streamed, error) {
	options, selection := r.model.options, r.model.selection
	if r.data.FoldBy != "" {
		selection.FoldBy = []int{}
	}
	s := &streamed{summary: &riata.Summary{Folds: selection.Folds, Seed: options.Seed, Threads: options.Threads}, spool: new(riata.Spool)}
	if s.summary.Check(options, selection) != nil {
		s.summary = nil
	} else if !r.streamsFolds() {
		s.summary.Folds = 1
	}
	if err := s.spool.Check(options, selection); err != nil && s.summary == nil {
		return nil, usagef("with --stream, %w", err)
	} else if err != nil {
		s.spool = nil
	}
	if selection.Folds != 0 && r.data.FoldColumn != "" {
		return nil, usagef("give either --folds or --fold-column")
	}
	return s, r.data.check()
}

// streamProblem takes in the files. The problem's table has no rows, and its data has a sample
// of them if some output needs one. The caller is to close it.
func (r *regression) streamProblem(ctx context.Context, paths []string) (p *problem, err error) {
	start, reading := time.Now(), r.data.Options
	p = &problem{path: nameFiles(paths)}
	if p.streamed, err = r.checkStream(); err != nil {
		return nil, err
	}
	reading.Labels, _ = response.Reading(r.data.target(), r.data.Trials)
	reading.Cache = p.streamed.summary == nil // cross-products need no disk at all
	_, err = read(r.app, p.path, reading, func(o dataset.Options) (*dataset.Stream, error) {
		stream, err := dataset.OpenStream(ctx, paths, o)
		if err != nil {
			flags := r.data
			flags.Options = o
			return nil, suggestFamily(err, flags)
		}
		defer stream.Close()
		return nil, r.takeIn(ctx, stream, p)
	})
	if err == nil && r.data.names != "" {
		err = nameColumns(p.table, r.data.names)
	}
	if err != nil {
		p.close()
		return nil, err
	}
	debug.FreeOSMemory() // the fit's memory should not come on top of the reader's
	r.note(p.table.Notes...)
	p.elapsed = time.Since(start)
	return p, nil
}

func (r *regression) streamsFolds() bool { return r.selects && r.model.usesFolds() }

// choose leaves one route, now that the columns are known.
func (s *streamed) choose(stream *dataset.Stream, responses int) {
	if s.summary == nil || s.spool == nil {
		return
	}
	shape := partitioned.Shape{Rows: stream.Rows, Columns: len(stream.Features), Responses: responses,
		Folds: max(len(stream.FoldNames), cmp.Or(s.summary.Folds, folds.DefaultCount)), Sparse: stream.Encoding.IndexBase != nil}
	if shape.PrefersSummary() {
		s.spool = nil
	} else {
		s.summary = nil
	}
}

func (s *streamed) add(ctx context.Context, f riata.Family, batch riata.Data, foldOf []int) error {
	if s.summary != nil {
		return s.summary.Add(ctx, batch, foldOf)
	}
	// A spool would find a fault in the response only later, when its line is no longer known.
	rows, _ := batch.X.Dims()
	if _, err := response.Given(batch).CheckPart(family.Find(f), rows); err != nil {
		return err
	}
	return s.spool.Add(ctx, batch, foldOf)
}

func (r *regression) takeIn(ctx context.Context, stream *dataset.Stream, p *problem) error {
	p.table = &dataset.Data{Features: stream.Features, FoldNames: stream.FoldNames, Encoding: stream.Encoding}
	for _, target := range stream.Encoding.Targets {
		p.table.Targets = append(p.table.Targets, dataset.Target{Name: target.Name})
	}
	p.streamed.choose(stream, len(p.table.Targets))
	classWeights, err := r.findClasses(ctx, stream, p)
	if err != nil {
		return p.explain(err)
	}
	var kept streamSample
	err = stream.Each(ctx, func(table *dataset.Data) error {
		table.Encoding = stream.Encoding
		batch := &problem{path: p.path, table: table, classes: p.classes}
		err := batch.setData(r.data.target())
		if err == nil && classWeights != nil {
			batch.data, err = batch.data.WeighClasses(classWeights)
		}
		if err != nil {
			return err
		}
		var foldOf []int
		if r.streamsFolds() {
			foldOf = table.Folds
		}
		if r.output.needsSample() {
			kept.add(batch.data)
		}
		return batch.explain(p.streamed.add(ctx, r.data.family, batch.data, foldOf))
	})
	if err != nil {
		return err
	}
	p.table.Summary, p.table.Encoding = stream.Summary, stream.Encoding
	p.data, err = kept.data(len(stream.Features))
	return err
}

// findClasses sets the problem's, and returns the weight of each, or nil.
func (r *regression) findClasses(ctx context.Context, stream *dataset.Stream, p *problem) (weights []float64, err error) {
	totals := &problem{path: p.path, table: p.table} // with a row for each class
	if r.data.target().Labelled() {
		if totals.table, err = stream.Classes(ctx); err != nil {
			return nil, err
		}
		totals.table.Encoding = stream.Encoding
	}
	p.classes, err = response.Classes(totals.table, family.TraitsOf(r.data.family), r.data.positive)
	if err != nil || len(r.data.classWeights) == 0 {
		return nil, err
	}
	totals.classes = p.classes
	if err := cmp.Or(totals.setData(r.data.target()), totals.weighClasses(r.data.classWeights)); err != nil {
		return nil, err
	}
	weights = make([]float64, len(p.classes))
	for i, before := range totals.table.Weights {
		if before > 0 {
			weights[int(totals.data.Y[i])] = totals.data.Weights[i] / before
		}
	}
	return weights, nil
}

// close gives back the problem's temporary file, if it has one.
func (p *problem) close() {
	if p.streamed != nil && p.streamed.spool != nil {
		_ = p.streamed.spool.Close() // nothing in it is wanted
	}
}

// fitStreamed is the library call of solve, for a problem that was streamed.
func (r *regression) fitStreamed(ctx context.Context, s *streamed, bar *progress, options riata.Options, selection riata.Selection) (*riata.Model, error) {
	var rows interface {
		FitPath(context.Context, riata.Options) (*riata.Path, error)
		Fit(context.Context, riata.Options, riata.Selection) (*riata.Model, error)
	} = s.summary
	if s.summary == nil {
		rows, s.spool.OnPass = s.spool, func(passes int, gap float64) {
			s.passes = passes
			bar.describe(fmt.Sprintf("Solving: pass %d, gap %.0e", passes, gap))
		}
	}
	if !r.selects {
		path, err := rows.FitPath(ctx, options)
		return &riata.Model{Path: path}, err
	}
	if r.data.FoldColumn != "" { // which asks for cross-validation even at a single lambda
		selection.Rule = cmp.Or(selection.Rule, riata.MinError)
	}
	return rows.Fit(ctx, options, selection)
}
