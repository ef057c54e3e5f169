package riata

// Certificate names what the Gap of a solution measures.
type Certificate string

// The certificates.
const (
	// DualityGap is (primal - dual)/primal at a feasible dual point over all
	// columns: the objective exceeds the optimum by at most this fraction.
	DualityGap Certificate = "duality gap"
	// KKTResidual is the largest violation of the optimality conditions of a
	// convex problem with no workable dual, relative to the size of a gradient.
	// Cox models from the first release have it.
	KKTResidual Certificate = "KKT residual"
	// StationarityResidual is the same measure for a non-convex penalty, where
	// it shows a stationary point and not a global minimum.
	StationarityResidual Certificate = "stationarity residual"
)

// A Solution is the fit at one lambda, on the scale of the data.
type Solution struct {
	Lambda float64 `json:"lambda"`
	// Intercept has one value for each output: each response, or each class of
	// the multinomial family. A class with no rows of positive weight has -1000.
	Intercept []float64 `json:"intercept"`
	// Index lists the columns with a non-zero coefficient, in increasing order.
	Index []int `json:"index"`
	// Value holds their coefficients. With K outputs, that of column Index[i]
	// for output k is Value[i*K+k].
	Value []float64 `json:"value"`
	// Shrinkage holds the garrote's factors, laid out like Value.
	Shrinkage []float64 `json:"shrinkage,omitempty"`
	// Loss is the weighted mean loss: half the deviance over the total weight.
	Loss float64 `json:"loss"`
	// Objective is Loss plus the penalty, in the MeanLoss scaling. With Relax it
	// is that of the penalized solution, before blending.
	Objective float64 `json:"objective"`
	// Gap is the path's Certificate for this solution.
	Gap float64 `json:"gap"`
	// Converged reports whether Gap met the tolerance.
	Converged  bool `json:"converged"`
	Iterations int  `json:"iterations"`
}

// A Path holds solutions in order of decreasing lambda.
type Path struct {
	Family  Family  `json:"family"`
	Penalty Penalty `json:"penalty"`
	// Alpha and Gamma are the values used, defaults included, where the penalty has them.
	Alpha   *float64 `json:"alpha,omitempty"`
	Gamma   float64  `json:"gamma,omitempty"`
	Relax   float64  `json:"relax,omitempty"`
	Ties    Ties     `json:"ties,omitempty"`
	Scaling Scaling  `json:"scaling"`
	Solver  Solver   `json:"solver"`

	// Power, Theta, Delta and Quantile are the values used, where the family has them.
	Power    float64 `json:"power,omitempty"`
	Theta    float64 `json:"theta,omitempty"`
	Delta    float64 `json:"delta,omitempty"`
	Quantile float64 `json:"quantile,omitempty"`

	// NoIntercept, NoStandardize and Bound repeat the [Options].
	NoIntercept   bool     `json:"no_intercept,omitempty"`
	NoStandardize bool     `json:"no_standardize,omitempty"`
	Bound         *float64 `json:"bound,omitempty"`
	// Screen repeats the option. The certificate is for the columns that it kept.
	Screen int `json:"screen,omitempty"`
	// UsesOffset is set if the data had an offset. Predictions then need one too.
	UsesOffset bool `json:"uses_offset,omitempty"`

	// Observations is the sum of the weights if they are whole numbers and not all
	// equal, and otherwise the number of rows of positive weight.
	Observations float64 `json:"observations"`
	// Features counts the columns of X. Outputs counts the Gaussian responses or
	// the multinomial classes, and is otherwise 1.
	Features int `json:"features"`
	Outputs  int `json:"outputs"`
	// Deviations holds each column's weighted standard deviation (its root mean
	// square, without an intercept). Times a coefficient, it gives the
	// coefficient's standardized size.
	Deviations []float64 `json:"deviations"`
	// NullLoss is the Loss with no predictors, so a solution explains
	// 1 - Loss/NullLoss of the deviance.
	NullLoss float64 `json:"null_loss"`

	Certificate Certificate `json:"certificate"`
	Tolerance   float64     `json:"tolerance"`
	Solutions   []Solution  `json:"solutions"`
	// Baseline is set for the Cox family, except in models from the first release.
	Baseline *Baseline `json:"baseline,omitempty"`
	// Notes tell the user of anything unusual, such as why a path ended early.
	Notes []string `json:"notes,omitempty"`
}

// Converged reports whether every solution met the tolerance.
func (p *Path) Converged() bool {
	if p == nil {
		return false
	}
	for _, s := range p.Solutions {
		if !s.Converged {
			return false
		}
	}
	return true
}

// Coefficients returns the coefficients of solution k for every column, zeros
// included, laid out like [Solution.Value]. It returns nil if there is no such
// solution.
func (p *Path) Coefficients(k int) []float64 {
	if p.checkSolution(k) != nil {
		return nil
	}
	s, dense := &p.Solutions[k], make([]float64, p.Features*p.Outputs)
	for i, j := range s.Index {
		copy(dense[j*p.Outputs:], s.Value[i*p.Outputs:][:p.Outputs])
	}
	return dense
}
