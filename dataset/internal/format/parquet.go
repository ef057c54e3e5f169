package format

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A parquetColumn converts a column's values to numbers or to text.
type parquetColumn struct {
	index  int
	number func(parquet.Value) float64
	text   func(parquet.Value) []byte
}

func openParquet(ctx context.Context, content *io.SectionReader, limit int64, o Options) (*table.Table, error) {
	if err := checkParquetFooter(content); err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, fmt.Errorf("the Parquet file is damaged (%s)", table.Quote(err.Error()))
	}
	if err := cmp.Or(checkParquetSize(file.Metadata(), limit), checkParquetUnits(file)); err != nil {
		return nil, err
	}
	t := &table.Table{Format: "Parquet", Header: true, Guess: table.Point}
	var columns []parquetColumn
	t.Start = func(threads int) (table.Cursor, error) {
		team := parallel.NewTeam(threads)
		return &parquetCursor{file: file, columns: columns, groups: file.RowGroups(), team: team,
			readers: make([]*chunkReader, len(columns)), scratch: make([][256]parquet.Value, team.Size())}, nil
	}
	pandas, _ := file.Lookup("pandas")
	return t, describe(ctx, t, parquetFields(file), pandas, o, func(k int) { columns = append(columns, newParquetColumn(file.Root().Columns()[k])) })
}

func parquetFields(file *parquet.File) (fields []field) {
	encoded, _ := file.Lookup("ARROW:schema")
	categories := arrowCategories(encoded)
	for _, c := range file.Root().Columns() {
		f := field{name: c.Name(), nested: !c.Leaf() || c.MaxRepetitionLevel() > 0}
		if categories[f.name] {
			f.trait = table.Categorical
		} else if !f.nested && c.Type().Kind() == parquet.ByteArray && newParquetColumn(c).number == nil {
			f.trait = table.Strings
		}
		fields = append(fields, f)
	}
	return fields
}

func checkParquetFooter(content *io.SectionReader) error {
	var tail [8]byte
	_, err := content.ReadAt(tail[:], content.Size()-8)
	if err != nil || string(tail[4:]) != "PAR1" || int64(binary.LittleEndian.Uint32(tail[:])) > content.Size() {
		return errors.New("the Parquet file is damaged or cut short: it has no footer")
	}
	return nil
}

func checkParquetSize(meta *format.FileMetaData, limit int64) error {
	var cells, size float64
	for _, group := range meta.RowGroups {
		cells += math.Abs(float64(group.NumRows)) * float64(len(group.Columns))
		for _, c := range group.Columns {
			size += math.Abs(float64(c.MetaData.TotalUncompressedSize))
		}
	}
	if max(cells, size) > float64(limit) {
		return fmt.Errorf("the file declares %.0f cells in %.0f bytes, beyond the limit for its size", cells, size)
	}
	return nil
}

func checkParquetUnits(file *parquet.File) error {
	for _, c := range file.Root().Columns() {
		if stamp, ok := logicalType(c).(*format.TimestampType); ok && stamp.Unit.Value == nil {
			return fmt.Errorf("the times in column %s have no known unit", table.Quote(c.Name()))
		}
	}
	return nil
}

func logicalType(c *parquet.Column) format.LogicalTypeValue {
	if t := c.Type().LogicalType(); t != nil {
		return t.Value
	}
	return nil
}

func newParquetColumn(c *parquet.Column) parquetColumn {
	p := parquetColumn{index: c.Index()}
	switch logical := logicalType(c).(type) {
	case *format.DecimalType:
		p.number = func(v parquet.Value) float64 { return decimalValue(v, int(logical.Scale)) }
	case *format.DateType:
		p.text = func(v parquet.Value) []byte { return timeText(time.Unix(86400*int64(v.Int32()), 0)) }
	case *format.TimestampType:
		unit := logical.Unit.Value.Duration()
		p.text = func(v parquet.Value) []byte { return timeText(time.Unix(v.Int64()/int64(time.Second/unit), 0)) }
	case *format.Float16Type:
		p.number = func(v parquet.Value) float64 { return halfFloat(binary.LittleEndian.Uint16(v.ByteArray())) }
	case *format.IntType:
		p.usePhysical(c.Type().Kind(), !logical.IsSigned)
	default:
		p.usePhysical(c.Type().Kind(), false)
	}
	return p
}

func (p *parquetColumn) usePhysical(kind parquet.Kind, unsigned bool) {
	switch {
	case kind == parquet.Double:
		p.number = parquet.Value.Double
	case kind == parquet.Float:
		p.number = func(v parquet.Value) float64 { return float64(v.Float()) }
	case kind == parquet.Int32 && unsigned:
		p.number = func(v parquet.Value) float64 { return float64(v.Uint32()) }
	case kind == parquet.Int32:
		p.number = func(v parquet.Value) float64 { return float64(v.Int32()) }
	case kind == parquet.Int64 && unsigned: // as text too, since an id may have more digits than a float64
		p.number = func(v parquet.Value) float64 { return float64(v.Uint64()) }
		p.text = func(v parquet.Value) []byte { return strconv.AppendUint(nil, v.Uint64(), 10) }
	case kind == parquet.Int64:
		p.number = func(v parquet.Value) float64 { return float64(v.Int64()) }
		p.text = func(v parquet.Value) []byte { return strconv.AppendInt(nil, v.Int64(), 10) }
	case kind == parquet.Boolean:
		p.text = func(v parquet.Value) []byte { return strconv.AppendBool(nil, v.Boolean()) }
	case kind == parquet.Int96: // a timestamp: nanoseconds, then the Julian day
		p.text = func(v parquet.Value) []byte { return timeText(time.Unix(86400*(int64(v.Int96()[2])-2440588), 0)) }
	default:
		p.text = func(v parquet.Value) []byte { return byteText(v.ByteArray()) }
	}
}

// decimalValue converts an integer, or big-endian two's complement bytes, times 10^-scale.
func decimalValue(v parquet.Value, scale int) float64 {
	digits := new(big.Int)
	switch v.Kind() {
	case parquet.Int32:
		digits.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		digits.SetInt64(v.Int64())
	default:
		if raw := v.ByteArray(); digits.SetBytes(raw).Bit(max(8*len(raw)-1, 0)) == 1 {
			digits.Sub(digits, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
	}
	value, _ := strconv.ParseFloat(digits.String()+"e"+strconv.Itoa(-scale), 64)
	return value
}

// A parquetCursor holds one page of each column. Pages follow one another, so
// it decodes in Next, with the columns in parallel.
type parquetCursor struct {
	file    *parquet.File
	columns []parquetColumn
	team    *parallel.Team
	scratch [][256]parquet.Value

	groups  []parquet.RowGroup // those not yet begun
	readers []*chunkReader
	left    int64 // rows in the current group
	cells   int64 // to decode in the current group
	row     int
}

func (c *parquetCursor) closeReaders() {
	for j, r := range c.readers {
		if c.readers[j] = nil; r != nil {
			r.values.Close()
		}
	}
	if c.cells > 1<<22 { // the pages of a large group are most of the heap, which would otherwise double
		runtime.GC()
	}
	c.cells = 0
}

func (c *parquetCursor) Close() {
	c.closeReaders()
	c.team.Close()
}

func (c *parquetCursor) Next(b *table.Block) (func() error, error) {
	for ; c.left <= 0; c.groups = c.groups[1:] {
		if c.closeReaders(); len(c.groups) == 0 {
			return nil, io.EOF
		}
		c.left = c.groups[0].NumRows()
		chunks := c.groups[0].ColumnChunks()
		stored := c.file.Metadata().RowGroups[len(c.file.RowGroups())-len(c.groups)].Columns
		for j, column := range c.columns {
			if b.Columns[j].Mode != table.Skip {
				c.cells += c.left
				c.readers[j] = &chunkReader{values: parquet.NewColumnChunkValueReader(chunks[column.index]), file: c.file, meta: &stored[column.index].MetaData}
			}
		}
	}
	b.Reset(int(min(c.left, int64(b.BlockRows()))), c.row+1)
	c.row, c.left = c.row+b.Rows(), c.left-int64(b.Rows())
	b.Done = min(1, float64(c.row)/float64(max(c.file.NumRows(), 1)))
	errs := make([]error, len(c.columns))
	c.team.For(len(c.columns), func(worker, j int) {
		errs[j] = damaged("the Parquet file", func() error { return c.columns[j].fill(&b.Columns[j], c.readers[j], c.scratch[worker][:]) })
	})
	if j := slices.IndexFunc(errs, func(err error) bool { return err != nil }); j >= 0 {
		return nil, fmt.Errorf("column %d: %w", j+1, errs[j])
	}
	return func() error { return nil }, nil
}

func (p parquetColumn) fill(c *table.Column, r parquet.ValueReader, scratch []parquet.Value) error {
	asText := p.number == nil || p.text != nil && c.Mode == table.Text
	for row := 0; row < len(c.Values); {
		n, err := r.ReadValues(scratch[:min(len(scratch), len(c.Values)-row)])
		if n == 0 {
			return errors.Join(errors.New("values are missing"), err)
		}
		for _, v := range scratch[:n] {
			switch {
			case asText && v.IsNull():
				c.SetText(row, nil)
			case asText:
				c.SetText(row, p.text(v))
			case v.IsNull():
				c.Values[row] = math.NaN()
			default:
				c.Values[row] = p.number(v)
			}
			row++
		}
	}
	if !asText {
		c.FromValues()
	}
	return nil
}
