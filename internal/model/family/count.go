package family

import "math"

// A Count sums up the weights of some rows. The zero value has no rows.
type Count struct {
	Weight float64
	// Rows counts those of positive weight.
	Rows float64
	// Fractional is set if some weight is not a whole number.
	Fractional bool
}

// Count returns that of all the rows.
func (r *Response) Count() (c Count) {
	for i := range r.Rows() {
		c.Add(r.Weight(i))
	}
	return c
}

// Add counts one more row.
func (c *Count) Add(weight float64) {
	if weight > 0 {
		c.Merge(Count{Weight: weight, Rows: 1, Fractional: weight != math.Floor(weight)})
	}
}

// Merge counts more rows.
func (c *Count) Merge(other Count) {
	*c = Count{c.Weight + other.Weight, c.Rows + other.Rows, c.Fractional || other.Fractional}
}

// Repeats reports whether the weights stand for repeated rows, as whole numbers do.
// Others say only how much each row matters.
func (c Count) Repeats() bool { return !c.Fractional }

// Observations returns the number of rows, with their repeats.
func (c Count) Observations() float64 {
	if c.Repeats() {
		return c.Weight
	}
	return c.Rows
}
