package main

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/partitioned"
)

// A recipe says how to encode each partition of a data frame.
type recipe struct {
	Encoding *dataset.Encoding
	Modes    []byte
	Notes    []string
}

func parseRecipe(encoded []byte) (r recipe, err error) {
	if err := json.Unmarshal(encoded, &r); err != nil {
		return r, fmt.Errorf("the recipe is damaged: %w", err)
	}
	return r, r.Encoding.Validate()
}

type learnRequest struct {
	// Columns have no values.
	Columns []seriesInput   `json:"columns"`
	Options dataset.Options `json:"options"`
	Rows    int             `json:"rows"`
	// Matrix says that the frame has only numbers and no gaps, and so is taken as one with these Features.
	Matrix   bool     `json:"matrix"`
	Features []string `json:"features"`
}

// learnRecipe outputs the "recipe". The client serves its questions.
func learnRecipe(c *call, r learnRequest) (any, error) {
	learned, err := partitioned.Learn(c.ctx, seriesOf(r.Columns), r.Options, r.Rows, func(ctx context.Context, q partitioned.Question) ([]byte, error) {
		a, err := c.exchange.ask(ctx, question{encoded: q.Encoded, Columns: q.Columns, FirstOnly: q.FirstOnly})
		return a.encoded, err
	})
	if err != nil {
		return nil, err
	}
	table := learned.Data.(*dataset.Data)
	if r.Matrix {
		plain := dataset.NumericEncoding(r.Features, len(r.Columns))
		for _, column := range table.Encoding.Columns {
			plain.Columns[column.Position-1].Median = column.Median
		}
		plain.Missing, table = r.Options.Missing, &dataset.Data{Encoding: plain}
	}
	encoded, err := json.Marshal(recipe{table.Encoding, learned.Modes, table.Notes})
	output(c, "recipe", encoded)
	return map[string]any{"columns": len(table.Encoding.Features()), "sparse": learned.Sparse}, err
}

type surveyRequest struct {
	Question []byte        `json:"question"`
	Columns  []seriesInput `json:"columns"`
	// First is the number of rows before them.
	First int `json:"first"`
}

// surveyColumns outputs a partition's answer as "sums".
func surveyColumns(c *call, r surveyRequest) (any, error) {
	answer, err := partitioned.Answer(c.ctx, r.Question, seriesOf(r.Columns), r.First)
	output(c, "sums", answer)
	return nil, err
}

func mergeSurveys(c *call, r mergeRequest) (any, error) {
	answer, err := partitioned.Merge(r.Parts)
	output(c, "sums", answer)
	return nil, err
}

func encodePartition(c *call, encoded []byte, columns []seriesInput) (*dataset.Data, error) {
	r, err := parseRecipe(encoded)
	if err != nil {
		return nil, err
	}
	table, err := partitioned.Encode(c.ctx, r.Encoding, r.Modes, seriesOf(columns))
	if err != nil {
		return nil, err
	}
	return table.(*dataset.Data), nil
}
