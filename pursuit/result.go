package pursuit

// A Result is a solution with the proof of its accuracy.
type Result struct {
	X []float64 `json:"x"`
	// Norm is |X|_1, and Residual is the Euclidean norm of A X - b.
	Norm     float64 `json:"norm"`
	Residual float64 `json:"residual"`
	NonZeros int     `json:"nonzeros"`
	Sigma    float64 `json:"sigma"`
	// Dual is a y with |A'y| <= 1 in every entry, so no x that meets the
	// constraint has a norm below b'y - Sigma |y|.
	Dual []float64 `json:"dual"`
	// Gap is the distance from Norm to that bound, over Norm.
	Gap float64 `json:"gap"`
	// Converged reports whether X meets the constraint and Gap the tolerance.
	Converged bool `json:"converged"`
	// Stages describes the lasso solutions on the way, in order.
	Stages []Stage `json:"stages"`
}

// A Stage describes the minimizer of |A x - b|^2/2 + Lambda |x|_1.
type Stage struct {
	Lambda   float64 `json:"lambda"`
	Norm     float64 `json:"norm"`
	Residual float64 `json:"residual"`
	NonZeros int     `json:"nonzeros"`
}
