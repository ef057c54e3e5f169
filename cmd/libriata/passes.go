package main

import (
	"context"
	"hash/crc32"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/pipeline/request"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/response"
	"github.com/riata-solver/riata/internal/solver/passes"
	"github.com/riata-solver/riata/internal/solver/sums"
)

type packRequest struct {
	partitionInput
	// Options need only those of the family.
	Options riata.Options `json:"options"`
	// First of all the Rows come before this partition.
	First int `json:"first"`
	Rows  int `json:"rows"`
}

// packRows outputs a partition as "packed", and its "census". The result is a checksum of the former.
func packRows(c *call, r packRequest) (any, error) {
	f, _, err := request.CheckForPasses(r.Options, (*riata.Selection)(nil))
	if err != nil {
		return nil, err
	}
	data, tiles, err := r.tiles(c)
	if err != nil {
		return nil, err
	}
	rows, columns := data.X.Dims()
	if rows == 0 || columns == 0 || r.First < 0 || r.First+rows > r.Rows {
		return nil, badRequest("%d rows of %d columns are no partition that starts at row %d of %d", rows, columns, r.First, r.Rows)
	}
	if err := response.Given(data).CheckShape(rows); err != nil {
		return nil, err
	}
	packed := make([]byte, 0, r.likelySize(data))
	err = sums.Pack(tiles, response.Given(data), r.FoldOf, r.First, func(block []byte) error {
		packed = append(packed, block...)
		return c.ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	blocks, err := sums.DecodeAll(packed)
	if err != nil {
		return nil, err
	}
	census, err := sums.Survey(c.ctx, blocks, f, sums.SampleOf(r.Rows), r.First)
	if err != nil {
		return nil, err
	}
	output(c, "packed", packed)
	output(c, "census", seal(census))
	return crc32.ChecksumIEEE(packed), nil
}

// tiles is read, except that compressed rows go to the tiles as they are. The data's matrix is then empty.
func (r packRequest) tiles(c *call) (riata.Data, tile.Cutter, error) {
	x := r.Data.X
	if r.Columns == nil && x.Layout == "csr" {
		// If these are malformed, read says so in terms of rows.
		if transposed, err := matrix.NewCSC(x.Columns, x.Rows, x.Start, x.Index, x.Values.widened()); err == nil {
			r.Data.X = matrixInput{Layout: "csc", Rows: x.Rows, Columns: x.Columns, Start: make([]int, x.Columns+1)}
			data, err := r.read(c)
			return data, tile.ColumnsOf(transposed), err
		}
	}
	data, err := r.read(c)
	if err != nil {
		return data, nil, err
	}
	return data, tile.RowsOf((*matrix.Matrix)(data.X)), nil
}

// likelySize spares the copies of a growing list.
func (r packRequest) likelySize(data riata.Data) int {
	const bytesBesideX = 48 // in each row
	rows, columns := data.X.Dims()
	switch {
	case data.X.IsSparse():
		return rows*bytesBesideX + 12*len(r.Data.X.Index)
	case r.Data.X.Values.single != nil:
		return rows * (bytesBesideX + 4*columns)
	}
	return rows * (bytesBesideX + 8*columns)
}

type passRequest struct {
	Question []byte `json:"question"`
	// Parts are packed partitions.
	Parts [][]byte `json:"parts"`
}

// answerPass outputs the "sums" of some partitions.
func answerPass(c *call, r passRequest) (any, error) {
	pass, err := unseal[sums.Pass](r.Question)
	if err != nil {
		return nil, err
	}
	var all sums.Blocks
	for _, packed := range r.Parts {
		blocks, err := sums.DecodeAll(packed)
		if err != nil {
			return nil, err
		}
		all = append(all, blocks...)
	}
	total, err := pass.Answer(c.ctx, nil, all, 1)
	output(c, "sums", total)
	return nil, err
}

type passesRequest struct {
	wholeInput
	// Censuses are those of the partitions, in order.
	Censuses [][]byte `json:"censuses"`
	// Dealt says that the folds are random.
	Dealt bool `json:"dealt"`
}

func joinCensuses(encoded [][]byte) (_ *sums.Census, err error) {
	parts := make([]*sums.Census, len(encoded))
	for k := range parts {
		if parts[k], err = unseal[*sums.Census](encoded[k]); err != nil {
			return nil, err
		}
	}
	return sums.Join(parts)
}

// fitByPasses is [fit] for packed partitions. The client serves its passes.
func fitByPasses(c *call, r passesRequest) (any, error) {
	census, err := joinCensuses(r.Censuses)
	if err != nil {
		return nil, err
	}
	return r.fit(c, func(options riata.Options) (*riata.Model, error) {
		model, err := request.FitByPasses(c.ctx, &sample.Partitions{Census: census, Exchange: c.exchange.ofPasses()}, r.Dealt, options, r.Selection)
		if err != nil {
			return nil, err
		}
		return model.(*riata.Model), nil
	})
}

func (e *exchange) ofPasses() *passes.Exchange {
	var last question
	return &passes.Exchange{
		Report: func(passes int, gap float64) {
			if last.Passes = passes; gap > 0 && vector.Finite(gap) {
				last.Gap = &gap
			}
		},
		Answer: func(ctx context.Context, pass sums.Pass) ([]float64, error) {
			a, err := e.ask(ctx, question{encoded: seal(pass), Size: pass.Size(), Passes: last.Passes, Gap: last.Gap})
			return a.sums, err
		},
	}
}
