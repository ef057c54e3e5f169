package family

import (
	"errors"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// This file has the parts that several families embed.

// noParameters is for a family that takes none.
type noParameters struct{}

func (noParameters) Parameters() Parameters { return Parameters{} }

func (noParameters) with(f Family, _ Parameters) (Family, error) { return f, nil }

// independentRows scores a fold on its own rows, and weighs it as they do.
type independentRows struct{}

func (independentRows) foldScorer(f Family, all *Response, held []int, outputs int, m Measure) FoldScorer {
	r := all.Subset(held)
	score, err := NewScorer(f, r, outputs, m)
	if refusal, undefined := errors.AsType[*message.Refusal](err); undefined {
		return FoldScorer{Unscored: refusal.Reason}
	}
	return FoldScorer{Rows: held, Weight: r.Count().Weight, Score: score}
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

const everyCountIsZero = "every count is 0, so the log of the rate is minus infinity"

// requirePositive refuses a response with no positive value, for the given reason.
func (r *Response) requirePositive(reason string) error {
	if r.someRow(func(i int) bool { return r.Y[i] > 0 }) {
		return nil
	}
	return message.BadData(setting.Y, -1, -1, "%s", reason)
}

// zerosApart is Strata for a response whose positive values may be rare.
func (r *Response) zerosApart() []int {
	strata := make([]int, r.Rows())
	for i, y := range r.Y {
		if y > 0 {
			strata[i] = 1
		}
	}
	return strata
}

// classified is for a response of class numbers.
type classified struct{}

func (classified) CheckInformative(r *Response, outputs int) error {
	if counts := r.ClassCounts(outputs); len(present(counts)) < 2 {
		return message.BadClasses(counts, "a fit needs rows of at least two classes")
	}
	return nil
}

// present lists the classes that have rows.
func present(counts []int) []int {
	return slices.DeleteFunc(vector.Indices(len(counts)), func(class int) bool { return counts[class] == 0 })
}

func (classified) Strata(r *Response) []int {
	strata := make([]int, r.Rows())
	for i := range r.Y {
		first, last := r.ClassRange(i)
		strata[i] = first + 2*(last-first) // rows with both classes form a third
	}
	return strata
}

// What rounding leaves of a loss of 0: in a log of a probability, and in the square
// of a log(mu/y) whose terms are up to 700 in size.
const (
	negligibleLogLoss  = 1e-15
	negligibleLogRatio = 1e-26
)
