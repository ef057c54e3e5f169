package main

import (
	"strings"

	"github.com/riata-solver/riata/pursuit"
	"github.com/riata-solver/riata/report"
)

// reportModel returns the HTML report of a model.
func reportModel(_ *call, r modelInput) (any, error) {
	file, err := r.decode()
	if err != nil {
		return nil, err
	}
	return page(report.ForModel(file))
}

func reportPursuit(_ *call, result pursuit.Result) (any, error) {
	return page(report.ForPursuit(&result))
}

func page(r *report.Report, err error) (string, error) {
	var html strings.Builder
	if err == nil {
		err = r.WriteHTML(&html)
	}
	return html.String(), err
}
