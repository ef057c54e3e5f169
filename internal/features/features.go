// Package features finds the columns of a design matrix by the names that users know, for every front.
package features

import "github.com/riata-solver/riata/dataset"

// Names lists those of the features.
func Names(features []dataset.Feature) []string {
	names := make([]string, len(features))
	for j, feature := range features {
		names[j] = feature.Name
	}
	return names
}

// ByName lists the features that each name stands for. A column's name stands for its dummies
// and its spline, and an interaction's for its products. Each of those has its own name too.
// A column from memory goes by the name that it was given there.
func ByName(e *dataset.Encoding) map[string][]int {
	named := map[string][]int{}
	for j, feature := range e.Features() {
		source := e.GroupName(feature.Group)
		if feature.Name != source {
			named[feature.Name] = append(named[feature.Name], j)
		}
		if given := e.Columns[feature.Column].Given; given != nil && feature.Group == feature.Column {
			source = *given
		}
		named[source] = append(named[source], j)
	}
	return named
}

// Groups labels each feature with its column or interaction. Every label is below the number of features.
func Groups(features []dataset.Feature) []int {
	groups := make([]int, len(features))
	for j, feature := range features {
		groups[j] = feature.Group
	}
	return groups
}
