package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/model/baseline"
	"github.com/riata-solver/riata/internal/model/family"
)

// A Regression is a path of regression models, with names for its inputs and
// outputs. Only Model and Encoding are required, and its methods need them: see
// [File.Validate].
type Regression struct {
	// Model holds the path. With no Rule and several solutions, none is chosen.
	Model *riata.Model `json:"model"`
	// Encoding turns a data file into the path's columns. For a model fitted on
	// a matrix in memory, make it with [dataset.NumericEncoding].
	Encoding *dataset.Encoding `json:"encoding"`
	// Targets names the responses, or for Cox any start, the time and the status.
	Targets []string `json:"targets,omitempty"`
	// Classes labels the classes 0, 1, 2 and so on. The last one is the positive
	// class of the binomial family, and the Cox status that means an event.
	Classes []string `json:"classes,omitempty"`

	// References choose levels for summaries and reports to show ratios against.
	References []Reference `json:"references,omitempty"`

	Test   *Test   `json:"test,omitempty"`
	Sample *Sample `json:"sample,omitempty"`
}

// A Test holds the chosen solution's scores on data that it was not fitted to.
type Test struct {
	Name   string                    `json:"name"`
	Rows   int                       `json:"rows"`
	Scores map[riata.Measure]float64 `json:"scores"`
}

// Features names the path's columns.
func (r *Regression) Features() []string { return features.Names(r.Encoding.Features()) }

// Class returns the label of class k, or its number if it has none.
func (r *Regression) Class(k int) string {
	if k >= 0 && k < len(r.Classes) {
		return r.Classes[k]
	}
	return strconv.Itoa(k)
}

// Outputs names the path's outputs: the classes of the multinomial family, and
// otherwise the responses.
func (r *Regression) Outputs() []string {
	names := make([]string, r.Model.Path.Outputs)
	for k := range names {
		switch {
		case targetOf(r.Model.Path) == family.Classes:
			names[k] = r.Class(k)
		case k < len(r.Targets):
			names[k] = r.Targets[k]
		case len(names) == 1:
			names[k] = "y"
		default:
			names[k] = "y" + strconv.Itoa(k+1)
		}
	}
	return names
}

func (r *Regression) validate() error {
	if r.Model == nil || r.Model.Path == nil {
		return errors.New("the path is missing")
	}
	if err := r.Model.Validate(); err != nil {
		return err
	}
	if err := r.Encoding.Validate(); err != nil {
		return err
	}
	path := r.Model.Path
	if columns := len(r.Encoding.Features()); columns != path.Features {
		return fmt.Errorf("the encoding gives %d columns, but the path has %d", columns, path.Features)
	}
	if r.Encoding.Offset != nil && !path.UsesOffset {
		return errors.New("the encoding has an offset, but the path was fitted without one")
	}
	if err := cmp.Or(r.validateNames(), validateReferences(r.References, r.Encoding)); err != nil {
		return err
	}
	return r.Sample.validate(path)
}

func (r *Regression) validateNames() error {
	path, classes := r.Model.Path, 0
	targets := responses(path)
	switch targetOf(path) {
	case family.TwoClasses:
		classes = 2
	case family.Classes:
		classes = path.Outputs
	case family.Survival:
		targets, classes = min(max(2, len(r.Targets)), 3), len(r.Classes)
	}
	switch {
	case len(r.Targets) > 0 && len(r.Targets) != targets:
		return fmt.Errorf("there are %d target names for %d targets", len(r.Targets), targets)
	case len(r.Classes) > 0 && len(r.Classes) != classes:
		return fmt.Errorf("there are %d labels for %d classes", len(r.Classes), classes)
	}
	return nil
}

// limitsRiskSets reports whether the model has strata or start times. Whoever deletes the
// baseline hazard from a file leaves a sign of them in the names.
func (r *Regression) limitsRiskSets() bool {
	if r == nil || r.Model == nil || r.Model.Path == nil || targetOf(r.Model.Path) != family.Survival {
		return false
	}
	hazards := (*baseline.Hazards)(r.Model.Path.Baseline)
	return hazards.UsesStart() || hazards.Strata() != nil || len(r.Targets) == 3 || r.Encoding != nil && r.Encoding.Strata != nil
}

// targetOf returns the kind of a path's response, or none if its family is unknown.
func targetOf(path *riata.Path) family.Target {
	if f := family.Find(path.Family); f != nil {
		return f.Traits().Target
	}
	return ""
}

// responses is the number of observed values in each row.
func responses(path *riata.Path) int {
	if targetOf(path) == family.Classes {
		return 1
	}
	return path.Outputs
}

// withEmptyLists returns a copy whose empty solutions encode as [] rather than null.
func (r Regression) withEmptyLists() *Regression {
	model, path := *r.Model, *r.Model.Path
	r.Model, model.Path, path.Solutions = &model, &path, slices.Clone(path.Solutions)
	for k := range path.Solutions {
		if s := &path.Solutions[k]; len(s.Index) == 0 {
			s.Index, s.Value = []int{}, []float64{}
		}
	}
	return &r
}
