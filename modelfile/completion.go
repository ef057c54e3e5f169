package modelfile

import (
	"errors"

	"github.com/riata-solver/riata/complete"
)

// A Completion is a completed matrix. Where the model has no ids, its rows and
// columns go by their positions, counting from 1.
type Completion struct {
	Model *complete.Model `json:"model"`
	// RowName and ColumnName are the headings that the ids were under, if any.
	RowName    string `json:"row_name,omitempty"`
	ColumnName string `json:"column_name,omitempty"`
}

func (c *Completion) validate() error {
	if c.Model == nil {
		return errors.New("there is no model in it")
	}
	return c.Model.Validate()
}
