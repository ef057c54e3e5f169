package main

import (
	"slices"
	"strconv"

	"github.com/riata-solver/riata/infer"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/report"
)

type inferRequest struct {
	fitRequest
	How infer.Options `json:"how"`
}

// An inference is the reply of infer, and the request for its report.
type inference struct {
	Result   infer.Result `json:"result"`
	Features []string     `json:"features"`
}

func inferFrom(c *call, r inferRequest) (any, error) {
	if r.InterceptColumn != 0 {
		return nil, badRequest("an intercept_column is for a path alone")
	}
	if r.Data.BalanceClasses || r.Data.ClassWeights != nil {
		return nil, message.BadOption(setting.ClassWeights, "such weights would pass for more rows than there are, and break the promise")
	}
	data, table, err := r.read(c)
	if err != nil {
		return nil, err
	}
	if err := r.noteExposure(data, table); err != nil {
		return nil, err
	}
	options, err := r.prepare(c)
	if err != nil {
		return nil, err
	}
	if r.Selection != nil {
		r.How.Selection = *r.Selection
	}
	if table.Encoding != nil && r.How.References == nil {
		if r.How.References, err = describe.ReferenceFeatures(table.Encoding, nil); err != nil {
			return nil, err
		}
	}
	result, err := infer.Run(c.ctx, data, options, r.How)
	if err != nil {
		return nil, err
	}
	result.Notes = slices.Concat(table.Notes, result.Notes)
	for _, columns := data.X.Dims(); len(r.Features) < columns; {
		r.Features = append(r.Features, "x"+strconv.Itoa(len(r.Features)))
	}
	return inference{*result, r.Features}, nil
}

type inferenceReportRequest struct {
	inference
	destination
}

func reportInference(_ *call, r inferenceReportRequest) (any, error) {
	return r.page(report.ForInference(&r.Result, r.Features))
}
