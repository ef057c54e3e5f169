package dataset

import "context"

// ReadVariables is [Read] for a file that has no target: every column in use is a
// predictor. The labels of a libsvm file are left out.
func ReadVariables(ctx context.Context, path string, o Options) (*Data, error) {
	o.Target, o.Response = nil, ""
	s, err := o.check()
	if err != nil {
		return nil, err
	}
	return s.read(ctx, path, missingImpute, func(r *reader) error {
		r.findsTotals, r.file.Attached = true, nil
		return r.assignRoles()
	})
}
