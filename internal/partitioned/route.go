package partitioned

import "github.com/riata-solver/riata/internal/pipeline/sample"

// A Shape is that of rows that are not all at hand, divided into Folds.
type Shape struct {
	Rows, Columns, Responses, Folds int
	Sparse                          bool
}

// PrefersSummary reports whether cross-products cost less than passes, for a fit that either could make.
func (s Shape) PrefersSummary() bool {
	const fewColumns = 500 // up to here they are cheap, however few or sparse the rows are
	return sample.SummaryFits(s.Columns, s.Responses, s.Folds) && (s.Columns <= fewColumns || !s.Sparse && s.Rows > s.Columns)
}
