package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// errRounded says that a number did not fit in float32.
var errRounded = errors.New("a number needs float64")

// load encodes all rows, as float32 if the file has nothing wider and no number is rounded.
func (r *reader) load(ctx context.Context) (*Data, error) {
	d, err := r.loadAs(ctx, r.file.Float32)
	if errors.Is(err, errRounded) {
		runtime.GC() // so that the next matrix takes the place of the last
		return r.loadAs(ctx, false)
	}
	return d, err
}

func (r *reader) loadAs(ctx context.Context, single bool) (*Data, error) {
	out := r.layOut(r.rows, r.wantsSparse())
	if single && !out.coded {
		out.singles = new(singleCells)
	}
	if err := r.makeRoom(out); err != nil {
		return nil, err
	}
	err := r.encode(ctx, scan{columns: out.columns}, func(b *table.Block) (func(), error) {
		at := r.rows
		if at+b.Rows() > out.stride {
			return nil, errChanged
		}
		return func() { out.store(b, 0, b.Rows(), at) }, nil
	})
	if err == nil {
		err = r.checkNotEmpty()
	}
	if err != nil {
		return nil, err
	}
	out.rows = r.rows
	if slices.ContainsFunc(r.predictors, func(c *column) bool { return c.unchecked && r.model == nil && c.missing == r.rows }) {
		return nil, errSurprise
	}
	r.fillMedians(out)
	if out.singles != nil && out.singles.rounded.Load() {
		return nil, errRounded
	}
	d := r.data(out)
	if err := r.readTimes(d); err != nil {
		return nil, err
	}
	if out.coded {
		d.X, err = r.sparse(out)
	} else {
		d.X = out.dense()
	}
	d.Summary, d.Encoding = r.summary(ctx), r.encoding()
	if err == nil && r.model == nil {
		err = r.planDerived(d.Encoding, (*matrix.Matrix)(d.X))
	}
	if err == nil {
		err = r.derive(d.Encoding, d)
	}
	d.Features = d.Encoding.Features()
	return d, err
}

func (r *reader) makeRoom(out *output) error {
	if err := r.reserve(out.stride, out.width, float64(out.stride)*(out.cellBytes()*float64(out.width)+8*float64(len(r.targets)+1))); err != nil {
		return err
	}
	if out.stride > table.MaxRows {
		return fmt.Errorf("%d rows are beyond the limit of %d", out.stride, table.MaxRows)
	}
	out.allocate(r.file.Sparse != nil)
	return nil
}

func (r *reader) checkNotEmpty() error {
	switch {
	case r.rows == 0 && r.leftOut.incomplete > 0:
		return message.Errorf("every row has a missing value; %s fills them in, and %s leaves out a column", setting.Missing.To("impute"), setting.Drop)
	case r.rows == 0 && r.leftOut.noTarget > 0:
		return fmt.Errorf("no row has a value for the target %s", table.Quote(r.targets[0].Name))
	case r.rows == 0 && (r.model == nil || len(r.targets) > 0):
		if r.file.Delimiter == 0 || !r.file.Header {
			return errors.New("there are no rows of data")
		}
		return message.Errorf("there are no rows of data; if the first row is not a header, give %s", setting.Header.To("no"))
	case len(r.predictors) == 0 && r.model == nil && !r.needsNoPredictor:
		err := errors.New("no column is left to be a predictor")
		for _, note := range r.notes {
			err = message.Errorf("%w; %s", err, note)
		}
		return err
	}
	return nil
}

// fillMedians finds the medians that are not known, and puts them in place of missing numbers.
func (r *reader) fillMedians(out *output) {
	team := parallel.NewTeam(r.Threads)
	defer team.Close()
	scratch, widened := make([][]float64, team.Size()), make([][]float64, team.Size())
	team.For(len(out.columns), func(worker, k int) {
		c := out.columns[k]
		if c.role != predictor || c.kind != numbers || c.hasMedian {
			return
		}
		if scratch[worker] == nil {
			scratch[worker] = make([]float64, out.rows)
		}
		values := out.column(c, &widened[worker])
		c.Median = median.Of(values, scratch[worker])
		for i := 0; i < len(values) && c.missing > 0; i++ {
			if math.IsNaN(values[i]) {
				out.put(c.slot, i, c.Median)
			}
		}
	})
}
