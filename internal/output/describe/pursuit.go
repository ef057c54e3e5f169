package describe

import (
	"fmt"

	"github.com/riata-solver/riata/pursuit"
)

// PursuitFacts says what basis pursuit found, and how accurately.
func PursuitFacts(r *pursuit.Result) []Fact {
	constraint, status := "Ax = b", "Converged"
	if r.Sigma > 0 {
		constraint = "|Ax - b| <= " + Number(r.Sigma)
	}
	if !r.Converged {
		status = "Not converged"
	}
	return []Fact{
		{"Problem", fmt.Sprintf("The least sum |x| with %s, for %s and %s.", constraint, Count(len(r.Dual), "equation"), Count(len(r.X), "unknown"))},
		{"Solution", fmt.Sprintf("%s; sum |x| is %s and |Ax - b| is %s.", Count(r.NonZeros, "non-zero"), Number(r.Norm), Number(r.Residual))},
		{"Accuracy", fmt.Sprintf("%s, with a relative duality gap of %s.", status, Gap(r.Gap))},
	}
}
