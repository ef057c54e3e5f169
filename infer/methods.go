package infer

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A method is a row of the table of methods.
type method struct {
	name Method
	run  func(*study, context.Context) error
	// takes lists those of the settings in [given] that it uses.
	takes settings
	// fits reports whether it serves a family, of one output. It is nil if all will do.
	fits func(family.Traits) bool
}

var methods = []method{
	{Stability, (*study).stability, slices.Concat(halving, settings{setting.FalsePicks, setting.FoldBy}), nil},
	{Debiased, (*study).debiased, slices.Concat(adjusting, fitting, choosing), isGLM},
	{Split, (*study).split, slices.Concat(halving, settings{setting.Level}), family.HasLikelihood},
	{Classical, (*study).classical, adjusting, family.HasLikelihood},
}

type settings = []setting.Setting

var (
	fitting   = settings{setting.Penalty, setting.Lambdas, setting.LambdaMinRatio, setting.MaxFeatures, setting.Screen}
	halving   = slices.Concat(fitting, settings{setting.Splits, setting.Lower, setting.Upper})
	adjusting = settings{setting.Level, setting.Adjustment}
	choosing  = settings{setting.LambdaCount, setting.Bound, setting.Relax, setting.Rule, setting.Measure, setting.Folds, setting.FoldOf,
		setting.Repeats, setting.LeaveOneOut, setting.EqualFolds, setting.Alphas, setting.Gammas, setting.Relaxes}
)

// isGLM reports whether a likelihood is a sum over the rows, so that its curvature is a weight for each.
func isGLM(t family.Traits) bool { return family.HasLikelihood(t) && t.Target != family.Survival }

const (
	defaultSplits     = 50
	maxSplits         = 100_000
	defaultFalsePicks = 1
	defaultLevel      = 0.95
)

// settle checks the options, fills in their defaults, and returns their method.
func (o *Options) settle(model riata.Options) (m method, err error) {
	if unpenalized(model) && cmp.Or(o.Method, Debiased) == Debiased {
		o.Method = Classical
	}
	o.Method = cmp.Or(o.Method, Stability)
	var names []Method
	for _, other := range methods {
		if names = append(names, other.name); other.name == o.Method {
			m = other
		}
	}
	if err := option.OneOf(setting.Method, o.Method, names...); err != nil {
		return m, err
	}
	for _, s := range given(*o, model) {
		switch {
		case slices.Contains(m.takes, s):
		case s == setting.FoldBy:
			return m, message.BadOption(s, "%s needs independent rows; %s can keep such rows together", setting.Method.To(o.Method), setting.Method.To(Stability))
		default:
			return m, message.BadOption(s, "%s has no use for it", setting.Method.To(o.Method))
		}
	}
	o.Splits, o.FalsePicks = cmp.Or(o.Splits, defaultSplits), cmp.Or(o.FalsePicks, defaultFalsePicks)
	o.Level, o.Adjustment = cmp.Or(o.Level, defaultLevel), cmp.Or(o.Adjustment, Holm)
	switch {
	case o.Splits < 1 || o.Splits > maxSplits:
		return m, message.BadOption(setting.Splits, "%d is not from 1 to %d", o.Splits, maxSplits)
	case !(o.Level >= 0.5 && o.Level < 1):
		return m, message.BadOption(setting.Level, "%v is not a confidence from 0.5 to below 1, such as 0.95", o.Level)
	}
	return m, cmp.Or(option.Size(setting.FalsePicks, o.FalsePicks), option.OneOf(setting.Adjustment, o.Adjustment, Holm, BenjaminiHochberg))
}

func unpenalized(model riata.Options) bool { return slices.Equal(model.Lambdas, []float64{0}) }

// given lists the settings that the user has set, of those that only some methods use.
func given(o Options, model riata.Options) (list settings) {
	add := func(s setting.Setting, set bool) {
		if set {
			list = append(list, s)
		}
	}
	add(setting.Splits, o.Splits != 0)
	add(setting.FalsePicks, o.FalsePicks != 0)
	add(setting.Level, o.Level != 0)
	add(setting.Adjustment, o.Adjustment != "")
	for field, value := range reflect.ValueOf(o.Selection).Fields() {
		s, _ := setting.Named(field.Name)
		add(s, !value.IsZero())
	}
	add(setting.Penalty, cmp.Or(model.Penalty, riata.Lasso) != riata.Lasso)
	add(setting.Lambdas, len(model.Lambdas) > 0 && !unpenalized(model))
	add(setting.LambdaCount, model.LambdaCount != 0)
	add(setting.LambdaMinRatio, model.LambdaMinRatio != 0)
	add(setting.Screen, model.Screen != 0)
	add(setting.MaxFeatures, model.MaxFeatures != 0)
	add(setting.Bound, model.Bound != nil)
	add(setting.Relax, model.Relax != 0)
	add(setting.Lower, len(model.Lower) > 0)
	add(setting.Upper, len(model.Upper) > 0)
	return list
}
