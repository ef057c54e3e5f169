package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// An Encoding records how a file's columns became features, so that another
// file can be read the same way. It is meant to be stored as JSON.
type Encoding struct {
	Columns []Column `json:"columns"` // the predictors, in the order of their features
	Targets []Column `json:"targets,omitempty"`
	Weights *Column  `json:"weights,omitempty"`
	Offset  *Column  `json:"offset,omitempty"`
	Strata  *Column  `json:"strata,omitempty"`
	Trials  *Column  `json:"trials,omitempty"`
	// Exposure is set if the offset is the log of its column.
	Exposure bool `json:"exposure,omitempty"`

	Missing   string `json:"missing,omitempty"`    // the policy: impute if empty, drop or error
	Decimal   string `json:"decimal,omitempty"`    // the decimal mark, if the file showed one
	Width     int    `json:"width,omitempty"`      // the number of columns in the file
	Unnamed   bool   `json:"unnamed,omitempty"`    // the file had no column names
	IndexBase *int   `json:"index_base,omitempty"` // the first feature index of a libsvm file

	MissingMarks []string `json:"missing_marks,omitempty"` // as in Options

	Derived []Derived `json:"derived,omitempty"` // splines and interactions, whose features come last

	// Genome is set if the last of the Columns are variants.
	Genome *Genome `json:"genome,omitempty"`
}

// A Column is a column of the file that an Encoding was made from.
type Column struct {
	Name     string  `json:"name"`
	Position int     `json:"position,omitempty"` // 1-based; 0 if it was not among the file's columns
	Median   float64 `json:"median,omitempty"`   // what replaces a missing number

	// Given is the name that a column had in memory, if Name is a tidied form of it.
	Given *string `json:"given,omitempty"`

	// Levels are a category's values, with "" for missing; nil for numbers. Each
	// has a dummy, except that the first of exactly two has none.
	Levels []string `json:"levels,omitempty"`

	// Variant is set for a column of genotypes. Its Median is then the mean number of copies.
	Variant *Variant `json:"variant,omitempty"`
}

// NumericEncoding returns the encoding of numeric predictors with the given
// names, or, if names is nil, of that many unnamed ones, which are matched by
// position. It knows no medians, so a missing value is an error.
func NumericEncoding(names []string, columns int) *Encoding {
	e := &Encoding{Missing: missingError, Unnamed: names == nil}
	if e.Unnamed {
		names = table.Numbered(1, max(columns, 0))
	}
	e.Width = len(names)
	for j, name := range uniqueNames(names) {
		e.Columns = append(e.Columns, Column{Name: name, Position: j + 1})
		if name != names[j] {
			e.Columns[j].Given = new(names[j])
		}
	}
	return e
}

// Features lists the columns of the design matrix.
func (e *Encoding) Features() []Feature {
	features := make([]Feature, 0, len(e.Columns))
	for j := range e.Columns {
		for _, name := range e.Columns[j].featureNames() {
			features = append(features, Feature{Name: name, Column: j, Group: j})
		}
	}
	return append(features, e.derivedFeatures()...)
}

func (c *Column) featureNames() (names []string) {
	if c.Levels == nil {
		return []string{c.Name}
	}
	for _, level := range c.Levels[c.baseline():] {
		names = append(names, c.Name+"="+cmp.Or(level, "(missing)"))
	}
	return names
}

// baseline is the number of leading levels that have no dummy.
func (c *Column) baseline() int {
	if len(c.Levels) == 2 {
		return 1
	}
	return 0
}

// width is the number of features.
func (c *Column) width() int { return max(1, len(c.Levels)-c.baseline()) }

// Validate reports whether an Encoding, perhaps from a damaged file, can be used.
func (e *Encoding) Validate() error {
	switch {
	case e == nil:
		return errors.New("the encoding is missing")
	case !slices.Contains([]string{"", missingImpute, missingDrop, missingError}, e.Missing):
		return fmt.Errorf("the encoding has the unknown missing-value policy %q", e.Missing)
	case e.Decimal != "" && e.Decimal != "." && e.Decimal != ",":
		return fmt.Errorf("the encoding has the unknown decimal mark %q", e.Decimal)
	case e.IndexBase != nil && *e.IndexBase != 0 && *e.IndexBase != 1:
		return fmt.Errorf("the encoding's indices start at %d, not at 0 or 1", *e.IndexBase)
	case e.Weights != nil && e.Weights.Levels != nil, e.Offset != nil && e.Offset.Levels != nil, e.Trials != nil && e.Trials.Levels != nil:
		return errors.New("the encoding's weights, offset and trials must be numeric")
	case e.Strata != nil && e.Strata.Levels == nil:
		return errors.New("the encoding's strata have no levels")
	case e.Width < 0 || e.Width > table.MaxColumns:
		return fmt.Errorf("the encoding is of a file with %d columns", e.Width)
	}
	names, positions := map[string]bool{}, map[int]bool{}
	for _, c := range e.fileColumns() {
		if err := c.validate(e.Width); err != nil {
			return fmt.Errorf("the encoding's column %q %w", c.Name, err)
		}
		if c.Position > 0 && (names[c.Name] || positions[c.Position]) {
			return fmt.Errorf("the encoding's column %q repeats a name or a position", c.Name)
		}
		names[c.Name], positions[c.Position] = true, true
	}
	for k, d := range e.Derived {
		if err := d.validate(e); err != nil {
			return fmt.Errorf("the encoding's derived term %d %w", k, err)
		}
	}
	return e.validateGenome()
}

// fileColumns lists the predictors and then the columns with a role.
func (e *Encoding) fileColumns() []*Column {
	all := make([]*Column, 0, len(e.Columns)+len(e.Targets)+2)
	for _, columns := range [][]Column{e.Columns, e.Targets} {
		for j := range columns {
			all = append(all, &columns[j])
		}
	}
	return slices.DeleteFunc(append(all, e.Weights, e.Offset, e.Trials, e.Strata), func(c *Column) bool { return c == nil })
}

func (c *Column) validate(width int) error {
	switch {
	case c.Name == "":
		return errors.New("has no name")
	case c.Position < 0 || c.Position > width:
		return fmt.Errorf("is at position %d of %d", c.Position, width)
	case !vector.Finite(c.Median):
		return errors.New("has no finite median")
	case c.Levels != nil && len(c.Levels) == 0:
		return errors.New("has an empty list of levels")
	case len(c.Levels) > 1 && len(slices.Compact(slices.Sorted(slices.Values(c.Levels)))) < len(c.Levels):
		return errors.New("repeats a level")
	}
	return nil
}

// encoding returns what has been learned.
func (r *reader) encoding() *Encoding {
	if r.model != nil {
		return r.model
	}
	e := &Encoding{MissingMarks: slices.Clone(r.MissingMarks), Decimal: r.decimal, Width: len(r.file.Names), Unnamed: !r.file.Header, Columns: make([]Column, len(r.predictors))}
	if r.policy != missingImpute {
		e.Missing = r.policy
	}
	if r.file.Sparse != nil {
		e.IndexBase = r.file.Sparse.Base
	}
	for k, c := range r.predictors {
		e.Columns[k] = c.Column
	}
	if r.file.wide != nil {
		r.file.wide.widen(e)
	}
	for _, c := range r.targets {
		e.Targets = append(e.Targets, c.Column)
	}
	if c := r.withRole(weights); c != nil {
		e.Weights = new(c.Column)
	}
	if c := r.withRole(stratum); c != nil {
		e.Strata = new(c.Column)
	}
	if c := r.withRole(offset); c != nil {
		e.Offset = new(c.Column)
	}
	if c := r.withRole(exposure); c != nil {
		e.Offset, e.Exposure = new(c.Column), true
	}
	if c := r.withRole(trials); c != nil {
		e.Trials = new(c.Column)
	}
	return e
}
