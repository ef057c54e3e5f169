// Package response turns the target columns of a file into the response of a family, and a
// model's solution into predictions for a file, for every front that reads files.
package response

import (
	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/describe"
)

// Reading returns the Labels and CaseControl of dataset.Options for a kind of target, given any column of trials.
func Reading(kind family.Target, trials string) (labels, caseControl bool) {
	labels = kind.Labelled() && trials == ""
	return labels, labels && kind == family.TwoClasses
}

// Classes checks that the family takes a table's targets, and returns their labels as in modelfile.Regression.
// positive, if set, is the label of the positive class or of an event.
func Classes(t *dataset.Data, traits family.Traits, positive string) ([]string, error) {
	named := setting.Family.To(traits.Name)
	switch n := len(t.Targets); {
	case traits.Target == family.Survival && n != 2 && n != 3:
		return nil, message.BadOption(setting.Y, "%s needs TIME,STATUS or START,STOP,STATUS, but got %s", named, describe.Count(n, "column"))
	case traits.Target != family.Survival && traits.Target != family.Numbers && n != 1:
		return nil, message.BadOption(setting.Y, "%s takes one target column, but got %d", named, n)
	case t.Trials != nil:
		return []string{"failure", "success"}, nil
	case traits.Target.Labelled():
		return classes(t.Targets[n-1], traits.Target, positive)
	}
	return nil, nil
}

// Data returns the library's view of a table, with labels coded by their place among the classes.
func Data(t *dataset.Data, kind family.Target, classes []string) (riata.Data, error) {
	data := riata.Data{X: t.X, Y: t.Targets[0].Values, Strata: t.Strata, Weights: t.Weights, Offset: t.Offset, Trials: t.Trials}
	if !kind.Labelled() || t.Trials != nil {
		if len(t.Targets) > 1 {
			data.Y = nil
			for _, target := range t.Targets {
				data.Responses = append(data.Responses, target.Values)
			}
		}
		return data, nil
	}
	labels, labelOf := labelRows(t.Targets[len(t.Targets)-1])
	classOf, field := make([]int, len(labels)), setting.Y
	for k, label := range labels {
		classOf[k] = FindLabel(classes, label)
	}
	if kind == family.Survival {
		field = setting.Events
	}
	y := make([]float64, len(labelOf))
	for i, k := range labelOf {
		if classOf[k] < 0 {
			return data, message.BadData(field, i, -1, "%q is not among the model's labels, %s", labels[k], describe.Quoted(classes, "and"))
		}
		y[i] = float64(classOf[k])
		if kind == family.Survival {
			data.Events = append(data.Events, classOf[k] == len(classes)-1)
		}
	}
	if kind != family.Survival {
		data.Y = y
	} else if len(t.Targets) == 3 {
		data.Start, data.Y = t.Targets[0].Values, t.Targets[1].Values
	}
	return data, nil
}

// Given returns all of the data but X, unchecked, for a front that checks or packs a part of the rows.
func Given(d riata.Data) *family.Response {
	return &family.Response{Y: d.Y, Responses: d.Responses, Events: d.Events, Start: d.Start, Strata: d.Strata, Weights: d.Weights, Offset: d.Offset, Trials: d.Trials}
}
