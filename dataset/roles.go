package dataset

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/setting"
)

// assignRoles gives every column the role that the options ask for; the rest are predictors.
func (r *reader) assignRoles() error {
	index := r.file.index()
	if err := r.assignTargets(index); err != nil {
		return err
	}
	for _, use := range []struct {
		option setting.Setting
		name   string
		role   role
		kind   kind
	}{{setting.Weights, r.Weights, weights, numbers}, {setting.Offset, r.Offset, offset, numbers}, {setting.Exposure, r.Exposure, exposure, numbers},
		{setting.Trials, r.Trials, trials, numbers}, {setting.Strata, r.Strata, stratum, category}, {r.folds.option, r.folds.name, fold, category}} {
		if use.name == "" {
			continue
		}
		if j, err := index.resolve(use.option, use.name); err == nil && use.role == fold && r.columns[j].role == stratum {
			r.foldsByStratum = true
			continue
		}
		c, err := r.claim(index, 0, use.option, use.name, use.role)
		if err != nil {
			return err
		}
		c.kind = use.kind
	}
	return r.assignPredictors(index)
}

// assignPredictors makes a predictor of every column that is not in use, dropped or mere structure.
func (r *reader) assignPredictors(index *nameIndex) error {
	if err := cmp.Or(r.assignKind(index, setting.Categorical, r.Categorical, category), r.assignKind(index, setting.Numeric, r.Numeric, numbers)); err != nil {
		return err
	}
	dropped := make([]bool, len(r.file.Names))
	for _, name := range r.Drop {
		j, err := index.resolve(setting.Drop, name)
		if err != nil {
			return err
		}
		if dropped[j] = true; r.columns[j].role == target {
			return table.Usage("%s: %q is the target", setting.Drop, name)
		}
	}
	for j := range r.file.Names {
		switch c, trait := &r.columns[j], r.file.Traits[j]; {
		case c.role != ignored, dropped[j], c.kind == undecided && trait == table.Margin:
		case c.kind == undecided && trait == table.RowLabels:
			r.note("left out column %d, which labels the rows", j+1)
		default:
			c.role, r.predictors = predictor, append(r.predictors, c)
			c.coded = c.kind == undecided && trait == table.Categorical
		}
	}
	r.markStored()
	return nil
}

// assignKind settles the kind of the predictors that an option names.
func (r *reader) assignKind(index *nameIndex, option setting.Setting, names []string, kind kind) error {
	for _, name := range names {
		j, err := index.resolve(option, name)
		if err != nil {
			return err
		}
		switch c := &r.columns[j]; {
		case c.role == ignored && c.kind != undecided && c.kind != kind:
			return table.Usage("%q is given to both %s and %s", name, setting.Categorical, setting.Numeric)
		case c.role == ignored:
			c.kind = kind
		case c.kind != kind && (c.role != target || kind == category && !r.Labels):
			return table.Usage("%s: %q is not a predictor", option, name)
		}
	}
	return nil
}

// assignTargets takes the targets from the file of responses, the file's named
// columns or its labels.
func (r *reader) assignTargets(index *nameIndex) error {
	names, first, attached := r.Target, 0, r.file.Attached
	if attached != nil && (r.Response != "" || len(names) == 0 || slices.Equal(names, attached.Names)) {
		index, first = &nameIndex{names: attached.Names}, len(r.file.Names)
		if len(names) == 0 {
			names = attached.Names
		}
	} else if attached != nil {
		return table.Usage("%s: the target of a libsvm file is its label; give another with %s", setting.Target, setting.Response)
	}
	for _, name := range names {
		c, err := r.claim(index, first, setting.Target, name, target)
		if err != nil {
			return err
		}
		r.targets = append(r.targets, c)
	}
	return nil
}

// claim gives a role to a column of index, whose names start at column first.
func (r *reader) claim(index *nameIndex, first int, option setting.Setting, name string, role role) (*column, error) {
	j, err := index.resolve(option, name)
	if err != nil {
		return nil, err
	}
	c := &r.columns[first+j]
	if c.role != ignored {
		return nil, table.Usage("%s: column %q is already in use", option, c.Name)
	}
	c.role = role
	return c, nil
}

// needTarget fails if no target has been assigned.
func (r *reader) needTarget() error {
	switch {
	case len(r.targets) > 0:
		return nil
	case r.file.Header:
		return table.Usage("name the column to predict with %s; the columns are %s", setting.Target, table.List(r.file.Names))
	}
	return table.Usage("give the column to predict with %s, from 1 to %d, or a file of responses with %s", setting.Target, len(r.file.Names), setting.Response)
}

// markStored finds the predictors of a sparse file that can be used as they are.
func (r *reader) markStored() {
	unusable := func(v float64) bool { return !vector.Finite(v) || r.missing.Has(v) }
	for _, c := range r.predictors {
		if r.file.Sparse != nil && c.at >= 0 && c.kind != category && !r.missing.Has(0) {
			if _, values := r.file.Sparse.Column(c.at); !slices.ContainsFunc(values, unusable) {
				c.kind = stored
			}
		}
	}
}
