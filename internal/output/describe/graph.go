package describe

import (
	"fmt"
	"strings"

	"github.com/riata-solver/riata/graph"
)

// GraphFacts says what the graphical lasso found, and how accurately.
func GraphFacts(p *graph.Path) []Fact {
	n, variables := p.Network(), len(p.Scales)
	data := Count(variables, "variable")
	if p.SampleSize > 0 {
		data += ", " + Count(int(p.SampleSize), "row")
	}
	accuracy := fmt.Sprintf("Converged, with a duality gap of %s for each variable.", Gap(n.Gap))
	if !p.Converged {
		accuracy = "Not converged: " + GraphShortfall(p) + "."
	}
	return []Fact{{"Data", data + "."}, {"Lambda", graphChoice(p)}, {"Network", graphShape(n, variables)}, {"Accuracy", accuracy}}
}

func graphChoice(p *graph.Path) string {
	lambda, count := Number(p.Network().Lambda), len(p.Networks)
	switch {
	case count == 1:
		return lambda + "."
	case p.Rule == "":
		return fmt.Sprintf("%s, the last of %d.", lambda, count)
	case p.Rule == graph.OneStandardError:
		return fmt.Sprintf("%s, chosen from %d by %d-fold cross-validation and the one-standard-error rule.", lambda, count, p.Folds)
	case p.Folds > 0:
		return fmt.Sprintf("%s, chosen from %d by %d-fold cross-validation.", lambda, count, p.Folds)
	}
	return fmt.Sprintf("%s, chosen from %d by %s.", lambda, count, strings.ToUpper(string(p.Rule)))
}

func graphShape(n *graph.Network, variables int) string {
	components, joined, alone := n.Components(), 0, 0
	for _, members := range components {
		if len(members) > 1 {
			joined++
		} else {
			alone++
		}
	}
	if joined == 0 {
		return "No edges."
	}
	text := Count(len(n.Value)-variables, "edge") + " in " + Count(joined, "component")
	if joined > 1 {
		text += ", the largest"
	}
	text += " of " + Count(len(components[0]), "variable")
	if alone > 0 {
		text += "; " + Count(alone, "variable") + " with no edge"
	}
	return text + "."
}

// GraphShortfall says how a path missed its tolerance, or returns "".
func GraphShortfall(p *graph.Path) string {
	if p.Converged {
		return ""
	}
	worst := p.Network()
	for k := range p.Networks {
		if p.Networks[k].Gap > worst.Gap {
			worst = &p.Networks[k]
		}
	}
	if worst.Converged {
		return "a limit cut short the path, or a fit to one of the folds"
	}
	return fmt.Sprintf("the duality gap is %s at a penalty of %s, and the tolerance %s", Gap(worst.Gap), Number(worst.Lambda), Gap(p.Tolerance))
}
