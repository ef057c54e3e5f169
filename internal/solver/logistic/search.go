package logistic

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// Settings state the problem: the weighted mean loss, plus Lambda times the
// elastic net whose L1 share is Alpha.
type Settings struct {
	Lambda      float64 `json:"lambda"`
	Alpha       float64 `json:"alpha"`
	Intercept   bool    `json:"intercept"`
	Standardize bool    `json:"standardize"`
	// Tolerance is the relative duality gap at which to stop.
	Tolerance float64 `json:"tolerance"`
	// MaxPasses limits the passes after the first, which measures the columns.
	MaxPasses int `json:"max_passes"`
}

// A Search is the state between passes. Set its Settings, and until it is Done
// give Step a pass at Trial. It survives a trip through JSON.
type Search struct {
	Settings
	Trial  Point `json:"trial"`
	Passes int   `json:"passes"`
	Done   bool  `json:"done"`

	// Weight, Deviations and NullLoss describe the rows, as a riata.Path does.
	Weight     float64   `json:"weight"`
	NullLoss   float64   `json:"null_loss"`
	Deviations []float64 `json:"deviations"`

	// Best is the last point accepted, and Loss, Objective and Gap are its own.
	Best      Point   `json:"best"`
	Loss      float64 `json:"loss"`
	Objective float64 `json:"objective"`
	Gap       float64 `json:"gap"`
	// Decrease is the fall in the objective that its linear model expects from Best to Trial.
	Decrease float64 `json:"decrease"`
}

const (
	// sufficientShare of the expected decrease must come true (Armijo's rule).
	sufficientShare = 1e-4
	// rounding is the relative change of the objective that means nothing.
	rounding = 1e-14
)

// Step takes the pass at Trial over all rows, and moves Trial or sets Done.
func (s *Search) Step(ctx context.Context, team *parallel.Team, pass *Pass) error {
	if s.Trial.B == nil {
		return s.start(pass)
	}
	if s.Passes++; s.Passes == 1 {
		s.NullLoss = pass.loss()
	}
	s.Done = s.Passes >= s.MaxPasses
	objective := pass.loss() + s.penalty(s.Trial.B)
	if s.Best.B != nil && !(objective <= s.Objective*(1+rounding)-sufficientShare*s.Decrease) {
		s.halve()
		return nil
	}
	gap := s.dualityGap(pass) / objective
	stalled := s.Best.B != nil && s.Decrease <= rounding*objective && gap > s.Gap/2
	s.Best, s.Loss, s.Objective, s.Gap = s.Trial, pass.loss(), objective, gap
	if s.Done = s.Done || stalled || gap <= s.Tolerance; s.Done {
		return nil
	}
	return s.newton(ctx, team, pass)
}

// start standardizes the columns, from a pass at the zero point. There every row
// has p = 1/2, so the working weights are in proportion to the weights.
func (s *Search) start(pass *Pass) error {
	features, m := pass.features(), pass.moments
	zeros, ones := -pass.gradient(0)[features], pass.gradient(1)[features]
	if !(zeros > 0 && ones > 0) {
		return errors.New("a fit needs two classes, and a row of positive weight in each")
	}
	s.Trial = Point{Mean: make([]float64, features), Scale: make([]float64, features), B: make([]float64, features)}
	if s.Intercept {
		s.Trial.Intercept = math.Log(ones / zeros)
		copy(s.Trial.Mean, m.Mean)
	}
	s.Weight, s.Deviations = pass.weight(), make([]float64, features)
	for j := range features {
		deviation := math.Hypot(math.Sqrt(m.Cross[j][j]/m.Weight), m.Mean[j]-s.Trial.Mean[j])
		s.Deviations[j] = deviation
		if deviation > 0 && s.Standardize {
			s.Trial.Scale[j] = 1 / deviation
		} else if deviation > 0 {
			s.Trial.Scale[j] = 1
		}
	}
	return nil
}

// halve moves Trial halfway back to Best.
func (s *Search) halve() {
	b := make([]float64, len(s.Trial.B))
	for j := range b {
		b[j] = (s.Best.B[j] + s.Trial.B[j]) / 2
	}
	s.Trial.B, s.Trial.Intercept, s.Decrease = b, (s.Best.Intercept+s.Trial.Intercept)/2, s.Decrease/2
}

// newton sets Trial to the minimizer of the penalty plus the loss's quadratic
// model at Best, which is a weighted Gaussian fit to the working response.
func (s *Search) newton(ctx context.Context, team *parallel.Team, pass *Pass) error {
	features, m := pass.features(), pass.moments
	compressed, y, err := m.Compress(ctx, team, 1, s.Intercept)
	if err != nil {
		return err
	}
	x, err := matrix.NewView(team, compressed, matrix.Standardization{})
	if err != nil {
		return err
	}
	problem := &engine.Problem{X: x, Loss: family.NewGaussian(y, 1, nil), Penalty: s.term().Penalty}
	solver, err := engine.New(ctx, problem, engine.Settings{Tolerance: rounding})
	if err != nil {
		return err
	}
	result, err := solver.Solve(ctx, s.Lambda*pass.weight()/m.Weight)
	if err != nil {
		return err
	}
	s.Trial.B = make([]float64, features)
	for i, j := range result.Columns {
		s.Trial.B[j] = result.Values[i]
	}
	if s.Intercept {
		s.Trial.Intercept = m.Mean[features] - kernel.Dot(s.Trial.B, m.Mean)
	}
	step := append(slices.Clone(s.Trial.B), s.Trial.Intercept-s.Best.Intercept)
	kernel.Axpy(-1, s.Best.B, step[:features])
	slope := (kernel.Dot(step, pass.gradient(0)) + kernel.Dot(step, pass.gradient(1))) / pass.weight()
	s.Decrease = max(0, slope+s.penalty(s.Best.B)-s.penalty(s.Trial.B))
	return nil
}

func (s *Search) term() *penalty.Term {
	return &penalty.Term{Penalty: penalty.ElasticNet{Alpha: s.Alpha}, Strength: s.Lambda,
		Lower: math.Inf(-1), Upper: math.Inf(1), Threshold: s.Lambda * s.Alpha}
}

func (s *Search) penalty(b []float64) (sum float64) {
	term := s.term()
	for j := range b {
		sum += term.Value(b[j : j+1])
	}
	return sum
}

// dualityGap bounds primal - dual at Trial, from the sums of its own pass.
//
// The dual point is the residual with each class shrunk by a factor k <= 1: one
// class so that the two cancel, as the intercept demands, and both so that no
// column's pull exceeds the threshold. A row's Fenchel-Young gap is convex in k, 0
// at k = 1 and its loss at k = 0, so it is at most (1 - k) times its loss.
func (s *Search) dualityGap(pass *Pass) float64 {
	features, term := pass.features(), s.term()
	totals := [2]float64{-pass.gradient(0)[features], pass.gradient(1)[features]}
	pulls, least := make([]float64, features), 1.0
	for class, total := range totals {
		k := 1.0
		if other := totals[1-class]; s.Intercept && other < total {
			k, least = other/total, other/total
		}
		kernel.Axpy(k/pass.weight(), pass.gradient(class)[:features], pulls)
	}
	gapAt := func(k float64) float64 {
		gap := (1 - k*least) * pass.loss()
		for j, b := range s.Trial.B {
			gap += term.Value([]float64{b}) + term.Conjugate([]float64{k * pulls[j]}) - k*pulls[j]*b
		}
		return max(0, gap)
	}
	gap := min(gapAt(0), gapAt(1))
	if lo, hi := kernel.Range(pulls); max(-lo, hi) > term.Threshold {
		gap = min(gap, gapAt(term.Threshold/max(-lo, hi)*(1-1e-15)))
	}
	return gap
}

// Coefficients returns Best on the scale of the data.
func (s *Search) Coefficients() (intercept float64, coefficients []float64) {
	coefficients = make([]float64, len(s.Best.B))
	kernel.Mul(coefficients, s.Best.B, s.Best.Scale)
	return s.Best.Intercept - kernel.Dot(coefficients, s.Best.Mean), coefficients
}
