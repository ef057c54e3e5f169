package family

import "math"

// A Count sums up the weights of some rows. The zero value has no rows.
type Count struct {
	Weight float64
	// Rows counts those of positive weight.
	Rows float64
	// Least and Most are the extremes of the positive weights.
	Least, Most float64
	// Fractional is set if some weight is not a whole number.
	Fractional bool
}

// Count returns that of all the rows.
func (r *Response) Count() (c Count) {
	if rows := float64(r.Rows()); r.Weights == nil {
		return Count{Weight: rows, Rows: rows, Least: 1, Most: 1}
	}
	for i, w := range r.Weights {
		if r.Trials == nil {
			c.Add(w)
		} else if each := w / r.Trials[i]; w > 0 { // every trial counts as a row
			c.Merge(Count{Weight: w, Rows: r.Trials[i], Least: each, Most: each, Fractional: each != math.Floor(each)})
		}
	}
	return c
}

// Add counts one more row.
func (c *Count) Add(weight float64) {
	if weight > 0 {
		c.Merge(Count{Weight: weight, Rows: 1, Least: weight, Most: weight, Fractional: weight != math.Floor(weight)})
	}
}

// Merge counts more rows.
func (c *Count) Merge(other Count) {
	switch {
	case c.Rows == 0:
		*c = other
	case other.Rows > 0:
		*c = Count{c.Weight + other.Weight, c.Rows + other.Rows, min(c.Least, other.Least), max(c.Most, other.Most), c.Fractional || other.Fractional}
	}
}

// Repeats reports whether the weights stand for repeated rows, as whole numbers do
// unless all are the same. Equal weights of any size are as good as none, and others
// say only how much each row matters.
func (c Count) Repeats() bool { return !c.Fractional && c.Least < c.Most }

// Observations returns the number of rows, with their repeats.
func (c Count) Observations() float64 {
	if c.Repeats() {
		return c.Weight
	}
	return c.Rows
}
