package glmnet

import "github.com/riata-solver/riata/internal/model/linear"

// End says when a path stops before its last lambda.
type End struct {
	// Gain names how progress is measured, which differs by family.
	Gain Gain `json:"gain"`
	// An automatic path of LeastLength solutions or more ends with one that gains less than LeastGain,
	// explains over MostExplained of the deviance, or uses over MaxFeatures columns.
	LeastLength   int     `json:"least_length"`
	LeastGain     float64 `json:"least_gain"`
	MostExplained float64 `json:"most_explained"`
	MaxFeatures   int
	// LeastRatio is the floor of LambdaMinRatio.
	LeastRatio float64 `json:"least_ratio"`
	// Any path is cut before a solution by which over MaxEntered columns have been used, or
	// over MaxIterations steps taken.
	MaxEntered    int `json:"max_entered"`
	MaxIterations int
}

// A Gain is a measure of how much the share of deviance explained has risen.
type Gain string

// The measures of gain.
const (
	Absolute    Gain = "absolute"    // since the last lambda
	Relative    Gain = "relative"    // the same, over the share explained
	Unexplained Gain = "unexplained" // the same, over the share that is left
	Recent      Gain = "recent"      // a tenth of the relative gain over LeastLength lambdas
	Partial     Gain = "partial"     // a hundredth of it, for Cox, whose MostExplained is also less
)

// A Cut names the limit that has cost a path its last solutions.
type Cut string

// The cuts.
const (
	ByEntries    Cut = "max_entered"
	ByIterations Cut = "max_iterations"
)

// An ender watches one path grow.
type ender struct {
	End
	automatic bool
	explained []float64
	entered   map[int]bool
	steps     int
	cut       Cut
}

// ends takes in the next solution, and reports whether to go no further. If it sets cut, that one is not to be kept.
func (e *ender) ends(s linear.Solution, explained float64) bool {
	for _, j := range s.Index {
		e.entered[j] = true
	}
	e.explained, e.steps = append(e.explained, explained), e.steps+s.Iterations
	switch {
	case len(e.entered) > e.MaxEntered:
		e.cut = ByEntries
	case e.steps > e.MaxIterations:
		e.cut = ByIterations
	}
	return e.cut != "" || e.automatic && len(e.explained) >= max(2, e.LeastLength) && (len(s.Index) > e.MaxFeatures || e.exhausted())
}

func (e *ender) exhausted() bool {
	length, most := len(e.explained), e.MostExplained
	now := e.explained[length-1]
	gain, recent := now-e.explained[length-2], now-e.explained[length-max(2, e.LeastLength)]
	switch e.Gain {
	case Relative:
		gain /= now
	case Unexplained:
		gain /= 1 - now
	case Recent:
		gain = recent / now / 10
	case Partial:
		gain, most = recent/now/100, most*0.99/0.999
	case Absolute:
	}
	return now > most || e.LeastGain > 0 && gain < e.LeastGain
}
