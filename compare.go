package riata

// A Comparison holds the runs of several solvers on one problem.
type Comparison struct {
	Lambda      float64     `json:"lambda"`
	Scaling     Scaling     `json:"scaling"`
	Certificate Certificate `json:"certificate"`
	Tolerance   float64     `json:"tolerance"`
	// Best is the least objective that any run reached.
	Best float64 `json:"best"`
	Runs []Run   `json:"runs"`
}

// A Run is the work of one solver, from a cold start.
type Run struct {
	Solver Solver `json:"solver"`
	// Iterate describes the solver's answer, with its total iterations and time.
	Iterate
	Converged bool `json:"converged"`
	// Status is "converged", "time limit", "iteration limit" or "stalled".
	Status string `json:"status"`
	// Trace has the start, each of the first 100 iterates, and then one for every
	// 2% more iterations. That of Auto has its answer alone.
	Trace []Iterate `json:"trace"`
}

// An Iterate is one point of a [Run]. Its objective and gap are those of the
// problem as posed, even for a solver that smooths it.
type Iterate struct {
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
	Objective  float64 `json:"objective"`
	Gap        float64 `json:"gap"`
	NonZeros   int     `json:"nonzeros"`
}
