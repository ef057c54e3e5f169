package infer

import (
	"encoding/json"
	"math"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Result judges every column of X. Fields that its method does not fill are zero.
type Result struct {
	Method Method       `json:"method"`
	Family riata.Family `json:"family"`
	// Observations is that of [riata.Path].
	Observations float64 `json:"observations"`
	// Selected lists the columns to trust, in increasing order.
	Selected []int `json:"selected"`
	// Promise says in plain words what being selected means, and Assumption what that rests on.
	Promise    string `json:"promise"`
	Assumption string `json:"assumption"`

	// Frequency is the share of halves that picked each column, or its group. Stability
	// selects those that reach Threshold, which bounds the expected FalsePicks. An
	// unpenalized column has frequency 1, and is never selected.
	Frequency  Values  `json:"frequency,omitempty"`
	Threshold  float64 `json:"threshold,omitempty"`
	FalsePicks float64 `json:"false_picks,omitempty"`
	// Each half of the Splits picked at most Picks of the Candidates, which are groups if Grouped.
	Splits     int  `json:"splits,omitempty"`
	Picks      int  `json:"picks,omitempty"`
	Candidates int  `json:"candidates,omitempty"`
	Grouped    bool `json:"grouped,omitempty"`

	// Estimate, its standard error and its interval are on the scale of the data, and P
	// tests whether it is 0. A column that cannot be told from others, or from a constant,
	// has estimate 0, p-values of 1, and NaN for the rest.
	Estimate Values `json:"estimate,omitempty"`
	SE       Values `json:"se,omitempty"`
	Lower    Values `json:"lower,omitempty"`
	Upper    Values `json:"upper,omitempty"`
	P        Values `json:"p,omitempty"`
	// PAdjusted allows for all the tests. Split has it too.
	PAdjusted  Values     `json:"p_adjusted,omitempty"`
	Level      float64    `json:"level,omitempty"`
	Adjustment Adjustment `json:"adjustment,omitempty"`
	// Deviations is that of [riata.Path].
	Deviations Values `json:"deviations,omitempty"`
	// Dispersion multiplies every variance. For the Gaussian family it is that of the noise.
	Dispersion float64 `json:"dispersion,omitempty"`
	// Lambda is that of the fit that Debiased corrected.
	Lambda float64 `json:"lambda,omitempty"`
	// Intercept is that of Classical, if the model has one.
	Intercept *Coefficient `json:"intercept,omitempty"`

	// Converged reports whether every fit met the tolerance.
	Converged bool     `json:"converged"`
	Notes     []string `json:"notes,omitempty"`
}

// A Coefficient is one estimate, with the fields of a [Result] that go with it.
type Coefficient struct {
	Estimate float64 `json:"estimate"`
	SE       float64 `json:"se"`
	Lower    float64 `json:"lower"`
	Upper    float64 `json:"upper"`
	P        float64 `json:"p"`
}

// Values has a number for each column of X. In JSON, NaN is null.
type Values []float64

// MarshalJSON implements [json.Marshaler].
func (v Values) MarshalJSON() ([]byte, error) {
	cells := make([]*float64, len(v))
	for j := range v {
		if vector.Finite(v[j]) {
			cells[j] = &v[j]
		}
	}
	return json.Marshal(cells)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (v *Values) UnmarshalJSON(text []byte) error {
	var cells []*float64
	err := json.Unmarshal(text, &cells)
	*v = nil
	for _, cell := range cells {
		if cell == nil {
			cell = new(math.NaN())
		}
		*v = append(*v, *cell)
	}
	return err
}
