package classic

// An Algorithm is a row of the table [Algorithms].
type Algorithm struct {
	Name string
	// Bridge reports whether it solves the bridge penalty with an exponent other
	// than 1. It is nil for an algorithm that solves the lasso alone.
	Bridge func(exponent float64) bool
	// Dense marks iterates that are never exactly sparse. The driver answers
	// with one proximal step from them.
	Dense bool
	// Homotopy marks an algorithm that follows the exact path, and so ends by itself.
	Homotopy bool

	start func(*task) method
}

// Algorithms lists every algorithm.
var Algorithms = []Algorithm{
	{Name: "cd", start: newCyclic, Bridge: anyExponent},
	{Name: "cd-random", start: newShuffled, Bridge: anyExponent},
	{Name: "cd-active", start: newActiveSet, Bridge: anyExponent},
	{Name: "shooting", start: newShooting, Bridge: anyExponent},
	{Name: "hpp", start: newHadamard, Bridge: twoOverInteger, Dense: true},
	{Name: "gradient", start: smoothed(barzilaiBorwein), Dense: true},
	{Name: "gradient-fixed", start: smoothed(fixedStep), Dense: true},
	{Name: "momentum", start: smoothed(nesterov), Dense: true},
	{Name: "newton-cg", start: smoothed(newtonCG), Dense: true},
	{Name: "lbfgs", start: smoothed(lbfgs), Dense: true},
	{Name: "ista", start: newISTA},
	{Name: "fista", start: newFISTA},
	{Name: "ppa", start: newProximalPoint},
	{Name: "admm", start: newADMM},
	{Name: "lars", start: newLARS, Homotopy: true},
}

// Find returns the algorithm of that name, or nil.
func Find(name string) *Algorithm {
	for i := range Algorithms {
		if Algorithms[i].Name == name {
			return &Algorithms[i]
		}
	}
	return nil
}

func anyExponent(float64) bool { return true }
