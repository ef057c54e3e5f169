package main

import (
	"bytes"
	"io"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/features"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/atomicfile"
	"github.com/riata-solver/riata/internal/response"
)

// A genotypesInput takes the place of a fit's data.
type genotypesInput struct {
	Paths   []string        `json:"paths"`
	Options dataset.Options `json:"options"`
}

// readGenotypes completes the request from the files, as the program does its flags.
func (r *fitRequest) readGenotypes(c *call) (data riata.Data, table *dataset.Data, err error) {
	f := family.Find(r.Options.Family)
	if f == nil {
		return data, nil, option.OneOf(setting.Family, string(r.Options.Family), family.Names(nil)...)
	}
	traits, o := f.Traits(), r.Genotypes.Options
	o.Labels, o.CaseControl = response.Reading(traits.Target, o.Trials)
	if table, err = dataset.ReadGenotypes(c.ctx, r.Genotypes.Paths, o); err != nil {
		return data, nil, err
	}
	if r.Classes, err = response.Classes(table, traits, ""); err != nil {
		return data, nil, err
	}
	r.Features, r.Targets = features.Names(table.Features), nil
	for _, target := range table.Targets {
		r.Targets = append(r.Targets, target.Name)
	}
	if r.Options.PenaltyFactors == nil {
		r.Options.PenaltyFactors = table.Encoding.PenaltyFactors()
	}
	switch s := r.Selection; {
	case s == nil:
	case o.FoldBy != "":
		s.FoldBy = table.Folds
	case o.FoldTime != "":
		s.FoldTime = table.Times
	case o.FoldColumn != "":
		s.FoldOf = table.Folds
	}
	data, err = response.Data(table, traits.Target, r.Classes)
	return data, table, err
}

type saveScoresRequest struct {
	saveRequest
	Step int `json:"step"`
}

func saveScores(_ *call, r saveScoresRequest) (any, error) {
	m, err := r.regression()
	if err != nil {
		return nil, err
	}
	var scores bytes.Buffer
	if err := m.WriteScores(&scores, r.Step); err != nil {
		return nil, err
	}
	if err := atomicfile.Write(r.Path, func(w io.Writer) error { _, err := scores.WriteTo(w); return err }); err != nil {
		return nil, writeError{err}
	}
	return nil, nil
}
