package dataset

import (
	"cmp"
	"context"
	"fmt"
)

// Read reads a file of predictors and a target. Rows without a target are left
// out. Text columns become dummies, except for dates and identifiers, which are
// left out. A text target gives a [*LabelsError] unless o.Labels is set, and a
// matrix that would not fit in memory a [*TooLargeError].
//
// A .bed file goes to [ReadGenotypes]. A .npy file of float32 or float64 that has 256 MiB
// or more, all predictors with no gaps, is mapped into memory, and must not change while X is in use.
func Read(ctx context.Context, path string, o Options) (*Data, error) {
	if IsGenotypes(path) {
		return ReadGenotypes(ctx, []string{path}, o)
	}
	s, err := o.check()
	if err = cmp.Or(err, o.checkNoGenotypes()); err != nil {
		return nil, err
	}
	return s.read(ctx, path, missingImpute, (*reader).planFit)
}

func (r *reader) planFit() error {
	r.findsTotals = true
	if err := r.assignRoles(); err != nil {
		return err
	}
	return r.needTarget()
}

// ReadMatrix reads a file of numbers that has no target. A word is an error, and
// so is a missing value unless o.Missing says otherwise.
func ReadMatrix(ctx context.Context, path string, o Options) (*Data, error) {
	o.Target, o.Response, o.Categorical, o.Numeric = nil, "", nil, nil
	s, err := o.check()
	if err != nil {
		return nil, err
	}
	return s.read(ctx, path, missingError, func(r *reader) error {
		r.file.Attached = nil // the labels of a libsvm file
		err := r.assignRoles()
		for _, c := range r.predictors {
			c.kind, c.coded = max(c.kind, numbers), false
		}
		return err
	})
}

// ReadVector reads one column or one row of numbers, as ReadMatrix would.
func ReadVector(ctx context.Context, path string, o Options) ([]float64, Summary, error) {
	d, err := ReadMatrix(ctx, path, o)
	if err != nil {
		return nil, Summary{}, err
	}
	rows, cols := d.X.Dims()
	if min(rows, cols) > 1 {
		return nil, Summary{}, inFile(path, fmt.Errorf("a vector is one column or one row, not %d rows of %d columns", rows, cols))
	}
	vector := make([]float64, rows*cols)
	for k := range vector {
		vector[k] = d.X.At(k%rows, k%cols)
	}
	return vector, d.Summary, nil
}

// read reads the columns to which plan gives a role.
func (s *settings) read(ctx context.Context, path, policy string, plan func(*reader) error) (*Data, error) {
	f, err := s.open(ctx, path)
	if err != nil {
		return nil, err
	}
	return s.readOpen(ctx, f, policy, plan)
}

// readOpen is read for a file that is open, and closes it.
func (s *settings) readOpen(ctx context.Context, f *file, policy string, plan func(*reader) error) (*Data, error) {
	defer f.close()
	if err := s.attachResponse(ctx, f); err != nil {
		return nil, err
	}
	d, err := s.readMapped(ctx, f, policy, plan)
	if d != nil || err != nil {
		return d, inFile(f.path, err)
	}
	err = attempt(shortcuts{plain: true, rowCount: f.even}, func(taken shortcuts) (err error) {
		r := newReader(s, f, policy)
		if err := plan(r); err != nil {
			return f.explain(err)
		}
		if err := r.learn(ctx, taken); err != nil {
			return err
		}
		d, err = r.load(ctx)
		return err
	})
	return d, inFile(f.path, err)
}
