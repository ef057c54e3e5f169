package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/response"
	"github.com/riata-solver/riata/modelfile"
)

// readHeldOut reads a second file the way that p was read.
func (a *app) readHeldOut(ctx context.Context, p *problem, path string, flags dataFlags, responseFile string) (*problem, error) {
	options := formatOf(flags.Options)
	options.Response, options.Pheno = responseFile, flags.Pheno
	options.Labels, options.CaseControl = response.Reading(flags.target(), flags.Trials)
	table, err := read(a, path, options, func(o dataset.Options) (*dataset.Data, error) {
		return p.table.Encoding.Read(ctx, path, o, dataset.Need{Target: true})
	})
	if err != nil {
		return nil, err
	}
	for _, note := range table.Notes {
		a.note(displayName(path) + ": " + note)
	}
	test := &problem{path: path, table: table, classes: p.classes, pheno: flags.Pheno}
	return test, test.setData(flags.target())
}

// formatOf keeps the options that are about a file's format, and not its columns.
func formatOf(o dataset.Options) dataset.Options {
	return dataset.Options{Sheet: o.Sheet, Charset: o.Charset, Delimiter: o.Delimiter, Decimal: o.Decimal, Header: o.Header, Threads: o.Threads}
}

// score measures the chosen solution on held-out data. A measure that the data
// leave undefined, such as the AUC of one class, is left out with a note, so
// that the fit is not lost.
func (a *app) score(model *riata.Model, test *problem) *modelfile.Test {
	h := &modelfile.Test{Name: displayName(test.path), Rows: test.table.Rows, Scores: map[riata.Measure]float64{}}
	for _, name := range family.TraitsOf(model.Path.Family).HeldOut {
		measure := riata.Measure(name)
		score, err := model.Path.Score(model.Selected, test.data, measure)
		if err == nil && !vector.Finite(score) {
			err = errors.New("it is not defined for these rows")
		}
		if err != nil {
			a.note(fmt.Sprintf("there is no held-out %s: %s", describe.Measure(measure), flagWords.Explain(test.explain(err))))
			continue
		}
		h.Scores[measure] = score
	}
	return h
}
