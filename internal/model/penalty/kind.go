package penalty

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Kind is a penalty as a user names it: the settings that it takes, and what it is made of.
type Kind struct {
	Name string
	// DefaultAlpha is 0 if it takes no Alpha.
	DefaultAlpha float64
	// Gamma, if it takes one, must be above GammaAbove and at most GammaUpTo. There
	// is no default if DefaultGamma is 0.
	DefaultGamma, GammaAbove, GammaUpTo float64
	// Power is set if it is a sum of |b|^q, which can be bounded in place of penalized.
	Power bool
	// Grouped is set if it applies to the norms of groups. With WithinGroups, Alpha
	// is the share of a lasso on their members.
	Grouped, WithinGroups bool
	// Adapts is set if its factors come from an initial estimate. With KeepsSigns,
	// so do the signs of the coefficients.
	Adapts, KeepsSigns bool

	build func(alpha, gamma float64) Penalty
}

// Kinds lists every kind, the default first.
var Kinds = []Kind{
	{Name: "lasso", build: lasso, Power: true},
	{Name: "ridge", build: ridge, Power: true},
	{Name: "enet", build: elasticNet, DefaultAlpha: 0.5},
	{Name: "bridge", build: bridge, Power: true, GammaUpTo: maxBridgeExponent},
	{Name: "garrote", build: lasso, Adapts: true, KeepsSigns: true},
	{Name: "adaptive", build: elasticNet, DefaultAlpha: 1, Adapts: true},
	{Name: "group", build: elasticNet, DefaultAlpha: 1, Grouped: true},
	{Name: "sparse-group", build: lasso, DefaultAlpha: 0.5, Grouped: true, WithinGroups: true},
	{Name: "mcp", build: mcp, DefaultAlpha: 1, DefaultGamma: 3, GammaAbove: 1, GammaUpTo: math.MaxFloat64},
	{Name: "scad", build: scad, DefaultAlpha: 1, DefaultGamma: 3.7, GammaAbove: 2, GammaUpTo: math.MaxFloat64},
}

// maxBridgeExponent keeps powers of coefficients within the range of float64.
const maxBridgeExponent = 20

func lasso(_, _ float64) Penalty          { return ElasticNet{Alpha: 1} }
func ridge(_, _ float64) Penalty          { return ElasticNet{} }
func elasticNet(alpha, _ float64) Penalty { return ElasticNet{Alpha: alpha} }
func mcp(alpha, gamma float64) Penalty    { return MCP{Alpha: alpha, Gamma: gamma} }
func scad(alpha, gamma float64) Penalty   { return SCAD{Alpha: alpha, Gamma: gamma} }

func bridge(_, gamma float64) Penalty {
	if gamma == 1 {
		return ElasticNet{Alpha: 1}
	}
	return Bridge{Gamma: gamma}
}

// Find returns the kind of that name. The empty name is that of the default.
func Find(name string) (Kind, error) {
	for _, k := range Kinds {
		if name == "" || k.Name == name {
			return k, nil
		}
	}
	return Kind{}, option.OneOf(setting.Penalty, name, Names()...)
}

// Names returns those of the Kinds.
func Names() (names []string) {
	for _, k := range Kinds {
		names = append(names, k.Name)
	}
	return names
}

// Function returns the penalty as a function of a magnitude.
func (k Kind) Function(alpha, gamma float64) Penalty {
	if alpha == 0 && k.takesGamma() { // only the ridge share is left
		return ElasticNet{}
	}
	return k.build(alpha, gamma)
}

func (k Kind) takesGamma() bool { return k.GammaUpTo > 0 }

// CheckAlpha refuses an alpha that was given in the setting from.
func (k Kind) CheckAlpha(from setting.Setting, alpha float64) error {
	switch {
	case k.DefaultAlpha == 0:
		return message.BadOption(from, "the %s penalty does not take it; enet mixes lasso and ridge", k.Name)
	case !(alpha >= 0 && alpha <= 1):
		return message.BadOption(from, "%v is not from 0 to 1", alpha)
	}
	return nil
}

// CheckGamma refuses a gamma that was given in the setting from. 0 stands for none.
func (k Kind) CheckGamma(from setting.Setting, gamma float64) error {
	switch {
	case !k.takesGamma() && gamma != 0:
		return message.BadOption(from, "the %s penalty has no gamma; bridge, mcp and scad do", k.Name)
	case k.takesGamma() && !(gamma > k.GammaAbove && vector.Finite(gamma)):
		return message.BadOption(from, "the %s penalty needs a finite gamma above %v", k.Name, k.GammaAbove)
	case gamma > k.GammaUpTo:
		return message.BadOption(from, "a %s exponent above %v would overflow; %s and %s give its limit, a box", k.Name, k.GammaUpTo, setting.Lower, setting.Upper)
	}
	return nil
}
