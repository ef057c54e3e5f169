package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/spline"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Derived term adds features that are worked out from other columns: a spline if it
// has Knots, and otherwise an interaction.
type Derived struct {
	// Columns indexes Encoding.Columns. A spline has one, of numbers. An interaction has
	// several, and a feature for each product of theirs, with the last varying fastest.
	Columns []int `json:"columns"`
	// Knots increase. Each but the first and last has a feature: the natural cubic spline
	// that is 1 there and 0 at the other knots.
	Knots []float64 `json:"knots,omitempty"`
}

// The most features of one term. A spline of more would follow noise.
const (
	maxKnots    = 50
	maxProducts = 1_000_000
)

// width is the number of features, or more than maxProducts.
func (d *Derived) width(e *Encoding) int {
	if d.Knots != nil {
		return len(d.Knots) - 2
	}
	width := 1
	for _, j := range d.Columns {
		width = min(width, maxProducts+1) * e.Columns[j].width()
	}
	return width
}

// derivedFeatures lists the features that follow those of the columns.
func (e *Encoding) derivedFeatures() (features []Feature) {
	for k, d := range e.Derived {
		first := d.Columns[0]
		names, group := e.Columns[first].featureNames(), len(e.Columns)+k
		if d.Knots != nil {
			names, group = knotNames(names[0], d.Knots[1:len(d.Knots)-1]), first
		}
		for _, j := range d.Columns[1:] {
			names = productNames(names, e.Columns[j].featureNames())
		}
		for _, name := range names {
			features = append(features, Feature{Name: name, Column: first, Group: group})
		}
	}
	return features
}

// GroupName returns the name of the column or the interaction that is a [Feature]'s Group.
func (e *Encoding) GroupName(group int) string {
	if group < len(e.Columns) {
		return e.Columns[group].Name
	}
	var names []string
	for _, j := range e.Derived[group-len(e.Columns)].Columns {
		names = append(names, e.Columns[j].Name)
	}
	return strings.Join(names, ":")
}

// knotNames gives the knots as few digits as tell them apart, but no fewer than 4.
func knotNames(column string, knots []float64) []string {
	names := make([]string, len(knots))
	for digits := 4; ; digits++ {
		for k, knot := range knots {
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(knot, 'g', digits, 64), 64)
			names[k] = column + "@" + strconv.FormatFloat(rounded, 'g', -1, 64)
		}
		if len(slices.Compact(slices.Clone(names))) == len(names) || digits == 17 {
			return names
		}
	}
}

func productNames(left, right []string) (names []string) {
	for _, a := range left {
		for _, b := range right {
			names = append(names, a+":"+b)
		}
	}
	return names
}

// validate checks a term of an encoding whose columns are valid.
func (d *Derived) validate(e *Encoding) error {
	if len(d.Columns) == 0 || slices.Min(d.Columns) < 0 || slices.Max(d.Columns) >= len(e.Columns) {
		return errors.New("refers to a column that is not there")
	}
	if d.Knots == nil {
		if len(d.Columns) < 2 || d.width(e) > maxProducts {
			return fmt.Errorf("must have at least two columns, and at most %d products", maxProducts)
		}
		return nil
	}
	switch knots := d.Knots; {
	case len(d.Columns) > 1 || e.Columns[d.Columns[0]].Levels != nil:
		return errors.New("needs one column of numbers, and not a category")
	case len(knots) < spline.MinKnots || len(knots) > maxKnots:
		return fmt.Errorf("needs from %d to %d knots, at distinct values of its column", spline.MinKnots, maxKnots)
	case !vector.Finite(knots...) || !slices.IsSorted(knots) || spline.Bump(knots, 1) == nil:
		return errors.New("has knots that do not increase, or are spaced too unevenly")
	}
	return nil
}
