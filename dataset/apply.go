package dataset

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/suggest"
)

// Need says what a model needs from a file.
type Need struct {
	// Features marks the features in use; nil means all. A column with none in
	// use is not read and may be absent, and its features are zero.
	Features []bool

	// Target asks for the targets, and the weights if the file has them, as for
	// scoring. Rows without a target are then left out.
	Target bool

	// Strata asks for the strata, if the encoding has them. Target implies it.
	Strata bool
}

// Read reads a file into the features of e, with one row for each of the file's.
//
// Columns are matched by name and others are ignored; a file without names is
// matched by position. A missing number gets the stored median, and a level that
// is not in e sets none of its column's dummies. The offset is read if e has one.
// Of the options that name columns, only Target, Response and Weights apply, in
// place of those of e.
func (e *Encoding) Read(ctx context.Context, path string, o Options, need Need) (*Data, error) {
	if IsGenotypes(path) {
		return e.ReadGenotypes(ctx, []string{path}, o, need)
	}
	if err := cmp.Or(e.Validate(), o.checkNoGenotypes()); err != nil {
		return nil, err
	}
	return e.read(ctx, o, need, func(s *settings) (*file, error) { return s.open(ctx, path) })
}

func (e *Encoding) read(ctx context.Context, o Options, need Need, open func(*settings) (*file, error)) (*Data, error) {
	used, err := e.usedColumns(need.Features)
	if err != nil {
		return nil, err
	}
	if !need.Target {
		o.Target, o.Response, o.Weights = nil, "", ""
		if o.Missing == missingDrop {
			return nil, table.Usage("%s cannot be used here, since every row needs a result", setting.Missing.To("drop"))
		}
	}
	o.Labels = o.Labels || len(e.Targets) > 0 && e.Targets[len(e.Targets)-1].Levels != nil
	o.MissingMarks = slices.Concat(e.MissingMarks, o.MissingMarks)
	s, err := o.check()
	if err != nil {
		return nil, err
	}
	if s.format.IndexBase = e.IndexBase; !e.Unnamed {
		s.format.Expect = nil
		for _, c := range e.Columns {
			s.format.Expect = append(s.format.Expect, c.Name)
		}
	}
	policy := e.Missing
	if policy == missingDrop && !need.Target {
		policy = missingImpute
	}
	if !need.Target { // every row needs a result, and one with no values can have one if those are filled in
		s.format.Keep = format.Keep{Totals: true, Empty: s.policy(policy) == missingImpute && e.Offset == nil && !need.Strata}
	}
	f, err := open(s)
	if err != nil {
		return nil, err
	}
	return s.readOpen(ctx, f, policy, func(r *reader) error { return r.planFor(e, used, need) })
}

func (e *Encoding) usedColumns(features []bool) ([]bool, error) {
	used := make([]bool, len(e.Columns))
	at := 0
	for j := range e.Columns {
		end := at + e.Columns[j].width()
		used[j], at = features == nil || end <= len(features) && slices.Contains(features[at:end], true), end
	}
	for _, d := range e.Derived {
		end := at + d.width(e)
		for _, j := range d.Columns {
			used[j] = used[j] || end <= len(features) && slices.Contains(features[at:end], true)
		}
		at = end
	}
	if features != nil && len(features) != at {
		return nil, fmt.Errorf("the encoding has %d features, but the model has %d", at, len(features))
	}
	return used, nil
}

// planFor gives the file's columns the roles, kinds and levels that they had for a model.
func (r *reader) planFor(e *Encoding, used []bool, need Need) error {
	scoring := need.Target
	r.model, r.findsTotals = e, scoring
	index := &nameIndex{names: r.file.Names}
	locate, err := r.locator(index)
	if err != nil {
		return err
	}
	var absent []string
	take := func(spec *Column, role role, at int) *column {
		if at < 0 || at >= len(r.file.Names) || r.columns[at].role != ignored {
			absent = append(absent, spec.Name)
			return &column{at: -1}
		}
		c := &r.columns[at]
		c.adopt(spec, role)
		return c
	}
	for k := range e.Columns {
		spec := &e.Columns[k]
		if at := locate(spec, k); used[k] && (at < len(r.file.Names) || !r.openEnded()) {
			r.predictors = append(r.predictors, take(spec, predictor, at))
		} else {
			r.predictors = append(r.predictors, &column{Column: *spec, at: -1, role: predictor})
		}
	}
	if e.Offset != nil && e.Exposure {
		take(e.Offset, exposure, locate(e.Offset, -1))
	} else if e.Offset != nil {
		take(e.Offset, offset, locate(e.Offset, -1))
	}
	if e.Trials != nil && scoring {
		take(e.Trials, trials, locate(e.Trials, -1))
	}
	if e.Strata != nil && (scoring || need.Strata) {
		take(e.Strata, stratum, locate(e.Strata, -1))
	}
	if scoring && (r.file.Attached != nil || len(r.Target) > 0) {
		err = r.replaceTargets(index)
	} else if scoring {
		for k := range e.Targets {
			r.targets = append(r.targets, take(&e.Targets[k], target, locate(&e.Targets[k], -1)))
		}
	}
	if absent != nil {
		return r.absentError(absent)
	}
	if r.markStored(); err != nil || !scoring {
		return err
	}
	return cmp.Or(r.needTarget(), r.planWeights(index, locate))
}

func (c *column) adopt(spec *Column, role role) {
	c.role, c.kind, c.Median, c.hasMedian, c.Levels = role, numbers, spec.Median, true, spec.Levels
	if spec.Levels != nil {
		c.kind = category
	}
}

// openEnded reports whether columns beyond the file's last are zero, as in libsvm.
func (r *reader) openEnded() bool { return r.file.Sparse != nil && r.file.Sparse.Base != nil }

func (r *reader) replaceTargets(index *nameIndex) error {
	if err := r.assignTargets(index); err != nil {
		return err
	}
	if want := len(r.model.Targets); want > 0 && want != len(r.targets) {
		return table.Usage("%s: the model has %s, not %d", setting.Target, table.Count(want, "target"), len(r.targets))
	}
	for k := range r.model.Targets {
		r.targets[k].adopt(&r.model.Targets[k], target)
	}
	return nil
}

func (r *reader) planWeights(index *nameIndex, locate locator) error {
	if r.Weights != "" {
		c, err := r.claim(index, 0, setting.Weights, r.Weights, weights)
		if err == nil {
			c.kind = numbers
		}
		return err
	}
	if spec := r.model.Weights; spec != nil {
		if at := locate(spec, -1); at >= 0 && at < len(r.file.Names) && r.columns[at].role == ignored {
			r.columns[at].adopt(spec, weights)
		} else {
			r.note("there is no column %s, so the rows have equal weights", table.Quote(spec.Name))
		}
	}
	return nil
}

func (r *reader) absentError(absent []string) error {
	var unused []string
	for j, name := range r.file.Names {
		if r.columns[j].role == ignored && r.file.Header {
			unused = append(unused, name)
		}
	}
	return fmt.Errorf("the model needs %s, which the file does not have%s", table.List(absent), suggest.Hint(absent[0], unused))
}
