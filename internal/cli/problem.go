package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime/debug"
	"time"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/response"
	"github.com/riata-solver/riata/modelfile"
)

// A problem is a data file in the form that the library takes.
type problem struct {
	path     string
	pheno    string // for genotypes, the file that has the other columns
	table    *dataset.Data
	data     riata.Data
	streamed *streamed // with --stream, in place of the rows
	classes  []string  // as in modelfile.Regression
	elapsed  time.Duration
}

// read calls one of the dataset package's readers under a progress bar.
func read[T any](a *app, path string, options dataset.Options, reader func(dataset.Options) (T, error)) (T, error) {
	const steps = 1000
	bar := a.progress("Reading " + filepath.Base(displayName(path)))
	defer bar.clear()
	options.Progress = func(done float64) { bar.update(int(done*steps), steps) }
	return reader(options)
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func nameFiles(paths []string) string {
	if len(paths) == 1 {
		return paths[0]
	}
	return displayName(paths[0]) + " and " + describe.Count(len(paths)-1, "other file")
}

// readProblem reads the predictors and the response, and prints the reader's notes.
// Only genotypes come in several files.
func (a *app) readProblem(ctx context.Context, paths []string, flags dataFlags) (*problem, error) {
	if err := flags.check(); err != nil {
		return nil, err
	}
	start, path := time.Now(), paths[0]
	flags.Labels, flags.CaseControl = response.Reading(flags.target(), flags.Trials)
	table, err := read(a, path, flags.Options, func(o dataset.Options) (*dataset.Data, error) {
		if len(paths) > 1 {
			return dataset.ReadGenotypes(ctx, paths, o)
		}
		return dataset.Read(ctx, path, o)
	})
	if err != nil {
		return nil, suggestFamily(err, flags)
	}
	if table.X.Stored() > 1<<24 { // the fit's memory should not come on top of the reader's
		debug.FreeOSMemory()
	}
	a.note(table.Notes...)
	if flags.names != "" {
		if err := nameColumns(table, flags.names); err != nil {
			return nil, err
		}
	}
	p := &problem{path: nameFiles(paths), table: table, pheno: flags.Pheno}
	if p.classes, err = response.Classes(table, family.TraitsOf(flags.family), flags.positive); err != nil {
		return nil, p.explain(err)
	}
	if flags.family == "" {
		a.note(familyHint(table.Targets)...)
	}
	if flags.target() == family.Survival {
		a.note(startHint(table)...)
	}
	if err = p.setData(flags.target()); err == nil {
		err = p.weighClasses(flags.classWeights)
	}
	p.elapsed = time.Since(start)
	return p, err
}

// suggestFamily adds the family that a text target needs to the reader's error.
func suggestFamily(err error, flags dataFlags) error {
	text, ok := errors.AsType[*dataset.LabelsError](err)
	switch {
	case !ok || flags.Labels || flags.Trials != "":
		return err
	case (len(flags.Target) == 2 || len(flags.Target) == 3) && len(text.Labels) <= 2:
		return fmt.Errorf("%w; for a time and a status, use --family cox", err)
	case len(text.Labels) <= 2:
		return fmt.Errorf("%w; to classify, use --family binomial", err)
	}
	return fmt.Errorf("%w; to classify, use --family multinomial", err)
}

// familyHint points out numeric targets that look like those of another family.
func familyHint(targets []dataset.Target) []string {
	last := targets[len(targets)-1]
	if len(targets) > 3 || len(last.Values) <= 2 || !isBinary(last.Values) {
		return nil
	}
	if len(targets) > 1 {
		return []string{fmt.Sprintf("%q has only two values; if it is a survival status, use --family cox", last.Name)}
	}
	return []string{fmt.Sprintf("%q has only two values; for logistic regression, use --family binomial", last.Name)}
}

// startHint points out a predictor whose name is that of a start time.
func startHint(t *dataset.Data) []string {
	for _, c := range t.Encoding.Columns {
		if len(t.Targets) == 2 && c.Levels == nil && response.FindLabel([]string{"start", "tstart", "start_time", "entry"}, c.Name) >= 0 {
			return []string{fmt.Sprintf("%q is a predictor; if rows begin at that time, give --target %s,%s,%s", c.Name, c.Name, t.Targets[0].Name, t.Targets[1].Name)}
		}
	}
	return nil
}

func isBinary(values []float64) bool {
	seen := map[float64]bool{}
	for _, v := range values {
		if seen[v] = true; len(seen) > 2 {
			return false
		}
	}
	return len(seen) == 2
}

// setData fills in the library's view of the table, coding labels by p.classes.
func (p *problem) setData(kind family.Target) (err error) {
	p.data, err = response.Data(p.table, kind, p.classes)
	return p.explain(err)
}

// file starts the model file for a model of this problem.
func (p *problem) file(model *riata.Model) *modelfile.File {
	t := p.table
	r := &modelfile.Regression{Model: model, Encoding: t.Encoding, Classes: p.classes}
	for _, target := range t.Targets {
		r.Targets = append(r.Targets, target.Name)
	}
	source := modelfile.Source{Name: displayName(p.path), Format: t.Format, Rows: t.Rows, LeftOut: t.LeftOut}
	return &modelfile.File{Source: source, Notes: t.Notes, Regression: r}
}
