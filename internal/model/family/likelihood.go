package family

// A Likelihood is a family of one output whose loss is minus a log-likelihood, so that
// its curvature gives standard errors.
type Likelihood interface {
	Family
	Information() Information
}

// Information says how a loss's curvature becomes Fisher's information.
type Information struct {
	// Dispersed is set if the variance has a factor that must be estimated.
	Dispersed bool
	// Expected returns the mean curvature of a row of weight 1, given its fitted mean.
	// It is nil where the loss's own Hessian serves, as under a canonical link.
	Expected func(mean float64) float64
}

// HasLikelihood reports whether the family with these traits is a [Likelihood].
func HasLikelihood(t Traits) bool {
	_, ok := Find(t.Name).(Likelihood)
	return ok
}
