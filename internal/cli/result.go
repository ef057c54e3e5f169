package cli

import (
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// A result is what fit and path print under --json.
type result struct {
	Family        riata.Family      `json:"family"`
	Penalty       riata.Penalty     `json:"penalty"`
	Alpha         *float64          `json:"alpha,omitempty"`
	Gamma         float64           `json:"gamma,omitempty"`
	Relax         float64           `json:"relax,omitempty"`
	Bound         *float64          `json:"bound,omitempty"`
	Ties          riata.Ties        `json:"ties,omitempty"`
	Power         float64           `json:"power,omitempty"`
	Theta         float64           `json:"theta,omitempty"`
	Delta         float64           `json:"delta,omitempty"`
	Quantile      float64           `json:"quantile,omitempty"`
	NoIntercept   bool              `json:"no_intercept,omitempty"`
	NoStandardize bool              `json:"no_standardize,omitempty"`
	Screen        int               `json:"screen,omitempty"`
	Scaling       riata.Scaling     `json:"scaling"`
	Solver        riata.Solver      `json:"solver"`
	Certificate   riata.Certificate `json:"certificate"`
	Tolerance     float64           `json:"tolerance"`
	Converged     bool              `json:"converged"`

	Rows     int      `json:"rows"`
	Targets  []string `json:"targets"`
	Classes  []string `json:"classes,omitempty"`
	Positive string   `json:"positive,omitempty"`
	Features []string `json:"features"`

	Path      []pathPoint         `json:"path"`
	Rule      riata.Rule          `json:"rule,omitempty"`
	CV        *cvResult           `json:"cv,omitempty"`
	Criterion []float64           `json:"criterion,omitempty"`
	Nested    *riata.NestedScore  `json:"nested,omitempty"`
	Selected  *int                `json:"selected,omitempty"`
	Contrasts []describe.Contrast `json:"contrasts,omitempty"`
	Test      *modelfile.Test     `json:"test,omitempty"`
	Notes     []string            `json:"notes"`
	Seconds   seconds             `json:"seconds"`
	Traffic   *traffic            `json:"traffic,omitempty"`
}

// traffic is the solver's reading of a mapped file or a spool.
type traffic struct {
	Passes int64 `json:"passes"`
	Bytes  int64 `json:"bytes"`
}

func (p *problem) traffic() *traffic {
	if s := p.streamed; s != nil && s.passes > 0 {
		return &traffic{int64(s.passes), int64(s.passes) * s.spool.Size()}
	}
	if p.data.X == nil {
		return nil
	}
	passes, bytes, mapped := (*matrix.Matrix)(p.data.X).Traffic()
	if !mapped {
		return nil
	}
	return &traffic{passes, bytes}
}

// A pathPoint is a solution. With several outputs, Intercept and each item of
// Value are lists over the outputs.
type pathPoint struct {
	Lambda     float64   `json:"lambda"`
	Intercept  any       `json:"intercept"`
	Index      []int     `json:"index"`
	Value      any       `json:"value"`
	Shrinkage  []float64 `json:"shrinkage,omitempty"`
	Objective  float64   `json:"objective"`
	Explained  float64   `json:"explained"`
	Gap        float64   `json:"gap"`
	Converged  bool      `json:"converged"`
	Iterations int       `json:"iterations"`
}

type cvResult struct {
	*riata.CrossValidation
	LambdaMin   float64 `json:"lambda_min"`
	LambdaOneSE float64 `json:"lambda_1se"`
}

type seconds struct {
	Read  float64 `json:"read"`
	Solve float64 `json:"solve"`
}

func newResult(file *modelfile.File, timing seconds, selects bool) result {
	r := file.Regression
	model, path := r.Model, r.Model.Path
	out := result{
		Family: path.Family, Penalty: path.Penalty, Alpha: path.Alpha, Gamma: path.Gamma, Relax: path.Relax, Bound: path.Bound,
		Power: path.Power, Theta: path.Theta, Delta: path.Delta, Quantile: path.Quantile,
		Ties: path.Ties, NoIntercept: path.NoIntercept, NoStandardize: path.NoStandardize, Screen: path.Screen,
		Scaling: path.Scaling, Solver: path.Solver, Certificate: path.Certificate, Tolerance: path.Tolerance, Converged: model.Converged(),
		Rows: file.Source.Rows, Targets: list(r.Targets), Classes: r.Classes, Features: r.Features(),
		Rule: model.Rule, Criterion: model.Criterion, Nested: model.Nested, Contrasts: describe.Contrasts(r), Test: r.Test,
		Notes: list(slices.Concat(file.Notes, path.Notes)), Seconds: timing,
	}
	for k := range path.Solutions {
		out.Path = append(out.Path, newPathPoint(path, k))
	}
	if family.TraitsOf(path.Family).Target.HasPositive() && len(r.Classes) > 0 {
		out.Positive = r.Classes[len(r.Classes)-1]
	}
	if selects {
		out.Selected = &model.Selected
	}
	if cv := model.CV; cv != nil {
		out.CV = &cvResult{cv, path.Solutions[cv.Min].Lambda, path.Solutions[cv.OneSE].Lambda}
	}
	return out
}

func newPathPoint(path *riata.Path, k int) pathPoint {
	s := path.Solutions[k]
	point := pathPoint{
		Lambda: s.Lambda, Intercept: s.Intercept[0], Index: list(s.Index), Value: list(s.Value), Shrinkage: s.Shrinkage,
		Objective: s.Objective, Explained: describe.Explained(path, k), Gap: s.Gap, Converged: s.Converged, Iterations: s.Iterations,
	}
	if path.Outputs > 1 {
		point.Intercept, point.Value = s.Intercept, list(slices.Collect(slices.Chunk(s.Value, path.Outputs)))
	}
	return point
}
