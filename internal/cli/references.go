package cli

import (
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/response"
	"github.com/riata-solver/riata/modelfile"
)

// findReferences reads the items of --reference, each NAME=LEVEL.
func findReferences(items []string, encoding *dataset.Encoding) (references []modelfile.Reference, err error) {
	if len(items) == 0 {
		return nil, nil
	}
	p := newPredictors(encoding, nil)
	for _, item := range items {
		name, level, found := strings.Cut(item, "=")
		if !found {
			return nil, usagef("--reference: %q is not NAME=LEVEL", item)
		}
		features, err := p.find(name)
		if err != nil {
			return nil, usagef("--reference: %w", err)
		}
		feature := p.features[features[0]]
		levels := encoding.Columns[feature.Column].Levels
		reference := modelfile.Reference{Column: feature.Column, Level: response.FindLabel(levels, level)}
		switch {
		case levels == nil || feature.Group != feature.Column:
			return nil, usagef("--reference: %q is not a category; --categorical makes a column one", name)
		case reference.Level < 0:
			return nil, usagef("--reference: %q has no level %q; its levels are %s", name, level, describe.Quoted(levels, "and"))
		case slices.ContainsFunc(references, func(r modelfile.Reference) bool { return r.Column == reference.Column }):
			return nil, usagef("--reference: %q is given twice", name)
		}
		references = append(references, reference)
	}
	return references, nil
}

// contrastTable shows the levels of categories against their references.
func contrastTable(r *modelfile.Regression) string {
	headings, rows, legend := describe.ContrastTable(r)
	var columns []column
	for k, heading := range headings {
		align := alignPoint
		if k < 2 {
			align = alignLeft
		}
		columns = append(columns, columnOf(heading, align, rows, func(row []string) string { return row[k] }))
	}
	return formatTable(columns...) + "\n" + legend + "\n"
}
