// Package report draws results: as one HTML page that needs no network, and as
// single figures in SVG, PNG or PDF.
//
// The same result gives the same bytes on every run. Names from the data are
// always written as text, never as markup.
package report

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/modelfile"
)

// A Report is the text and the figures for one result. [ForModel],
// [ForInference], [ForComparison], [ForPursuit] and [ForGraph] make one.
type Report struct {
	// Command, if set, is shown as the way to reproduce the result.
	Command string
	// Notes are shown as what was done to the data and in the fit.
	Notes []string

	title        string
	facts        []describe.Fact
	notConverged bool
	sections     []section
}

// A section is a table and figures, under a heading. It is left out if it has neither.
type section struct {
	Heading  string
	Figures  []figure
	Explorer *explorer
	Table    *table
}

// A figure is a chart with a name to ask for it by. It is left out if it has no chart.
type figure struct {
	Name, Caption string
	chart         *chart.Chart
	// followsLambda says that the chart's X is the lambda of the explorer.
	followsLambda bool
}

// A table's first column names its rows.
type table struct {
	Headings []string   `json:"headings"`
	Rows     [][]string `json:"rows"`
	Legend   string     `json:"legend"`
}

// Wide reports whether the table is too wide to stand beside a figure.
func (t *table) Wide() bool { return len(t.Headings) > 5 }

// ForModel reports on a regression or a completed matrix. The diagnostics of a
// regression are drawn if it has a Sample.
func ForModel(file *modelfile.File) (*Report, error) {
	if file == nil {
		return nil, errors.New("there is no model to report on")
	}
	file = file.Compact()
	if err := file.Validate(); err != nil {
		return nil, fmt.Errorf("the model is not whole: %w", err)
	}
	r := &Report{Command: file.Command, Notes: slices.Clone(file.Notes)}
	if file.Completion != nil {
		r.addCompletion(file)
	} else {
		r.addRegression(file)
	}
	return r, nil
}

func (r *Report) add(s section) {
	s.Figures = slices.DeleteFunc(s.Figures, func(f figure) bool { return f.chart == nil })
	if len(s.Figures) > 0 || s.Table != nil {
		r.sections = append(r.sections, s)
	}
}

// Figures names the report's figures, in the order of the page.
func (r *Report) Figures() (names []string) {
	for _, f := range r.figures() {
		names = append(names, f.Name)
	}
	return names
}

func (r *Report) figures() (all []figure) {
	for _, s := range r.sections {
		all = append(all, s.Figures...)
	}
	return all
}

// A Format is a kind of file for figures. Its value is the file's extension, without the dot.
type Format string

// The formats.
const (
	SVG Format = "svg" // text stays text, in the viewer's fonts
	PNG Format = "png" // 1760 pixels wide for each figure
	PDF Format = "pdf" // vector graphics, with the font embedded
)

var writers = map[Format]func(io.Writer, ...*chart.Chart) error{SVG: chart.WriteSVG, PNG: chart.WritePNG, PDF: chart.WritePDF}

// WriteFigure draws the named figures as one picture, two to a row. PNG and PDF
// have a font for Latin, Greek and Cyrillic: see [Report.MissingGlyphs].
func (r *Report) WriteFigure(w io.Writer, format Format, names ...string) error {
	write, ok := writers[format]
	if !ok {
		return fmt.Errorf("the format %q is not svg, png or pdf", format)
	}
	charts, err := r.charts(names)
	if err != nil {
		return err
	}
	return write(w, charts...)
}

// MissingGlyphs returns the characters in the named figures that PNG and PDF
// show as empty boxes, because their font lacks them.
func (r *Report) MissingGlyphs(names ...string) (string, error) {
	charts, err := r.charts(names)
	return chart.MissingGlyphs(charts...), err
}

func (r *Report) charts(names []string) (charts []*chart.Chart, err error) {
	if len(names) == 0 {
		return nil, errors.New("no figure is named")
	}
	all := r.figures()
	for _, name := range names {
		switch i := slices.IndexFunc(all, func(f figure) bool { return f.Name == name }); {
		case len(all) == 0:
			return nil, errors.New("this result has no figures")
		case i < 0:
			return nil, fmt.Errorf("this result has no figure %q, only %s", name, describe.List(r.Figures(), "and"))
		default:
			charts = append(charts, all[i].chart)
		}
	}
	return charts, nil
}
