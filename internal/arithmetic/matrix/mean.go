package matrix

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// Mean returns the mean of a run under weights that sum to 1, or equal ones if
// they are nil. It is exact for a constant run.
func Mean(run, weights []float64) float64 {
	anchor, total := anchorRow(len(run), weights)
	mean, _ := centredMoments(run, weights, run[anchor], total)
	return mean
}

// anchorRow returns a row of positive weight, and the sum of the weights.
func anchorRow(rows int, weights []float64) (anchor int, total float64) {
	if weights == nil {
		return 0, float64(rows)
	}
	return slices.Index(weights, slices.Max(weights)), 1
}

// nearMean is how many deviations from the mean a shift may be. The variance
// about it then loses at most 4 bits to cancellation.
const nearMean = 4

// centredMoments sums about one of the column's own values, which is exact for
// a constant column, and again about the mean if that value was far from it.
func centredMoments(column, weights []float64, anchor, total float64) (mean, variance float64) {
	mean = anchor
	for range 2 {
		sum, squares := kernel.ShiftedSums(column, weights, mean)
		drift := sum / total
		mean, variance = mean+drift, squares/total-drift*drift
		if drift*drift <= nearMean*nearMean*variance {
			break
		}
	}
	if variance < 0 {
		variance = 0
	}
	return mean, variance
}

// sparseMoments adds the implicit zeros to the moments of the stored entries.
func (v *View) sparseMoments(index []int32, values, weights []float64, weighted int, center bool) (mean, variance float64) {
	var stored, anchor float64
	for k, i := range index {
		w := v.weight(int(i))
		weights = append(weights, w)
		if w > 0 {
			stored, anchor, weighted = stored+w, values[k], weighted-1
		}
	}
	if !center || stored == 0 {
		_, variance = kernel.ShiftedSums(values, weights, 0)
		return 0, variance
	}
	mean, variance = centredMoments(values, weights, anchor, stored)
	if weighted == 0 {
		return mean, variance
	}
	const cancelled = 1e-3 // below this the subtraction has lost three digits
	zeros := 1 - stored
	if zeros < cancelled {
		zeros = v.weightOutside(index)
	}
	return stored * mean, stored * (variance + zeros*mean*mean)
}

func (v *View) weight(i int) float64 {
	if v.Weights == nil {
		return 1 / float64(v.Rows)
	}
	return v.Weights[i]
}

func (v *View) weightOutside(index []int32) (total float64) {
	for i := range v.Rows {
		if len(index) > 0 && int(index[0]) == i {
			index = index[1:]
		} else {
			total += v.weight(i)
		}
	}
	return total
}
