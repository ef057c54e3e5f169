package main

import (
	"maps"
	"math"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/suggest"
)

// A seriesInput is a [dataset.Series].
type seriesInput struct {
	Name        string    `json:"name"`
	Values      []float64 `json:"values"`
	Labels      []string  `json:"labels"`
	Categorical bool      `json:"categorical"`
}

func seriesOf(inputs []seriesInput) []dataset.Series {
	columns := make([]dataset.Series, len(inputs))
	for j, column := range inputs {
		columns[j] = dataset.Series(column)
	}
	return columns
}

// A frameInput says that the predictors are those of a data frame.
type frameInput struct {
	// Columns take the place of the data's matrix. A frame of numbers alone needs none.
	Columns []seriesInput   `json:"columns"`
	Options dataset.Options `json:"options"`
	Named   namedSettings   `json:"named"`
}

// read returns the data, with the frame's encoding and the reader's notes. names
// are those of the matrix's columns.
func (f *frameInput) read(c *call, in dataInput, names []string) (data riata.Data, table *dataset.Data, err error) {
	if f.Columns == nil {
		if data, err = in.data(); err != nil {
			return data, nil, err
		}
		table = &dataset.Data{Encoding: dataset.MatrixEncoding(names, data.X, f.Options.Threads)}
		table.Encoding.Missing = f.Options.Missing
		return data, table, table.Encoding.Validate()
	}
	if table, err = dataset.ReadColumns(c.ctx, seriesOf(f.Columns), f.Options); err != nil {
		return data, nil, err
	}
	if table.Offset != nil {
		in.Offset = table.Offset
	}
	data, err = in.on(table.X)
	return data, table, err
}

// namedSettings are options with a value for each feature, given by the name of a
// column, of an interaction or of one of their features.
type namedSettings struct {
	PenaltyFactors, Lower, Upper, Groups namedValues
}

type namedValues struct {
	Names  []string  `json:"names"`
	Values []float64 `json:"values"`
}

// apply sets the options that are given by name. Where a penalty needs groups and
// has none, the features of each column or interaction are one.
func (f *frameInput) apply(o *riata.Options, e *dataset.Encoding) error {
	all, named := e.Features(), features.ByName(e)
	for _, column := range f.Columns {
		if _, known := named[column.Name]; !known { // one that was left out stands for no feature
			named[column.Name] = nil
		}
	}
	for _, each := range []struct {
		option   setting.Setting
		given    namedValues
		values   *[]float64
		fallback float64
	}{
		{setting.PenaltyFactors, f.Named.PenaltyFactors, &o.PenaltyFactors, 1},
		{setting.Lower, f.Named.Lower, &o.Lower, math.Inf(-1)},
		{setting.Upper, f.Named.Upper, &o.Upper, math.Inf(1)},
	} {
		if each.given.Names == nil {
			continue
		}
		*each.values = slices.Repeat([]float64{each.fallback}, len(all))
		if err := each.given.each(each.option, named, func(j int, v float64) { (*each.values)[j] = v }); err != nil {
			return err
		}
	}
	kind, err := penalty.Find(string(o.Penalty))
	if err != nil || o.Groups != nil || !kind.Grouped && f.Named.Groups.Names == nil {
		return err
	}
	o.Groups = features.Groups(all)
	groupOf := map[float64]int{}
	for _, label := range f.Named.Groups.Values {
		if _, seen := groupOf[label]; !seen {
			groupOf[label] = len(all) + len(groupOf)
		}
	}
	return f.Named.Groups.each(setting.Groups, named, func(j int, label float64) { o.Groups[j] = groupOf[label] })
}

// each gives the named features their values. A dummy's own name outranks its column's.
func (n namedValues) each(option setting.Setting, named map[string][]int, set func(j int, v float64)) error {
	if len(n.Names) != len(n.Values) {
		return badRequest("there are %d names for %d values", len(n.Names), len(n.Values))
	}
	for _, single := range []bool{false, true} {
		for k, name := range n.Names {
			found, known := named[name]
			if !known {
				return message.BadOption(option, "%q is not a predictor%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(named))))
			}
			for _, j := range found {
				if single == (len(found) == 1) {
					set(j, n.Values[k])
				}
			}
		}
	}
	return nil
}
