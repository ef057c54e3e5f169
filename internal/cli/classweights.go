package cli

import (
	"slices"
	"strings"

	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/response"
)

// weighClasses applies the items of --class-weights: balanced, or LABEL=WEIGHT.
func (p *problem) weighClasses(items []string) (err error) {
	if len(items) == 0 {
		return nil
	}
	if slices.Equal(items, []string{"balanced"}) {
		p.data, err = p.data.BalanceClasses()
		return err
	}
	weights := slices.Repeat([]float64{1}, len(p.classes))
	for _, item := range items {
		split := strings.LastIndex(item, "=")
		if split < 0 {
			return usagef("--class-weights takes balanced, or items of the form LABEL=WEIGHT, not %q", item)
		}
		k := response.FindLabel(p.classes, item[:split])
		if k < 0 {
			return usagef("--class-weights: %q is not among the classes, %s", item[:split], describe.Quoted(p.classes, "and"))
		}
		if weights[k], err = number(item[split+1:]); err != nil || weights[k] < 0 {
			return usagef("--class-weights: the weight in %q is not a number of at least 0", item)
		}
	}
	p.data, err = p.data.WeighClasses(weights)
	return err
}
