package family

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/message"
)

// This file has the parts that several families embed.

// noParameters is for a family that takes none.
type noParameters struct{}

func (noParameters) Parameters() Parameters { return Parameters{} }

func (noParameters) with(f Family, _ Parameters) (Family, error) { return f, nil }

// independentRows scores a fold on its own rows, and weighs it as they do.
type independentRows struct{}

func (independentRows) foldScorer(f Family, all *Response, held []int, outputs int, m Measure) (FoldScorer, error) {
	r := all.Subset(held)
	score, err := NewScorer(f, r, outputs, m)
	return FoldScorer{Rows: held, Weight: r.Count().Weight, Score: score}, err
}

// unitDispersion is for a likelihood with no scale to estimate.
type unitDispersion struct{}

func (unitDispersion) Misfit(loss, observations float64, _ int) float64 {
	return 2 * observations * loss
}

// logLink is for a single output that is the log of the mean.
type logLink struct{}

func (logLink) InverseLink(values []float64, _ int) { kernel.Exp(values, values) }

func (logLink) Identify([]float64) {}

// classified is for a response of class numbers.
type classified struct{}

func (classified) CheckInformative(r *Response, outputs int) error {
	if counts := r.ClassCounts(outputs); slices.Contains(counts, 0) {
		return message.BadClasses(counts, "a fit needs at least two classes, and a row of each")
	}
	return nil
}

func (classified) Strata(r *Response) []int {
	strata := make([]int, r.Rows())
	for i, y := range r.Y {
		strata[i] = int(y)
	}
	return strata
}

// What rounding leaves of a loss of 0: in a log of a probability, and in the square
// of a log(mu/y) whose terms are up to 700 in size.
const (
	negligibleLogLoss  = 1e-15
	negligibleLogRatio = 1e-26
)
