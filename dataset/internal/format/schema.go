package format

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// A field is a column as a Parquet or Arrow file declares it.
type field struct {
	name   string
	trait  table.Trait
	nested bool
}

// pandasSchema is what pandas and Dask store of a DataFrame, under the key "pandas".
type pandasSchema struct {
	Index   []any `json:"index_columns"` // the name of a field, or a range that has none
	Columns []struct {
		Field string `json:"field_name"`
		Type  string `json:"pandas_type"`
	}
}

// IsGeneratedIndex reports whether name is what pandas or Dask calls an index that has no name.
func IsGeneratedIndex(name string) bool {
	return strings.HasPrefix(name, "__index_level_") || name == "__null_dask_index__"
}

// describe gives t, which has no columns yet, the fields that can be read. It calls
// keep with the index of each.
func describe(ctx context.Context, t *table.Table, fields []field, pandas string, o Options, keep func(k int)) error {
	var frame pandasSchema
	_ = json.Unmarshal([]byte(pandas), &frame) // most files have none
	traits := map[string]table.Trait{}
	for _, c := range frame.Columns {
		if c.Type == "categorical" {
			traits[c.Field] = table.Categorical
		}
	}
	for _, level := range frame.Index {
		if name, ok := level.(string); ok {
			traits[name] = table.NamedIndex
		}
	}
	for k, f := range fields {
		switch {
		case f.nested:
			t.Note("left out %s, which holds lists or records", table.Quote(f.name))
		case IsGeneratedIndex(f.name) && !o.Keep.Index && !o.expects(f.name):
			t.Note("left out the DataFrame's index, which labels the rows")
		default:
			t.SetTrait(len(t.Names), cmp.Or(traits[f.name], f.trait))
			t.Names = append(t.Names, string(cell.Decode([]byte(f.name))))
			keep(k)
		}
	}
	if len(t.Names) == 0 {
		return fmt.Errorf("the %s file has no column of numbers or text", t.Format)
	}
	if len(frame.Index) != 1 {
		return nil
	}
	return addRange(ctx, t, frame.Index[0], o)
}

// addRange restores a named index of evenly spaced numbers, of which pandas stores only the ends.
func addRange(ctx context.Context, t *table.Table, index any, o Options) error {
	stored, _ := index.(map[string]any)
	name, _ := stored["name"].(string)
	if name == "" || slices.Contains(t.Names, name) {
		return nil
	}
	if !o.Keep.Index && !o.expects(name) {
		t.Note("left out the DataFrame's index %s, which numbers the rows", table.Quote(name))
		return nil
	}
	number := func(key string) float64 { v, _ := stored[key].(float64); return v }
	start, step := number("start"), number("step")
	rows, err := t.Count(ctx, false)
	if err == nil && math.Ceil((number("stop")-start)/step) == float64(rows) { // or else the file is a part of the frame
		t.SetTrait(len(t.Names), table.NamedIndex)
		t.AddColumn(name, func(row int) []byte { return table.Format(start + step*float64(row-1)) })
	}
	return err
}

func timeText(t time.Time) []byte { return t.UTC().AppendFormat(nil, time.DateTime) }

// byteText returns a copy of a stored string as a cell's text.
func byteText(stored []byte) []byte { return cell.Trim(cell.Decode(bytes.Clone(stored))) }

// damaged calls f, and words its error, or a panic of the format's library, as a fault of the file.
func damaged(what string, f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
			err = fmt.Errorf("%s is damaged or cut short (%s)", what, table.Quote(err.Error()))
		}
	}()
	return f()
}
