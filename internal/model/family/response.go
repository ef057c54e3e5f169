package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Response is all that is known of the rows but their predictors. Its columns are
// those of riata.Data, until it is [Response.Pooled], and are never changed.
type Response struct {
	Y         []float64
	Responses [][]float64
	Events    []bool
	Start     []float64
	Strata    []string
	Weights   []float64
	Offset    []float64
	Trials    []float64
}

// Subset returns the listed rows.
func (r *Response) Subset(rows []int) *Response {
	var responses [][]float64
	for _, y := range r.Responses {
		responses = append(responses, vector.Pick(y, rows))
	}
	// The fields are not named, so that this stops compiling if a column is added.
	return &Response{vector.Pick(r.Y, rows), responses, vector.Pick(r.Events, rows), vector.Pick(r.Start, rows), vector.Pick(r.Strata, rows),
		vector.Pick(r.Weights, rows), vector.Pick(r.Offset, rows), vector.Pick(r.Trials, rows)}
}

// Without returns the response with weight 0 on the listed rows.
func (r *Response) Without(rows []int) *Response {
	rest := *r
	rest.Weights = make([]float64, r.Rows())
	for i := range rest.Weights {
		rest.Weights[i] = r.Weight(i)
	}
	for _, i := range rows {
		rest.Weights[i] = 0
	}
	return &rest
}

// Rows returns the number of rows.
func (r *Response) Rows() int { return len(r.Columns()[0]) }

// Columns returns Responses, or Y alone.
func (r *Response) Columns() [][]float64 {
	if r.Responses != nil {
		return r.Responses
	}
	return [][]float64{r.Y}
}

// LessOffset returns the Columns minus the offset.
func (r *Response) LessOffset() [][]float64 {
	if r.Offset == nil {
		return r.Columns()
	}
	var columns [][]float64
	for _, y := range r.Columns() {
		y = slices.Clone(y)
		kernel.Axpy(-1, r.Offset, y)
		columns = append(columns, y)
	}
	return columns
}

// Weight returns that of row i.
func (r *Response) Weight(i int) float64 {
	if r.Weights == nil {
		return 1
	}
	return r.Weights[i]
}

// Shares returns the weights scaled to sum to 1, or nil without weights.
func (r *Response) Shares() []float64 {
	if r.Weights == nil {
		return nil
	}
	shares := make([]float64, len(r.Weights))
	vector.Scale(shares, 1/kernel.Sum(r.Weights), r.Weights)
	return shares
}

// Weighted lists the rows of positive weight.
func (r *Response) Weighted() []int {
	if r.Weights == nil {
		return vector.Indices(r.Rows())
	}
	return vector.Support(r.Weights)
}

// ClassCounts returns the number of rows of positive weight in each class.
func (r *Response) ClassCounts(outputs int) []int {
	counts := make([]int, max(2, outputs))
	for i := range r.Y {
		for class, last := r.ClassRange(i); class <= last && r.Weight(i) > 0; class++ {
			counts[class]++
		}
	}
	return counts
}

// someRow reports whether something holds for a row of positive weight.
func (r *Response) someRow(holds func(i int) bool) bool {
	for i := range r.Rows() {
		if r.Weight(i) > 0 && holds(i) {
			return true
		}
	}
	return false
}

func (r *Response) sample(team *parallel.Team) Sample {
	return Sample{Weights: r.Shares(), Offset: r.Offset, Team: team}
}

// LargestValue keeps the squares of responses, offsets and weights finite.
const LargestValue = 1e140

// Check refuses a response that is not that many rows of a family, and returns the
// number of outputs.
func (r *Response) Check(f Family, rows int) (outputs int, err error) {
	switch outputs, err = r.CheckPart(f, rows); {
	case err != nil:
		return 0, err
	case r.Weights != nil && slices.Max(r.Weights) < 1/LargestValue:
		return 0, message.BadData(setting.Weights, -1, -1, "every weight is 0, or next to it")
	case r.Trials != nil && !r.someRow(func(i int) bool { return r.Trials[i] > 0 }):
		return 0, message.BadData(setting.Trials, -1, -1, "no row of positive weight has any")
	}
	return outputs, nil
}

// CheckPart is [Response.Check] for some of the rows, which may well have no weight at all.
func (r *Response) CheckPart(f Family, rows int) (outputs int, err error) {
	if err := cmp.Or(r.checkPresence(f), r.CheckShape(rows)); err != nil {
		return 0, err
	}
	return f.Check(r)
}

func (r *Response) checkPresence(f Family) error {
	for _, column := range []struct {
		presence
		words string
	}{
		{presence{setting.Responses, r.Responses != nil}, "several responses"},
		{presence{setting.Events, r.Events != nil}, "events"},
		{presence{setting.Start, r.Start != nil}, "start times"},
		{presence{setting.Strata, r.Strata != nil}, "strata"},
		{presence{setting.Trials, r.Trials != nil}, "trials"},
		{presence{setting.Offset, r.Offset != nil}, "an offset"},
	} {
		takes := func(t Traits) bool { return slices.Contains(t.Columns, column.setting) }
		if column.given && !takes(f.Traits()) {
			return message.BadData(column.setting, -1, -1, "only the %s family takes %s", Listed(takes), column.words)
		}
	}
	return nil
}

func (r *Response) checkColumns(rows int) error {
	for k, y := range r.Columns() {
		field := setting.Responses
		if r.Responses == nil {
			field, k = setting.Y, -1
		}
		if err := checkValues(field, k, y, rows); err != nil {
			return err
		}
		if lo, hi := kernel.Range(y); hi > lo && hi-lo < 1/LargestValue {
			return message.BadData(field, -1, k, "the values vary by less than %g; rescale them", 1/LargestValue)
		}
	}
	return nil
}

func (r *Response) checkWeights(rows int) error {
	if r.Weights == nil {
		return nil
	}
	if err := checkValues(setting.Weights, -1, r.Weights, rows); err != nil {
		return err
	}
	if i := slices.IndexFunc(r.Weights, func(w float64) bool { return w < 0 }); i >= 0 {
		return message.BadData(setting.Weights, i, -1, "the weight %v is negative", r.Weights[i])
	}
	return nil
}

// CheckOffset refuses an offset that is neither nil nor a number for each row.
func CheckOffset(offset []float64, rows int) error {
	if offset == nil {
		return nil
	}
	return checkValues(setting.Offset, -1, offset, rows)
}

func checkValues(field setting.Setting, column int, values []float64, rows int) error {
	if len(values) != rows {
		return errLength(field, column, len(values), rows)
	}
	i := slices.IndexFunc(values, func(v float64) bool { return !(math.Abs(v) <= LargestValue) })
	switch {
	case i < 0:
		return nil
	case vector.Finite(values[i]):
		return message.BadData(field, i, column, "%v is beyond %g; rescale the values", values[i], LargestValue)
	}
	return message.BadData(field, i, column, "%v is not a finite number", values[i])
}

func errLength(field setting.Setting, column, values, rows int) error {
	return message.BadData(field, -1, column, "there are %d values for %d rows", values, rows)
}

// require refuses the first Y that a family does not allow.
func (r *Response) require(f Family, needs string, allows func(y float64) bool) error {
	for i, y := range r.Y {
		if !allows(y) {
			return message.BadData(setting.Y, i, -1, "the %s family needs %s, not %v", f.Traits().Name, needs, y)
		}
	}
	return nil
}

// CheckShape refuses columns that are not that many numbers, whatever the family.
func (r *Response) CheckShape(rows int) error {
	if r.Responses != nil && (r.Y != nil || len(r.Responses) == 0) {
		return message.BadData(setting.Responses, -1, -1, "give either %s or at least one of %s", setting.Y, setting.Responses)
	}
	if r.Trials != nil {
		if err := checkValues(setting.Trials, -1, r.Trials, rows); err != nil {
			return err
		}
	}
	return cmp.Or(r.checkColumns(rows), r.checkWeights(rows), CheckOffset(r.Offset, rows))
}
