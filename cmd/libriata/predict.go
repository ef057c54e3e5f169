package main

import (
	"slices"
	"strings"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/response"
)

// A stepInput is one step of a path, with all that it takes to apply it.
type stepInput struct {
	solutionInput
	Family     riata.Family `json:"family"`
	UsesOffset bool         `json:"uses_offset"`
	// A score may need the family's parameter.
	Power, Theta, Delta, Quantile float64
}

// path returns a path of that step alone.
func (s stepInput) path() (*riata.Path, error) {
	solution, err := s.solution()
	if err != nil {
		return nil, err
	}
	return &riata.Path{Family: s.Family, UsesOffset: s.UsesOffset, Features: len(s.Coef) / len(s.Intercept),
		Power: s.Power, Theta: s.Theta, Delta: s.Delta, Quantile: s.Quantile,
		Outputs: len(s.Intercept), Solutions: []riata.Solution{solution}}, nil
}

type predictRequest struct {
	Model  stepInput        `json:"model"`
	X      matrixInput      `json:"x"`
	Offset []float64        `json:"offset"`
	Kind   riata.Prediction `json:"kind"`
}

// predict outputs "prediction", with a row for each row of X.
func predict(c *call, r predictRequest) (any, error) {
	path, err := r.Model.path()
	if err != nil {
		return nil, err
	}
	x, err := r.X.matrix()
	if err != nil {
		return nil, err
	}
	return nil, c.outputPrediction(path, 0, &dataset.Data{X: x, Offset: r.Offset}, r.Kind, nil)
}

func (c *call) outputPrediction(path *riata.Path, step int, table *dataset.Data, kind riata.Prediction, times []float64) error {
	values, width, err := response.Predict(path, step, table, kind, times)
	rows, _ := table.X.Dims()
	output(c, "prediction", values, rows, width)
	return err
}

type scoreRequest struct {
	Model   stepInput     `json:"model"`
	Data    dataInput     `json:"data"`
	Measure riata.Measure `json:"measure"`
}

func score(_ *call, r scoreRequest) (any, error) {
	path, err := r.Model.path()
	if err != nil {
		return nil, err
	}
	data, err := r.Data.data()
	if err != nil {
		return nil, err
	}
	return path.Score(0, data, r.Measure)
}

// A tableInput is a step of a saved model, to be applied to columns by name.
type tableInput struct {
	modelInput
	Step int              `json:"step"`
	Kind riata.Prediction `json:"kind"`
	// Offset, or the log of Exposure, takes the place of the table's own column of offsets.
	Offset   []float64       `json:"offset"`
	Exposure []float64       `json:"exposure"`
	Options  dataset.Options `json:"options"`
	// Times and Strata are for survival. The latter take the place of the table's own column.
	Times  []float64   `json:"times"`
	Strata strataInput `json:"strata"`
}

// predict is the operation predict for the table that read encodes. The result
// lists the reader's notes.
func (t tableInput) predict(c *call, read func(*dataset.Encoding, dataset.Need) (*dataset.Data, error)) (any, error) {
	m, err := t.regression()
	if err != nil {
		return nil, err
	}
	path := m.Model.Path
	if t.Step < 0 || t.Step >= len(path.Solutions) {
		return nil, message.Errorf("there is no step %d on a path of %d", t.Step, len(path.Solutions))
	}
	strata, err := t.Strata.byRow()
	if err != nil {
		return nil, err
	}
	if t.Kind != response.Survival && t.Times != nil {
		return nil, message.BadOption(setting.Times, "they are for %s", setting.Prediction.To(response.Survival))
	}
	need := response.Need(path, t.Step, t.Kind)
	need.Strata = need.Strata && strata == nil
	if t.Exposure != nil {
		if t.Offset != nil {
			return nil, errOffsetAndExposure()
		}
		if t.Offset, err = family.LogExposure(t.Exposure, len(t.Exposure)); err != nil {
			return nil, err
		}
	}
	if t.Offset != nil {
		m.Encoding.Offset = nil
	}
	table, err := read(m.Encoding, need)
	if err != nil {
		return nil, err
	}
	if t.Offset != nil {
		table.Offset = t.Offset
	}
	if strata != nil {
		table.Strata = strata
	}
	return table.Notes, c.outputPrediction(path, t.Step, table, t.Kind, t.Times)
}

type predictMatrixRequest struct {
	tableInput
	X matrixInput `json:"x"`
}

// predictMatrix serves the kinds that need more of a model than one step's coefficients.
func predictMatrix(c *call, r predictMatrixRequest) (any, error) {
	return r.predict(c, func(*dataset.Encoding, dataset.Need) (*dataset.Data, error) {
		x, err := r.X.matrix()
		return &dataset.Data{X: x}, err
	})
}

type predictFileRequest struct {
	tableInput
	Path string `json:"path"`
	// Genotypes takes the place of Path, for several .bed files.
	Genotypes []string `json:"genotypes"`
}

// predictFile reads a data file as the program does.
func predictFile(c *call, r predictFileRequest) (any, error) {
	return r.predict(c, func(e *dataset.Encoding, need dataset.Need) (*dataset.Data, error) {
		if r.Genotypes != nil {
			return e.ReadGenotypes(c.ctx, r.Genotypes, r.Options, need)
		}
		return e.Read(c.ctx, r.Path, r.Options, need)
	})
}

type predictColumnsRequest struct {
	tableInput
	Columns []seriesInput `json:"columns"`
}

// predictColumns encodes the columns of a data frame.
func predictColumns(c *call, r predictColumnsRequest) (any, error) {
	columns := seriesOf(r.Columns)
	return r.predict(c, func(e *dataset.Encoding, need dataset.Need) (*dataset.Data, error) {
		if e.Offset != nil && !slices.ContainsFunc(columns, func(s dataset.Series) bool {
			return s.Name == "" || strings.EqualFold(strings.TrimSpace(s.Name), e.Offset.Name)
		}) {
			return nil, message.BadData(setting.Offset, -1, -1, "the model was fitted with one, so give it here or as the column %q", e.Offset.Name)
		}
		return e.Encode(c.ctx, columns, r.Options, need)
	})
}
