package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/spline"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/setting"
)

const defaultKnots = 5

// planDerived adds the terms that the options ask for to e. x holds its columns' features, which only splines need.
func (r *reader) planDerived(e *Encoding, x *matrix.Matrix) error {
	index, first := r.file.index(), e.firstFeatures()
	add := func(option setting.Setting, item string, names []string, complete func(*Derived)) error {
		var d Derived
		for _, name := range names {
			at, err := index.resolve(option, name)
			if err != nil {
				return err
			}
			j := slices.IndexFunc(e.Columns, func(c Column) bool { return c.Position == r.columns[at].Position })
			if j < 0 {
				return table.Usage("%s: %q is not a predictor", option, name)
			}
			if slices.Contains(d.Columns, j) {
				return table.Usage("%s: %q has a column twice; %s lets its effect bend", option, item, setting.Splines)
			}
			d.Columns = append(d.Columns, j)
		}
		complete(&d)
		if err := d.validate(e); err != nil {
			return table.Usage("%s: %q %v", option, item, err)
		}
		if !slices.ContainsFunc(e.Derived, d.sameColumns) {
			e.Derived = append(e.Derived, d)
		}
		return nil
	}
	var err error
	for _, name := range r.Splines {
		err = cmp.Or(err, add(setting.Splines, name, []string{name}, func(d *Derived) {
			values := make([]float64, r.rows)
			x.ReadColumn(first[d.Columns[0]], values)
			d.Knots = spline.Knots(values, cmp.Or(r.Knots, defaultKnots))
		}))
	}
	for _, item := range r.Interactions {
		err = cmp.Or(err, add(setting.Interactions, item, strings.Split(item, ":"), func(*Derived) {}))
	}
	return err
}

func (d *Derived) sameColumns(other Derived) bool {
	return slices.Equal(slices.Sorted(slices.Values(d.Columns)), slices.Sorted(slices.Values(other.Columns)))
}

func (o *Options) checkKnots() error {
	switch {
	case o.Knots != 0 && len(o.Splines) == 0:
		return table.Usage("%s needs %s", setting.Knots, setting.Splines)
	case o.Knots != 0 && (o.Knots < spline.MinKnots || o.Knots > maxKnots):
		return table.Usage("%s takes %d to %d, not %d", setting.Knots, spline.MinKnots, maxKnots, o.Knots)
	}
	return nil
}

// firstFeatures returns the index of each column's first feature, and then the number of them all.
func (e *Encoding) firstFeatures() []int {
	first := make([]int, len(e.Columns)+1)
	for j := range e.Columns {
		first[j+1] = first[j] + e.Columns[j].width()
	}
	return first
}

// derive adds the features of e's derived terms to d.X, which holds those of its columns.
func (r *reader) derive(e *Encoding, d *Data) error {
	if len(e.Derived) == 0 {
		return nil
	}
	x, first := (*matrix.Matrix)(d.X), e.firstFeatures()
	var added triplets
	for _, term := range e.Derived {
		if term.Knots != nil {
			added.addSpline(x, first[term.Columns[0]], term.Knots)
		} else {
			added.addProducts(x, first, term.Columns)
		}
	}
	rows, columns := x.Dims()
	if k := vector.FirstNotFinite(added.values); k >= 0 {
		return fmt.Errorf("line %d: %s overflows; rescale its columns", d.Lines[added.rows[k]], table.Quote(e.derivedFeatures()[added.columns[k]].Name))
	}
	// The products of categories are nearly all 0.
	denseBytes, sparseBytes := 8*float64(rows)*float64(columns+added.width), 12*float64(x.Stored()+len(added.values))
	sparse, bytes := x.Sparse() || sparseBytes < denseBytes/2, denseBytes
	if sparse {
		bytes = sparseBytes
	}
	if err := r.reserve(rows, columns+added.width, bytes); err != nil {
		return err
	}
	extra, err := matrix.NewTriplets(rows, added.width, added.rows, added.columns, added.values)
	if err == nil {
		x, err = x.Beside(extra, sparse)
	}
	d.X = (*design.Matrix)(x)
	return err
}

// triplets holds the cells of width features.
type triplets struct {
	rows, columns []int32
	values        []float64
	width         int
}

// put sets a cell of a feature that width does not count yet.
func (t *triplets) put(row, feature int, value float64) {
	if value != 0 {
		t.rows, t.columns, t.values = append(t.rows, int32(row)), append(t.columns, int32(t.width+feature)), append(t.values, value)
	}
}

func (t *triplets) addSpline(x *matrix.Matrix, feature int, knots []float64) {
	rows, _ := x.Dims()
	values := make([]float64, rows)
	x.ReadColumn(feature, values)
	for k := 1; k < len(knots)-1; k++ {
		bump := spline.Bump(knots, k)
		for i, v := range values {
			t.put(i, 0, bump(v))
		}
		t.width++
	}
}

// addProducts uses that at most one feature of a column is not 0 in any row.
func (t *triplets) addProducts(x *matrix.Matrix, first, columns []int) {
	rows, _ := x.Dims()
	place, product, factors, width := make([]int, rows), slices.Repeat([]float64{1}, rows), make([]int, rows), 1
	for _, j := range columns {
		features := first[j+1] - first[j]
		for k := range features {
			x.EachNonZero(first[j]+k, func(i int, v float64) {
				place[i], product[i], factors[i] = place[i]*features+k, product[i]*v, factors[i]+1
			})
		}
		width *= features
	}
	for i, count := range factors {
		if count == len(columns) {
			t.put(i, place[i], product[i])
		}
	}
	t.width += width
}
