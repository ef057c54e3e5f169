// Package network follows the graphical lasso along falling lambdas. At each it splits
// the variables into connected components, and solves those apart, from warm starts.
package network

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime/debug"
	"slices"
	"time"

	"github.com/pbnjay/memory"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/solver/precision"
)

// Settings are checked, and have their defaults filled in.
type Settings struct {
	// Factors lists, for each variable, those of its edges that are not 1. It may be nil.
	Factors     [][]Factor
	Standardize bool
	Tolerance   float64
	MaxSweeps   int
	Deadline    time.Time
}

// A Network is the solution at one lambda. The fields are those of graph.Network.
type Network struct {
	Lambda                          float64
	Row, Column                     []int
	Value                           []float64
	LogDet, Objective, Penalty, Gap float64
	Converged                       bool
	Iterations                      int
}

// unknownGap stands in for an infinite one, which JSON cannot hold.
const unknownGap = 1e300

// A Follower solves at lambdas that do not rise.
type Follower struct {
	// Scales are what the variables are divided by.
	Scales []float64

	settings     Settings
	team         *parallel.Team
	correlations *Correlations
	penalty      *penalty
	linkage      *linkage

	// The latest solution, without the variables that were alone.
	lambda float64
	solved []*component
}

type component struct {
	members []int
	start   precision.Start
	fit     *precision.Fit
	err     error
}

// Follow finds the components at every lambda.
func Follow(ctx context.Context, team *parallel.Team, c *Correlations, settings Settings) (*Follower, error) {
	f := &Follower{Scales: c.scales(), settings: settings, team: team, correlations: c, penalty: &penalty{factors: settings.Factors}}
	if !settings.Standardize {
		f.penalty.units, f.Scales = f.Scales, slices.Repeat([]float64{1}, len(f.Scales))
	}
	f.linkage = link(ctx, c, f.penalty)
	return f, ctx.Err()
}

// LambdaMax returns the largest |S_ij| over its factor, among edges that are penalized.
func (f *Follower) LambdaMax() float64 { return f.linkage.largest }

// Largest returns the number of variables in the largest component at lambda.
func (f *Follower) Largest(lambda float64) (size int) {
	for _, members := range f.linkage.components(lambda) {
		size = max(size, len(members))
	}
	return size
}

// Solve returns the network at the next lambda.
func (f *Follower) Solve(ctx context.Context, lambda float64) (Network, error) {
	components := f.split(lambda)
	if len(components) > 0 {
		if err := checkMemory(lambda, len(components[0].members)); err != nil {
			return Network{}, err
		}
	}
	solve := func(c *component) {
		if s := f.correlations.block(ctx, c.members); s != nil && ctx.Err() == nil {
			c.fit, c.err = precision.Solve(ctx, f.team, precision.Problem{
				S: s, Bound: f.penalty.bounds(c.members, lambda), Deficit: f.correlations.Deficit,
				Tolerance: f.settings.Tolerance, MaxSweeps: f.settings.MaxSweeps, Deadline: f.settings.Deadline}, c.start)
		}
		c.start = precision.Start{}
	}
	rest := components
	for ; len(rest) > 0 && dominates(rest); rest = rest[1:] {
		solve(rest[0])
	}
	f.team.For(len(rest), func(_, k int) { solve(rest[k]) })
	if err := ctx.Err(); err != nil {
		return Network{}, err
	}
	for _, c := range components {
		if singular, ok := errors.AsType[*precision.SingularError](c.err); ok {
			return Network{}, f.explain(lambda, c.members[singular.Variable])
		}
	}
	f.lambda, f.solved = lambda, components
	return f.assemble(), nil
}

// dominates reports whether the first component is so much of the work that it should have the whole team.
func dominates(components []*component) bool {
	work := func(c *component) int { return len(c.members) * len(c.members) }
	others := 0
	for _, c := range components[1:] {
		others += work(c)
	}
	return work(components[0]) > 4*others
}

// split returns the components of several variables, the largest first, with their warm starts.
func (f *Follower) split(lambda float64) (components []*component) {
	of, place := make([]*component, len(f.Scales)), make([]int, len(f.Scales))
	for _, members := range f.linkage.components(lambda) {
		if len(members) == 1 {
			continue
		}
		c := &component{members: members}
		for a, j := range members {
			of[j], place[j] = c, a
		}
		components = append(components, c)
	}
	if lambda > 0 {
		for _, old := range f.solved {
			start := &of[old.members[0]].start
			start.Shrink, start.Parts = lambda/f.lambda, append(start.Parts, precision.Part{Fit: old.fit, Places: vector.Pick(place, old.members)})
		}
	}
	f.solved = nil
	slices.SortStableFunc(components, func(a, b *component) int { return cmp.Compare(len(b.members), len(a.members)) })
	return components
}

func checkMemory(lambda float64, size int) error {
	const bytesPerPair = 40 // five dense matrices
	limit := float64(min(uint64(debug.SetMemoryLimit(-1)), cmp.Or(memory.TotalMemory(), math.MaxUint64)))
	if need := bytesPerPair * float64(size) * float64(size); need > limit {
		return message.BadOption(setting.Lambdas, "at %.4g one component has %d variables, which takes %.1f GB, and there are %.1f; give a larger value",
			lambda, size, need/1e9, limit/1e9)
	}
	return nil
}

// explain refuses a lambda at which there is no minimum.
func (f *Follower) explain(lambda float64, variable int) error {
	cause := message.New("the covariance matrix is singular: %s is a linear function of other columns, as happens with repeats or too few rows", message.Column(variable))
	if f.correlations.Deficit > 0 {
		cause = message.New("the covariance matrix is indefinite")
	}
	remedy := message.New("give a larger %s", setting.Lambda)
	if f.settings.Factors != nil {
		remedy = message.New("%s, or larger %s", remedy, setting.PenaltyFactors)
	}
	return message.BadData(setting.X, -1, -1, "no solution was found at %s %.4g, because %s; %s", setting.Lambda, lambda, cause, remedy)
}

// assemble joins the components' solutions, on the scale of the penalty.
func (f *Follower) assemble() Network {
	size := len(f.Scales)
	n := Network{Lambda: f.lambda, Objective: float64(size)}
	of, unread, count := make([]*component, size), map[*component][]precision.Entry{}, size
	for _, c := range f.solved {
		for _, j := range c.members {
			of[j] = c
		}
		unread[c], count = c.fit.Entries, count+len(c.fit.Entries)-len(c.members)
		n.LogDet, n.Objective = n.LogDet+c.fit.LogDet, n.Objective+(c.fit.Objective-float64(len(c.members)))
		n.Penalty += c.fit.Penalty
		n.Gap, n.Iterations = n.Gap+c.fit.Gap/float64(size), max(n.Iterations, c.fit.Sweeps)
	}
	n.Gap, n.Converged = min(n.Gap, unknownGap), n.Gap <= f.settings.Tolerance
	n.Row, n.Column, n.Value = make([]int, 0, count), make([]int, 0, count), make([]float64, 0, count)
	add := func(i, k int, value float64) {
		if units := f.penalty.units; units != nil {
			value /= units[i] * units[k]
		}
		n.Row, n.Column, n.Value = append(n.Row, i), append(n.Column, k), append(n.Value, value)
	}
	for i, c := range of {
		if c == nil {
			add(i, i, 1)
			continue
		}
		entries := unread[c]
		for ; len(entries) > 0 && c.members[entries[0].Row] == i; entries = entries[1:] {
			add(i, c.members[entries[0].Column], entries[0].Value)
		}
		unread[c] = entries
	}
	for _, unit := range f.penalty.units {
		n.LogDet, n.Objective = n.LogDet-2*math.Log(unit), n.Objective+2*math.Log(unit)
	}
	return n
}
