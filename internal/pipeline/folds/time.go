package folds

import (
	"cmp"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// InTime cuts the rows, in order of time, into one more run than there are folds. The
// runs are about equally long, and rows of the same time are in the same one.
func InTime(r *family.Response, times []float64, asked int) (Division, []message.Text, error) {
	if len(times) != r.Rows() {
		return Division{}, nil, message.BadOption(setting.FoldTime, "there are %d times for %d rows", len(times), r.Rows())
	}
	if i := vector.FirstNotFinite(times); i >= 0 {
		return Division{}, nil, message.BadOption(setting.FoldTime, "the time of %s is %v", message.Row(i), times[i])
	}
	order := r.Weighted()
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	left := len(slices.Compact(vector.Pick(times, order))) // the times that are yet to be dealt
	if left < 3 {
		return Division{}, nil, message.BadOption(setting.FoldTime, "two folds and the rows before them need at least 3 distinct times, and there are %d", left)
	}
	count, notes, err := countOf(asked, left-1, "times after the first")
	if err != nil {
		return Division{}, nil, err
	}
	d, run := Division{Labels: vector.Indices(count), Of: make([]int, r.Rows()), InTime: true}, 0
	for k, i := range order {
		if k > 0 && times[i] != times[order[k-1]] {
			left--
			if full := k*(count+1) >= (run+1)*len(order); full || left == count-run {
				run++
			}
		}
		d.Of[i] = (run + count) % (count + 1)
	}
	return d, notes, nil
}
