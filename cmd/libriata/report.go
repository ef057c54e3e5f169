package main

import (
	"strings"

	"github.com/riata-solver/riata/internal/output/atomicfile"
	"github.com/riata-solver/riata/pursuit"
	"github.com/riata-solver/riata/report"
)

// A destination is the file that a report goes to. With none, its HTML is the result.
type destination struct {
	Path string `json:"path"`
}

func (d destination) page(r *report.Report, err error) (string, error) {
	var html strings.Builder
	switch {
	case err != nil:
	case d.Path == "":
		err = r.WriteHTML(&html)
	default:
		if err = atomicfile.Write(d.Path, r.WriteHTML); err != nil {
			err = writeError{err}
		}
	}
	return html.String(), err
}

type reportRequest struct {
	modelInput
	destination
}

func reportModel(_ *call, r reportRequest) (any, error) {
	file, err := r.decode()
	if err != nil {
		return nil, err
	}
	return r.page(report.ForModel(file))
}

func reportPursuit(_ *call, result pursuit.Result) (any, error) {
	return destination{}.page(report.ForPursuit(&result))
}
