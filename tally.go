package riata

import "math"

// A tally counts weighted rows.
type tally struct {
	weight     float64
	rows       float64 // of positive weight
	fractional bool    // some weight is not a whole number
	offset     bool    // some rows have one
}

func (t *tally) add(weight float64) {
	if weight > 0 {
		t.merge(tally{weight: weight, rows: 1, fractional: weight != math.Floor(weight)})
	}
}

func (t *tally) merge(other tally) {
	*t = tally{t.weight + other.weight, t.rows + other.rows, t.fractional || other.fractional, t.offset || other.offset}
}

// observations takes whole weights for repeated rows, and others for importances.
func (t tally) observations() float64 {
	if t.fractional {
		return t.rows
	}
	return t.weight
}

func (d *Data) tally() (t tally) {
	t.offset = d.Offset != nil
	for i := range d.responses()[0] {
		t.add(d.weight(i))
	}
	return t
}
