package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// robust is for a loss of y - eta alone, which takes any number.
type robust struct{}

func (robust) Check(*Response) (outputs int, err error) { return 1, nil }

func (robust) CheckInformative(*Response, int) error { return nil }

func (robust) Identify([]float64) {}

func (robust) InverseLink([]float64, int) {}

func (robust) Strata(*Response) []int { return nil }

// centred returns y less the offset and, if there is an intercept, less its quantile, which
// it also returns. A response far from 0 would otherwise lose digits in every residual.
func centred(r *Response, how Setup, level float64) (y, centre []float64) {
	y = r.LessOffset()[0]
	if !how.Intercept {
		return y, nil
	}
	centre, y = []float64{weightedQuantile(y, r.Weights, level)}, slices.Clone(y)
	kernel.Affine(y, y, centre[0], 1)
	return y, centre
}

type weighted struct{ value, weight float64 }

// weightedQuantile returns the value below which that share of the weight lies. If a whole range
// of values is as good, it returns the middle. nil stands for equal weights.
func weightedQuantile(values, weights []float64, level float64) float64 {
	items := make([]weighted, 0, len(values))
	var total float64
	for i, value := range values {
		item := weighted{value, 1}
		if weights != nil {
			item.weight = weights[i]
		}
		if item.weight > 0 {
			items, total = append(items, item), total+item.weight
		}
	}
	const rounding = 1e-12
	below, above := selectWeighted(items, level*total*(1-rounding)), selectWeighted(items, level*total*(1+rounding))
	return below + (above-below)/2
}

// selectWeighted returns the least value that has that much weight at or below it. It reorders the items.
func selectWeighted(items []weighted, weight float64) float64 {
	for rounds := 0; len(items) > 1; rounds++ {
		if rounds == 100 { // the pivots have been unlucky; in order, they halve the list
			slices.SortFunc(items, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
		}
		pivot, less, more := items[len(items)/2].value, 0, len(items)
		var under, equal float64
		for i := 0; i < more; {
			switch item := items[i]; {
			case item.value < pivot:
				items[i], items[less] = items[less], item
				under, less, i = under+item.weight, less+1, i+1
			case item.value > pivot:
				more--
				items[i], items[more] = items[more], item
			default:
				equal, i = equal+item.weight, i+1
			}
		}
		switch {
		case weight <= under && less > 0:
			items = items[:less]
		case weight <= under+equal || more == len(items):
			return pivot
		default:
			items, weight = items[more:], weight-under-equal
		}
	}
	return items[0].value
}

// normalMAD is the median distance of a standard normal variable from 0.
const normalMAD = 0.6744897501960817

// RobustDeviation estimates a standard deviation from the median distance to the median.
// If most values are the same it takes the distances of the others, and if all are, 1.
func RobustDeviation(values, weights []float64) float64 {
	median, distances := weightedQuantile(values, weights, 0.5), make([]float64, len(values))
	others := make([]float64, len(values)) // the weights of the values that are not the median
	for i, value := range values {
		if distances[i] = math.Abs(value - median); distances[i] > 0 {
			if others[i] = 1; weights != nil {
				others[i] = weights[i]
			}
		}
	}
	if slices.Max(others) == 0 {
		return 1
	}
	distance := weightedQuantile(distances, weights, 0.5)
	if distance == 0 {
		distance = weightedQuantile(distances, others, 0.5)
	}
	return distance / normalMAD
}
