package riata

import (
	"cmp"
	"math"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/baseline"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// A Baseline holds what a Cox path needs for [Risk] and [Path.Survival]: for each
// solution, the cumulative hazard of the mean training row in each stratum.
type Baseline baseline.Hazards

// MarshalJSON implements json.Marshaler.
func (b *Baseline) MarshalJSON() ([]byte, error) { return (*baseline.Hazards)(b).MarshalJSON() }

// UnmarshalJSON implements json.Unmarshaler.
func (b *Baseline) UnmarshalJSON(text []byte) error {
	return (*baseline.Hazards)(b).UnmarshalJSON(text)
}

// newBaseline returns nil for a family that has none.
func newBaseline(c *selection.Choice, data Data) *Baseline {
	f, proportional := c.Path.Plan.Family.(family.Proportional)
	if !proportional {
		return nil
	}
	favourites := []int{c.Selected}
	if c.CV != nil {
		favourites = append(favourites, c.CV.Min, c.CV.OneSE)
	} else if c.Rule == "" {
		favourites[0] = len(c.Path.Solutions) / 2
	}
	team := parallel.NewTeam(c.Path.Plan.Solving.Threads)
	defer team.Close()
	return (*Baseline)(baseline.Estimate(team, f, data.matrix(), data.response(), c.Path.Solutions, favourites))
}

// Survival returns the probabilities that the rows of x, under solution k of a Cox
// path, have no event up to and including each of the times, row by row. offset is as
// for [Path.Predict], and strata is nil unless the model was fitted with them.
//
// After a stratum's last event its curve stays level. On a path with more than 100,000
// event times and solutions multiplied, those that no rule chose are within 0.0004.
func (p *Path) Survival(k int, x *design.Matrix, offset []float64, strata []string, times []float64) (_ []float64, err error) {
	defer recoverAsError(&err)
	f, eta, err := p.checkedLink(k, x, offset)
	if err != nil {
		return nil, err
	}
	curve, err := p.curve(f, k)
	if err := cmp.Or(err, family.CheckOffset(offset, len(eta)), baseline.CheckTimes(times)); err != nil {
		return nil, err
	}
	strataOf, err := curve.Locate(strata, len(eta))
	if err != nil {
		return nil, err
	}
	values := make([]float64, 0, len(eta)*len(times))
	for i, link := range family.ByRow(eta, offset, 1) {
		for _, time := range times {
			values = append(values, curve.Survival(strataOf[i], link-curve.Link(), math.Inf(-1), time))
		}
	}
	return values, nil
}

func (p *Path) curve(f family.Family, k int) (baseline.Curve, error) {
	if _, proportional := f.(family.Proportional); !proportional {
		return baseline.Curve{}, message.BadOption(setting.Prediction, "the %s family has no hazard, and so no risk or survival", f.Traits().Name)
	}
	return (*baseline.Hazards)(p.Baseline).Curve(p.Solutions[k].Lambda)
}

// toRisks turns links into hazards relative to that of the mean training row.
func (p *Path) toRisks(f family.Family, k int, links []float64) error {
	curve, err := p.curve(f, k)
	if err == nil {
		kernel.Affine(links, links, curve.Link(), 1)
		kernel.Exp(links, links)
	}
	return err
}

// checkHazardRange refuses links whose hazards, relative to a row of zeros, float64 cannot hold in full.
func checkHazardRange(f family.Family, links []float64) error {
	const leastLog, greatestLog = -1022 * math.Ln2, 1024 * math.Ln2
	_, proportional := f.(family.Proportional)
	for i := 0; proportional && i < len(links); i++ {
		if links[i] < leastLog || links[i] >= greatestLog {
			return message.BadData(setting.X, i, -1, "the hazard relative to a row of zeros is exp(%.4g), which is out of range; %s gives it relative to the mean training row",
				links[i], setting.Prediction.To(Risk))
		}
	}
	return nil
}
