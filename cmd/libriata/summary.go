package main

import (
	"cmp"

	"github.com/riata-solver/riata"
)

// summarize outputs the riata.Summary of a partition as "sums".
func summarize(c *call, r partitionInput) (any, error) {
	data, err := r.read(c)
	if err != nil {
		return nil, err
	}
	summary := &riata.Summary{Threads: 1}
	if err := summary.Add(c.ctx, data, r.FoldOf); err != nil {
		return nil, err
	}
	return nil, c.outputSummary(summary)
}

type mergeRequest struct {
	Parts [][]byte `json:"parts"`
}

func mergeSummaries(c *call, r mergeRequest) (any, error) {
	var total, part riata.Summary
	for _, encoded := range r.Parts {
		if err := part.UnmarshalBinary(encoded); err != nil {
			return nil, err
		}
		if err := total.Merge(&part); err != nil {
			return nil, err
		}
	}
	return nil, c.outputSummary(&total)
}

func (c *call) outputSummary(summary *riata.Summary) error {
	encoded, err := summary.MarshalBinary()
	output(c, "sums", encoded)
	return err
}

type summaryRequest struct {
	wholeInput
	Sums []byte `json:"sums"`
}

// fitSummary is [fit] for a summary in place of rows.
func fitSummary(c *call, r summaryRequest) (any, error) {
	return r.fit(c, func(options riata.Options) (*riata.Model, error) {
		summary := riata.Summary{Folds: cmp.Or(r.Selection, &riata.Selection{}).Folds}
		if err := summary.UnmarshalBinary(r.Sums); err != nil {
			return nil, err
		}
		if r.Selection != nil {
			return summary.Fit(c.ctx, options, *r.Selection)
		}
		path, err := summary.FitPath(c.ctx, options)
		return &riata.Model{Path: path}, err
	})
}
