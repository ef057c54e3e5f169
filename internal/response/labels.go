package response

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/describe"
)

// labelRows returns a target's distinct values as text, in order, and each row's index into them.
func labelRows(target dataset.Target) (labels []string, labelOf []int) {
	distinct := slices.Compact(slices.Sorted(slices.Values(target.Values)))
	for _, v := range distinct {
		if target.Labels != nil {
			labels = append(labels, target.Labels[int(v)])
		} else {
			labels = append(labels, strconv.FormatFloat(v+0, 'f', -1, 64)) // adding 0 turns -0 into 0
		}
	}
	labelOf = make([]int, len(target.Values))
	for i, v := range target.Values {
		labelOf[i], _ = slices.BinarySearch(distinct, v)
	}
	return labels, labelOf
}

// FindLabel returns the index of a label, or -1. Failing an exact match, +1 matches 1 and Yes matches yes.
func FindLabel(labels []string, label string) int {
	if k := slices.Index(labels, label); k >= 0 {
		return k
	}
	value, notNumber := strconv.ParseFloat(strings.TrimSpace(label), 64)
	return slices.IndexFunc(labels, func(other string) bool {
		v, err := strconv.ParseFloat(strings.TrimSpace(other), 64)
		return strings.EqualFold(other, label) || notNumber == nil && err == nil && v == value
	})
}

// classes lists a target's labels with the positive class, or the event, last.
func classes(target dataset.Target, kind family.Target, positive string) ([]string, error) {
	labels, _ := labelRows(target)
	switch {
	case kind.Classifies() && len(labels) == 1:
		return nil, fmt.Errorf("the target %q has only one class: every row is %q", target.Name, labels[0])
	case kind == family.TwoClasses && len(labels) > 2:
		return nil, message.Errorf("%s needs two classes, but the target %q has more (%s); use %s",
			familyOf(family.TwoClasses), target.Name, describe.Quoted(labels, "and"), familyOf(family.Classes))
	}
	last := len(labels) - 1
	switch {
	case positive != "":
		if last = FindLabel(labels, strings.TrimSpace(positive)); last < 0 {
			return nil, message.BadOption(setting.Positive, "%q is not a value of %q, which holds %s", positive, target.Name, describe.Quoted(labels, "and"))
		}
	case kind == family.Survival:
		if last = findEvent(labels); last < 0 {
			return nil, message.Errorf("cannot tell which value of the status %q is an event: it holds %s, where 0/1, 1/2 or true/false is expected; "+
				"check the order of %s, whose status comes last, or name the event with %s", target.Name, describe.Quoted(labels, "and"), setting.Y, setting.Positive)
		}
	case kind == family.TwoClasses && meansYes(labels[0]) && meansNo(labels[1]):
		last = 0 // as in Yes and no, which sort that way
	}
	return slices.Concat(labels[:last], labels[last+1:], labels[last:last+1]), nil
}

func familyOf(kind family.Target) setting.Choice {
	return setting.Family.To(family.Listed(func(t family.Traits) bool { return t.Target == kind }))
}

// findEvent returns the index of the status that means an event, or -1 if no convention says.
func findEvent(labels []string) int {
	if slices.Equal(labels, []string{"1", "2"}) {
		return 1
	}
	event := slices.IndexFunc(labels, meansYes)
	if event < 0 || len(labels) > 2 || len(labels) == 2 && !meansNo(labels[1-event]) {
		return -1
	}
	return event
}

func meansYes(label string) bool {
	return slices.Contains([]string{"1", "true", "t", "yes", "y"}, strings.ToLower(label))
}

func meansNo(label string) bool {
	return slices.Contains([]string{"0", "false", "f", "no", "n"}, strings.ToLower(label))
}
