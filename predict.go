package riata

import (
	"cmp"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Prediction names the scale of a prediction.
type Prediction string

// The scales of prediction.
const (
	Response Prediction = "response" // the mean: a value, probability, rate or relative hazard
	Link     Prediction = "link"     // the linear predictor
	Class    Prediction = "class"    // the number of the most probable class
	Risk     Prediction = "risk"     // for Cox, the hazard relative to the mean training row
)

// Predict returns the selected solution's Response for the rows of x. A model
// that was fitted with an offset needs [Path.Predict].
func (m *Model) Predict(x *design.Matrix) ([]float64, error) {
	return m.Path.Predict(m.Selected, x, nil, Response)
}

// Predict applies solution k to the rows of x. The result has Outputs values for
// each row, row by row, or one for Class. offset may be nil, unless the path
// UsesOffset.
func (p *Path) Predict(k int, x *design.Matrix, offset []float64, kind Prediction) (_ []float64, err error) {
	defer recoverAsError(&err)
	kind = cmp.Or(kind, Response)
	if err := option.OneOf(setting.Prediction, kind, Response, Link, Class, Risk); err != nil {
		return nil, err
	}
	f, eta, err := p.checkedLink(k, x, offset)
	if err != nil {
		return nil, err
	}
	if traits := f.Traits(); kind == Class && !traits.Target.Classifies() {
		return nil, message.BadOption(setting.Prediction, "the %s family has no classes", traits.Name)
	}
	if err := family.CheckOffset(offset, len(eta)/p.Outputs); err != nil {
		return nil, err
	}
	values := family.ByRow(eta, offset, p.Outputs)
	switch kind {
	case Class:
		return family.Classify(values, p.Outputs), nil
	case Response:
		err = checkHazardRange(f, values)
		f.InverseLink(values, p.Outputs)
	case Risk:
		err = p.toRisks(f, k, values)
	}
	if err != nil {
		return nil, err
	}
	if at := vector.FirstNotFinite(values); at >= 0 {
		return nil, message.BadData(setting.X, at/p.Outputs, -1, "the prediction overflows; its link may still be finite")
	}
	return values, nil
}

// Score measures solution k on data, such as a held-out set. An empty measure is
// the family's default for cross-validation. Errors are summed over the
// responses, or over the classes' probabilities.
func (p *Path) Score(k int, data Data, measure Measure) (_ float64, err error) {
	defer recoverAsError(&err)
	f, eta, err := p.checkedLink(k, data.X, data.Offset)
	if err != nil {
		return 0, err
	}
	if !family.Settled(f) {
		return 0, errUnsettled(p.Family)
	}
	outputs, err := data.check(f)
	if err != nil {
		return 0, err
	}
	traits := f.Traits()
	if outputs > p.Outputs || outputs < p.Outputs && !traits.Target.Classifies() {
		return 0, message.BadData(setting.Y, -1, -1, "there are %d responses or classes, and the model has %d", outputs, p.Outputs)
	}
	m := cmp.Or(family.Measure(measure), traits.Measures[0])
	if err := option.OneOf(setting.Measure, m, traits.Scores()...); err != nil {
		return 0, err
	}
	score, err := family.NewScorer(f, data.response(), p.Outputs, m)
	if err != nil {
		return 0, err
	}
	return score(eta), nil
}

// checkedLink returns the family, and the stacked linear predictor of solution k without an offset.
func (p *Path) checkedLink(k int, x *design.Matrix, offset []float64) (family.Family, []float64, error) {
	if err := p.checkSolution(k); err != nil {
		return nil, nil, err
	}
	f, err := p.family()
	switch {
	case err != nil:
		return nil, nil, err
	case x == nil:
		return nil, nil, errNoMatrix()
	case p.UsesOffset && offset == nil:
		return nil, nil, message.BadData(setting.Offset, -1, -1, "the model was fitted with an offset, so it needs one here; give zeros to leave it out")
	}
	rows, cols := x.Dims()
	if cols != p.Features {
		return nil, nil, message.BadData(setting.X, -1, -1, "there are %d columns, and the model has %d", cols, p.Features)
	}
	eta := linear.Solution(p.Solutions[k]).Link(nil, (*matrix.Matrix)(x))
	if at := vector.FirstNotFinite(eta); at >= 0 {
		fault := linear.BlameX((*matrix.Matrix)(x).CheckRow(at%rows, p.Solutions[k].Index))
		return nil, nil, cmp.Or(fault, message.BadData(setting.X, at%rows, -1, "the prediction overflows"))
	}
	return f, eta, nil
}
