package cli

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/suggest"
	"github.com/riata-solver/riata/internal/response"
)

// predictorFlags hold the settings that are given predictor by predictor.
type predictorFlags struct {
	groups                string
	factors, lower, upper []string // items of the form NAME=VALUE, VALUE or @FILE
	nonnegative           bool
}

// files lists the files that the flags name.
func (f *predictorFlags) files() []string {
	files := []string{f.groups}
	for _, item := range slices.Concat(f.factors, f.lower, f.upper) {
		if file, ok := strings.CutPrefix(item, "@"); ok {
			files = append(files, file)
		}
	}
	return files
}

// setPredictorOptions turns names into the options' lists by column. dropped
// holds the columns that were left out, which a file may still mention.
func (a *app) setPredictorOptions(ctx context.Context, o *riata.Options, f predictorFlags, encoding *dataset.Encoding, dropped []string) error {
	kind, err := penalty.Find(string(o.Penalty))
	if err != nil {
		return err
	}
	grouped := kind.Grouped
	if f.nonnegative {
		f.lower = append([]string{"0"}, f.lower...)
	}
	if o.PenaltyFactors = encoding.PenaltyFactors(); !grouped && f.groups == "" && len(f.factors)+len(f.lower)+len(f.upper) == 0 {
		return nil
	}
	if !grouped && f.groups != "" {
		return usagef("--groups is for --penalty group or sparse-group")
	}
	p := newPredictors(encoding, dropped)
	if o.PenaltyFactors, err = p.values(ctx, "--penalty-factors", f.factors, 1, o.PenaltyFactors); err != nil {
		return err
	}
	if o.Lower, err = p.values(ctx, "--lower", f.lower, math.Inf(-1), nil); err != nil {
		return err
	}
	if o.Upper, err = p.values(ctx, "--upper", f.upper, math.Inf(1), nil); err != nil || !grouped {
		return err
	}
	o.Groups, err = a.groups(ctx, p, f.groups)
	return err
}

// predictors finds columns of the design matrix by name.
type predictors struct {
	features []dataset.Feature
	exact    map[string][]int
	loose    map[string][]string // the exact names for a name in lower case or a position
	dropped  []string
}

func newPredictors(encoding *dataset.Encoding, dropped []string) *predictors {
	p := &predictors{features: encoding.Features(), exact: features.ByName(encoding), loose: map[string][]string{}, dropped: dropped}
	for name := range p.exact {
		lower := strings.ToLower(name)
		p.loose[lower] = append(p.loose[lower], name)
	}
	for _, c := range encoding.Columns {
		position := strconv.Itoa(c.Position)
		p.loose[position] = append(p.loose[position], c.Name)
	}
	return p
}

// find returns the design's columns for one feature, or for all those of a column or an interaction.
func (p *predictors) find(name string) ([]int, error) {
	name = strings.TrimSpace(name)
	if columns, ok := p.exact[name]; ok {
		return columns, nil
	}
	if names := p.loose[strings.ToLower(name)]; len(names) == 1 {
		return p.exact[names[0]], nil
	}
	return nil, fmt.Errorf("%q is not a predictor%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(p.exact))))
}

// An assignment gives some columns a value, which is still text.
type assignment struct {
	columns []int
	value   string
}

// readAssignments reads a file whose first two columns are predictors and their
// values. A first row that names no predictor is a header.
func (p *predictors) readAssignments(ctx context.Context, path string) ([]assignment, error) {
	table, err := dataset.ReadTable(ctx, path, dataset.Options{Header: "no"})
	if err != nil {
		return nil, err
	}
	if len(table.Names) < 2 {
		return nil, fmt.Errorf("%s needs two columns: a predictor's name, and its value", path)
	}
	var assignments []assignment
	values := table.Text(1)
	for i, name := range table.Text(0) {
		columns, err := p.find(name)
		switch {
		case err != nil && (i == 0 && len(values) > 1 || response.FindLabel(p.dropped, name) >= 0):
			continue
		case err != nil:
			return nil, fmt.Errorf("%s, line %d: %w", path, table.Lines[i], err)
		case values[i] == "":
			return nil, fmt.Errorf("%s, line %d: %q has no value", path, table.Lines[i], name)
		}
		assignments = append(assignments, assignment{columns, values[i]})
	}
	return assignments, nil
}

// assignments reads one item of a flag: NAME=VALUE or @FILE.
func (p *predictors) assignments(ctx context.Context, item string) ([]assignment, error) {
	if path, ok := strings.CutPrefix(item, "@"); ok {
		return p.readAssignments(ctx, path)
	}
	split := strings.LastIndex(item, "=") // a dummy's name holds one too
	if split < 0 {
		return nil, usagef("%q is not NAME=VALUE, a number or @FILE", item)
	}
	columns, err := p.find(item[:split])
	if err != nil {
		return nil, usageError{err}
	}
	return []assignment{{columns, item[split+1:]}}, nil
}

// values gives each column the number that the items assign it. A bare number,
// or else fallback, is for those not named. A 0 in preset stays unless it is named, and without items the result is preset.
func (p *predictors) values(ctx context.Context, flag string, items []string, fallback float64, preset []float64) ([]float64, error) {
	if len(items) == 0 {
		return preset, nil
	}
	named := map[int]float64{}
	for j, v := range preset {
		if v == 0 {
			named[j] = 0
		}
	}
	for _, item := range items {
		if v, err := numberOrInfinity(item); err == nil {
			fallback = v
			continue
		}
		assignments, err := p.assignments(ctx, item)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
		for _, assigned := range assignments {
			for _, j := range assigned.columns {
				if named[j], err = numberOrInfinity(assigned.value); err != nil {
					return nil, usagef("%s: for %q, %w", flag, p.features[j].Name, err)
				}
			}
		}
	}
	values := slices.Repeat([]float64{fallback}, len(p.features))
	for j, v := range named {
		values[j] = v
	}
	return values, nil
}

func numberOrInfinity(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return v, nil
}

// groups labels each column with its group. Columns that the file, if there is
// one, does not list are grouped by the column of the data that they come from.
func (a *app) groups(ctx context.Context, p *predictors, path string) ([]int, error) {
	groups := features.Groups(p.features)
	if path == "" {
		if len(groups) > 0 && len(slices.Compact(slices.Sorted(slices.Values(groups)))) == len(groups) {
			a.note("without --groups or a category of several dummies, each predictor is a group of its own")
		}
		return groups, nil
	}
	assignments, err := p.readAssignments(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("--groups: %w", err)
	}
	labels, listed := map[string]int{}, map[int]string{}
	for _, assigned := range assignments {
		if _, ok := labels[assigned.value]; !ok {
			labels[assigned.value] = len(groups) + len(labels)
		}
		for _, j := range assigned.columns {
			if before, ok := listed[j]; ok && before != assigned.value {
				return nil, fmt.Errorf("--groups: %s puts %q in both %q and %q, but groups may not overlap", path, p.features[j].Name, before, assigned.value)
			}
			groups[j], listed[j] = labels[assigned.value], assigned.value
		}
	}
	var unlisted []string
	for j, feature := range p.features {
		if listed[j] == "" {
			unlisted = append(unlisted, feature.Name)
		}
	}
	if unlisted != nil {
		a.note(fmt.Sprintf("%s does not list %s; each such column is a group of its own", path, describe.Quoted(unlisted, "or")))
	}
	return groups, nil
}
