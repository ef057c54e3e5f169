package modelfile

import (
	"fmt"
	"slices"

	"github.com/riata-solver/riata/dataset"
)

// A Reference is the level of a category against which its others are shown. It has no
// effect on the fit or on predictions.
type Reference struct {
	// Column indexes the encoding's Columns, and Level that column's Levels.
	Column int `json:"column"`
	Level  int `json:"level"`
}

func validateReferences(references []Reference, e *dataset.Encoding) error {
	if k := slices.IndexFunc(references, func(r Reference) bool {
		return r.Column < 0 || r.Column >= len(e.Columns) || r.Level < 0 || r.Level >= len(e.Columns[r.Column].Levels)
	}); k >= 0 {
		return fmt.Errorf("reference %d is not a level of a category", k)
	}
	return nil
}
