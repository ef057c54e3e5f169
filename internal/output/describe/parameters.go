package describe

import (
	"fmt"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/model/family"
)

// Family returns that of a valid path, with its parameters.
func Family(path *riata.Path) family.Family {
	f, _ := family.New(path.Family, family.Parameters{Ties: string(path.Ties), Power: path.Power, Theta: path.Theta, Delta: path.Delta, Quantile: path.Quantile})
	return f
}

// parameters says what the family's parameter means, if it has one.
func parameters(path *riata.Path) string {
	switch {
	case path.Power > 0:
		return fmt.Sprintf("Its variance is proportional to its mean to the power %s.", Number(path.Power))
	case path.Theta > 0:
		return fmt.Sprintf("Its variance is mu + mu²/theta, with theta %s.", Number(path.Theta))
	case path.Delta > 0:
		return fmt.Sprintf("Residuals count by their square up to a delta of %s, and by their size beyond.", Number(path.Delta))
	case path.Quantile > 0:
		return fmt.Sprintf("The model is of its %s quantile.", Number(path.Quantile))
	}
	return ""
}
