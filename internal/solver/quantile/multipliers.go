package quantile

import (
	"context"
	"math"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// multipliers is the augmented Lagrangian method. Given a slope u for each row, the engine
// minimizes the penalty plus the smooth envelope of the loss at the residual plus width u.
// The slopes there are the next u. They converge for any width, and faster for a narrow one,
// on which the engine is slower.
type multipliers struct {
	settings       engine.Settings
	engine         *engine.Solver
	loss           *envelope
	slopes         []float64
	spread, change float64
	last           engine.Result
}

// An envelope is a smooth loss that can also pose as the pinball loss, with the same gradient,
// so that the engine's certificate judges the true problem.
type envelope struct {
	*family.Clipped
	pinball *family.Pinball
	posing  bool
	// eta and residual are those of the last evaluation.
	eta, residual []float64
}

// Evaluate implements family.Loss.
func (f *envelope) Evaluate(eta, residual []float64) (loss float64) {
	for lo := 0; lo < len(eta); lo += family.ChunkRows {
		loss += f.EvaluateRows(eta, residual, lo, min(len(eta), lo+family.ChunkRows))
	}
	return loss
}

// EvaluateRows implements family.Rowwise.
func (f *envelope) EvaluateRows(eta, residual []float64, lo, hi int) float64 {
	loss := f.Clipped.EvaluateRows(eta, residual, lo, hi)
	if !f.posing {
		return loss
	}
	copy(f.eta[lo:hi], eta[lo:hi])
	copy(f.residual[lo:hi], residual[lo:hi])
	loss = 0
	for i := lo; i < hi; i++ {
		r := f.pinball.Y[i] - eta[i]
		loss += f.Weights[i] * slopeOn(r, f.Upper) * r
	}
	return loss
}

// Gap implements family.Dual.
func (f *envelope) Gap(residual, theta []float64) (gap float64) {
	if !f.posing {
		return f.Clipped.Gap(residual, theta)
	}
	if f.Feasible(theta) < 1 {
		return math.Inf(1)
	}
	for i, w := range f.Weights {
		r := f.pinball.Y[i] - f.eta[i]
		gap += (w*slopeOn(r, f.Upper) - theta[i]) * r
	}
	return gap
}

// newMultipliers starts from the solver's null point.
func newMultipliers(ctx context.Context, s *Solver) (m *multipliers, err error) {
	pinball, rows := s.simplex.loss, s.problem.X.Rows
	m = &multipliers{settings: s.settings, spread: s.simplex.spread, slopes: make([]float64, rows), last: engine.Result{Point: s.publish(s.null), Loss: s.null.loss}}
	m.setSlopes(s.nullResidual, pinball.Weights)
	m.loss = &envelope{Clipped: family.NewClipped(make([]float64, rows), pinball.Level-1, pinball.Level, 1, pinball.Sample),
		pinball: pinball, eta: make([]float64, rows), residual: make([]float64, rows)}
	m.reshape(firstWidth * s.simplex.spread)
	smooth := *s.problem
	smooth.Loss = m.loss
	inner := s.settings
	inner.Tolerance *= innerShare
	m.engine, err = engine.New(ctx, &smooth, inner)
	return m, err
}

// reshape makes the envelope that of the present slopes.
func (m *multipliers) reshape(width float64) {
	m.loss.Width = width
	for i, y := range m.loss.pinball.Y {
		m.loss.Y[i] = y + width*m.slopes[i]
	}
}

// setSlopes takes them from a residual, and notes by how much they have changed.
func (m *multipliers) setSlopes(residual, weights []float64) {
	m.change = 0
	for i, w := range weights {
		if w > 0 {
			m.change += math.Abs(residual[i] - w*m.slopes[i])
			m.slopes[i] = residual[i] / w
		}
	}
}

// naturalWidth is about the size of a residual over that of a slope. The slopes vanish as a fit becomes exact.
func (m *multipliers) naturalWidth() float64 {
	_, squares := kernel.ShiftedSums(m.slopes, m.loss.Weights, 0)
	balanced := m.loss.Upper * -m.loss.Lower
	return min(m.last.Loss+m.last.Penalty, m.spread*balanced) / max(squares, leastSlope*balanced)
}

func (m *multipliers) solve(ctx context.Context, lambda float64) (engine.Result, error) {
	natural := m.naturalWidth()
	width, least, used, work := firstWidth*natural, leastWidth*min(natural, m.spread), 0, effort.Work{}
	for round := 0; ; round++ {
		m.reshape(width)
		m.engine.Revalue(max(0, m.settings.MaxIterations-used))
		smooth, err := m.engine.Solve(ctx, lambda)
		if err != nil {
			return smooth, err
		}
		used += smooth.Iterations
		work.Add(smooth.Work)
		if m.last, err = m.certify(ctx, lambda); err != nil {
			return m.last, err
		}
		m.last.Iterations, m.last.Work, m.last.Converged = used, work, m.last.Gap <= m.settings.Tolerance
		late := !m.settings.Deadline.IsZero() && time.Now().After(m.settings.Deadline)
		// Far outliers swell the objective, and the relative gap then says little of the fit to the other rows.
		settled := width*m.change <= settledSpreads*m.settings.Tolerance*m.spread
		if m.last.Converged && settled || round == maxRounds || late || m.settings.MaxIterations > 0 && used >= m.settings.MaxIterations {
			return m.last, nil
		}
		if !smooth.Converged && smooth.Gap > m.last.Gap/2 { // the envelope is too sharp for the engine
			least = min(width/widthRatio, natural/leastWidth)
		}
		width = max(width*widthRatio, least)
	}
}

// certify judges the engine's point for the true loss, and takes the slopes there.
func (m *multipliers) certify(ctx context.Context, lambda float64) (engine.Result, error) {
	m.loss.posing = true
	defer func() { m.loss.posing = false }()
	m.engine.Revalue(0)
	m.setSlopes(m.loss.residual, m.loss.Weights)
	return m.engine.Certify(ctx, lambda)
}
