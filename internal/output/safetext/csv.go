package safetext

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A CSVWriter writes a table cell by cell. Errors are kept for Flush.
type CSVWriter struct {
	out *csv.Writer
	row []string
}

// NewCSVWriter returns a writer that buffers its output until Flush.
func NewCSVWriter(w io.Writer) *CSVWriter { return &CSVWriter{out: csv.NewWriter(w)} }

var signedNumber = regexp.MustCompile(`^[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// Text adds cells to the row. Control characters are escaped as by Terminal, and
// an apostrophe goes before text that a spreadsheet would run as a formula. A
// signed number, such as the class label -1, is no formula.
func (w *CSVWriter) Text(cells ...string) {
	for _, text := range cells {
		text = Terminal(text)
		if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) && !signedNumber.MatchString(start) {
			text = "'" + text
		}
		w.row = append(w.row, text)
	}
}

// Number adds cells to the row, each with the fewest digits that read back exactly.
func (w *CSVWriter) Number(cells ...float64) {
	for _, v := range cells {
		format := byte('g')
		if size := math.Abs(v); size >= 1 && size < 1e15 {
			format = 'f'
		}
		w.row = append(w.row, strconv.FormatFloat(v, format, -1, 64))
	}
}

// EndRow ends the row.
func (w *CSVWriter) EndRow() {
	_ = w.out.Write(w.row) // the buffer keeps the error
	w.row = w.row[:0]
}

// Flush writes the rows that have ended, and returns the first error.
func (w *CSVWriter) Flush() error {
	w.out.Flush()
	return w.out.Error()
}
