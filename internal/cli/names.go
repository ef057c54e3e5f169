package cli

import (
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/riata-solver/riata/dataset"
)

// nameColumns gives the columns of a file without names those on the lines of
// another file, such as a vocabulary. They are still matched by position.
func nameColumns(table *dataset.Data, path string) error {
	encoding := table.Encoding
	if !encoding.Unnamed {
		return usagef("--names is for data without column names, and these have them")
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if !utf8.Valid(text) {
		return fmt.Errorf("--names: %s is not UTF-8 text", path)
	}
	lines := strings.Split(strings.TrimRight(strings.TrimPrefix(string(text), "\uFEFF"), "\r\n"), "\n")
	// A libsvm file does not show trailing columns that are all zero.
	if len(lines) < encoding.Width || len(lines) > encoding.Width && encoding.IndexBase == nil {
		return fmt.Errorf("--names: %s has %d lines, but the data have %d columns", path, len(lines), encoding.Width)
	}
	named := dataset.NumericEncoding(lines, len(lines)).Columns // tidy and distinct
	rename := func(c *dataset.Column) {
		if c != nil && c.Position > 0 {
			c.Name = named[c.Position-1].Name
		}
	}
	for j := range encoding.Columns {
		rename(&encoding.Columns[j])
	}
	for k := range encoding.Targets {
		rename(&encoding.Targets[k])
		table.Targets[k].Name = encoding.Targets[k].Name
	}
	rename(encoding.Weights)
	rename(encoding.Offset)
	rename(encoding.Trials)
	rename(encoding.Strata)
	table.Features = encoding.Features()
	return nil
}
