package penalty

// ElasticNet is P(r) = t (Alpha r + (1 - Alpha) r^2/2): the lasso at Alpha = 1
// and ridge at 0.
type ElasticNet struct{ Alpha float64 }

// Value implements Penalty.
func (p ElasticNet) Value(r, t float64) float64 { return t * r * (p.Alpha + (1-p.Alpha)*r/2) }

// Derivatives implements Penalty.
func (p ElasticNet) Derivatives(r, t float64) (slope, curvature float64) {
	return t * (p.Alpha + (1-p.Alpha)*r), t * (1 - p.Alpha)
}

// Shrink implements Penalty.
func (p ElasticNet) Shrink(c, q, t, limit float64) float64 {
	if c <= t*p.Alpha {
		return 0
	}
	return clamp((c-t*p.Alpha)/(q+t*(1-p.Alpha)), 0, limit)
}

// Threshold implements Penalty.
func (p ElasticNet) Threshold(_, t float64) float64 { return t * p.Alpha }

// Concavity implements Penalty.
func (ElasticNet) Concavity() float64 { return 0 }
