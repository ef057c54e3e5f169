package dataset

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// ReadColumns is [Read] for columns in memory, which need have no target. They are
// judged as those of a Parquet file are. Rows are numbered from 0.
func ReadColumns(ctx context.Context, columns []Series, o Options) (*Data, error) {
	s, f, err := o.openColumns(columns)
	if err != nil {
		return nil, err
	}
	d, err := s.readOpen(ctx, f, missingImpute, func(r *reader) error { return r.planColumns(columns) })
	if err != nil {
		return nil, err
	}
	d.Encoding.keepGivenNames(columns)
	return d, nil
}

func (o Options) openColumns(columns []Series) (*settings, *file, error) {
	s, err := o.check()
	if err != nil {
		return nil, nil, err
	}
	t, err := new(Encoding).tableOf(slices.Clone(columns))
	if err != nil {
		return nil, nil, err
	}
	for j, column := range columns {
		if column.Labels != nil {
			t.SetTrait(j, table.Strings)
		}
	}
	return s, &file{Table: t, path: "the table", close: func() {}}, nil
}

func (r *reader) planColumns(columns []Series) error {
	for j, column := range columns {
		if column.Categorical {
			r.columns[j].kind = category
		}
	}
	return r.assignRoles()
}

func (e *Encoding) keepGivenNames(columns []Series) {
	for k, c := range e.Columns {
		if given := columns[c.Position-1].Name; !e.Unnamed && given != c.Name {
			e.Columns[k].Given = &given
		}
	}
}

// MatrixEncoding is the [NumericEncoding] of x with the medians of its columns, so
// that a missing value in later data is filled in.
func MatrixEncoding(names []string, x *design.Matrix, threads int) *Encoding {
	rows, cols := x.Dims()
	e := NumericEncoding(names, cols)
	e.Missing = ""
	team := parallel.NewTeam(threads)
	defer team.Close()
	scratch := make([][]float64, team.Size())
	team.For(min(cols, len(e.Columns)), func(worker, j int) {
		if scratch[worker] == nil {
			scratch[worker] = make([]float64, 2*rows)
		}
		values := scratch[worker][:rows]
		(*matrix.Matrix)(x).ReadColumn(j, values)
		e.Columns[j].Median = median.Of(values, scratch[worker][rows:])
	})
	return e
}
