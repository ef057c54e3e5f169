// Package graph estimates a sparse network by the graphical lasso. It minimizes, over
// positive definite precision matrices T,
//
//	-log det T + trace(S T) + lambda sum over i != j of factor_ij |T_ij|
//
// where S is the correlation matrix of the columns. Two columns are joined by an edge
// where T is not 0, and are otherwise independent given the rest, if the data are Gaussian.
//
// Every network is positive definite and comes with a duality gap. Results are the
// same on every run and at every thread count.
package graph

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/network"
	"github.com/riata-solver/riata/internal/pipeline/path"
)

// A Path holds the networks at falling lambdas, and the choice among them.
type Path struct {
	Networks []Network `json:"path"`
	// Selected is the index of the chosen network, or of the last if there is no Rule.
	Selected int `json:"selected"`
	// Rule is empty if there was one lambda, or a covariance matrix with no SampleSize.
	Rule Rule `json:"rule,omitempty"`
	// Scores holds what the Rule minimizes: the criterion, or the mean over held-out rows
	// of minus twice the log-likelihood. SE and Folds are set by cross-validation.
	Scores []float64 `json:"scores,omitempty"`
	SE     []float64 `json:"se,omitempty"`
	Folds  int       `json:"folds,omitempty"`

	// LambdaMax is the largest |S_ij| over its factor. No penalized edge is in the
	// network from there up, unless some edge is unpenalized.
	LambdaMax float64 `json:"lambda_max"`
	// The networks are of the variables (x_j - Means[j]) / Scales[j].
	Means  []float64 `json:"means"`
	Scales []float64 `json:"scales"`
	// SampleSize is the number of rows, or 0 if that is unknown.
	SampleSize float64 `json:"sample_size,omitempty"`
	Tolerance  float64 `json:"tolerance"`
	// Converged reports whether every fit reached the Tolerance, those to folds included,
	// and none was left out for lack of time.
	Converged bool `json:"converged"`
	// Notes list what is unusual about the data or the fit.
	Notes []string `json:"notes,omitempty"`
}

// Network returns the selected one.
func (p *Path) Network() *Network { return &p.Networks[p.Selected] }

// Fit solves at each lambda, starting from the solution before, and chooses one.
//
// A fit that stops short of the tolerance is no error: check [Path.Converged].
func Fit(ctx context.Context, data Data, options Options) (*Path, error) {
	j, err := newJob(data, options)
	if err != nil {
		return nil, err
	}
	team := parallel.NewTeam(options.Threads)
	defer team.Close()
	correlations, err := j.correlate(ctx, team)
	if err != nil {
		return nil, err
	}
	follower, err := network.Follow(ctx, team, correlations, j.settings)
	if err != nil {
		return nil, err
	}
	p := &Path{LambdaMax: follower.LambdaMax(), Means: correlations.Means, Scales: follower.Scales,
		SampleSize: j.sampleSize, Tolerance: j.settings.Tolerance}
	lambdas := j.grid(follower)
	j.meter.Total = len(lambdas) * (1 + len(j.folds.Labels))
	p.Networks, err = j.follow(ctx, follower, lambdas)
	if refusal, ok := errors.AsType[*message.Refusal](err); ok && p.Networks != nil && j.Lambdas == nil {
		j.note("the path ends early: %s", refusal.Reason)
	} else if err != nil {
		return nil, err
	}
	if err := j.choose(ctx, team, p); err != nil {
		return nil, err
	}
	if j.late.Load() {
		j.note("the path ends early, at %s", setting.TimeLimit)
	}
	p.Converged, p.Notes = !j.short.Load() && !j.late.Load(), message.Spell(ctx, j.notes...)
	j.meter.Finish()
	return p, nil
}

// correlate measures the data, and notes what is amiss.
func (j *job) correlate(ctx context.Context, team *parallel.Team) (c *network.Correlations, err error) {
	if j.data.Covariance {
		c, err = network.OfCovariance(ctx, team, j.x)
	} else {
		j.source = matrix.NewSource(j.x)
		c, err = network.OfRows(ctx, team, j.source, j.rows.Shares(), !j.NoCenter)
	}
	if err != nil {
		return nil, err
	}
	if c.Deficit > 0 {
		j.note("the covariance matrix is indefinite, with a least eigenvalue above -%.2g as correlations; each network is positive definite all the same", c.Deficit)
	}
	if first := slices.Index(c.Deviations, 0); first >= 0 {
		which := message.New("%s is", message.Column(first))
		if others := len(c.Deviations) - len(vector.Support(c.Deviations)) - 1; others > 0 {
			which = message.New("%s and %d more are", message.Column(first), others)
		}
		j.note("%s constant; such a column has no edges, and its variance is taken as 1", which)
	}
	return c, nil
}

// How far the automatic grid falls, by default.
const (
	tallRatio = 1e-2
	wideRatio = 1e-1 // with fewer rows than columns, the network is soon all noise
)

// mostAutomatic is the largest component that an automatic grid goes on to.
const mostAutomatic = 4000

func (j *job) grid(f *network.Follower) (lambdas []float64) {
	top, ratio := f.LambdaMax(), j.LambdaMinRatio
	switch {
	case j.Lambdas != nil:
		return j.Lambdas
	case top == 0:
		j.note("no penalized pair of columns is correlated, so every %s gives the same network", setting.Lambda)
		return []float64{0}
	case ratio == 0 && j.sampleSize <= float64(len(f.Scales)):
		ratio = wideRatio
	case ratio == 0:
		ratio = tallRatio
	}
	for k, lambda := range path.Falling(top, ratio, j.LambdaCount) {
		if size := f.Largest(lambda); k > 0 && size > mostAutomatic && j.LambdaMinRatio == 0 {
			j.note("the path ends before %s %.4g, which joins %d columns in one component; to go on, give %s", setting.Lambda, lambda, size, setting.LambdaMinRatio)
			break
		}
		lambdas = append(lambdas, lambda)
	}
	return lambdas
}

// follow solves at each lambda, or at as many as there is time for. With an error it
// returns the networks before.
func (j *job) follow(ctx context.Context, f *network.Follower, lambdas []float64) (networks []Network, err error) {
	for k, lambda := range lambdas {
		if deadline := j.settings.Deadline; k > 0 && !deadline.IsZero() && time.Now().After(deadline) {
			j.late.Store(true)
			break
		}
		n, err := f.Solve(ctx, lambda)
		if err != nil {
			return networks, err
		}
		if !n.Converged {
			j.short.Store(true)
		}
		networks = append(networks, Network(n))
		j.meter.Advance(1)
	}
	return networks, nil
}
