package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
)

// addStreamFlag adds --stream, with which the command takes several files.
func (r *regression) addStreamFlag(command *cobra.Command) {
	section(command, "Data larger than memory", func(flags *pflag.FlagSet) {
		flags.BoolVar(&r.stream, "stream", false, "read one or more DATA files in batches, keeping only cross-products (gaussian family)")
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
		return nil, fmt.Errorf("%w; --stream fits the gaussian family without holding the rows in memory", err)
	}
	return p, err
}

// checkStream refuses what --stream cannot do, before any file is read.
func (r *regression) checkStream(summary *riata.Summary) error {
	selection := r.model.selection
	if r.data.FoldBy != "" {
		selection.FoldBy = []int{}
	}
	if err := summary.Check(r.model.options, selection); err != nil {
		return usagef("with --stream, %w", err)
	}
	if r.model.selection.Folds != 0 && r.data.FoldColumn != "" {
		return usagef("give either --folds or --fold-column")
	}
	return r.data.check()
}

// streamProblem summarizes the files. The problem's table has no rows, and its
// data has a sample of them if some output needs one.
func (r *regression) streamProblem(ctx context.Context, paths []string) (*problem, error) {
	start, options := time.Now(), r.model.options
	p := &problem{path: nameFiles(paths), summary: &riata.Summary{Folds: r.model.selection.Folds, Seed: options.Seed, Threads: options.Threads}}
	if err := r.checkStream(p.summary); err != nil {
		return nil, err
	}
	if !r.streamsFolds() {
		p.summary.Folds = 1
	}
	_, err := read(r.app, p.path, r.data.Options, func(o dataset.Options) (*dataset.Stream, error) {
		stream, err := dataset.OpenStream(ctx, paths, o)
		if err == nil {
			defer stream.Close()
			err = r.summarize(ctx, stream, p)
		}
		return stream, err
	})
	if err != nil {
		return nil, err
	}
	r.note(p.table.Notes...)
	if r.data.names != "" {
		err = nameColumns(p.table, r.data.names)
	}
	p.elapsed = time.Since(start)
	return p, err
}

func (r *regression) streamsFolds() bool { return r.selects && r.model.usesFolds() }

func (r *regression) summarize(ctx context.Context, stream *dataset.Stream, p *problem) error {
	var sample streamSample
	var targets []dataset.Target
	err := stream.Each(ctx, func(table *dataset.Data) error {
		table.Encoding = stream.Encoding
		batch := &problem{path: p.path, table: table}
		if err := batch.setData(r.data.target()); err != nil {
			return err
		}
		var foldOf []int
		if r.streamsFolds() {
			foldOf = table.Folds
		}
		if r.output.needsSample() {
			sample.add(batch.data)
		}
		for _, target := range table.Targets[len(targets):] {
			targets = append(targets, dataset.Target{Name: target.Name})
		}
		return batch.explain(p.summary.Add(ctx, batch.data, foldOf))
	})
	if err != nil {
		return err
	}
	p.table = &dataset.Data{Summary: stream.Summary, Features: stream.Features, Targets: targets, Encoding: stream.Encoding}
	p.data, err = sample.data(len(stream.Features), len(targets))
	return err
}

// fitSummary is the library call of solve, for a problem that was streamed.
func (r *regression) fitSummary(ctx context.Context, summary *riata.Summary, options riata.Options, selection riata.Selection) (*riata.Model, error) {
	if !r.selects {
		path, err := summary.FitPath(ctx, options)
		return &riata.Model{Path: path}, err
	}
	if r.data.FoldColumn != "" { // which asks for cross-validation even at a single lambda
		selection.Rule = cmp.Or(selection.Rule, riata.MinError)
	}
	return summary.Fit(ctx, options, selection)
}
