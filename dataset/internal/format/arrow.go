package format

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"
	arrowarray "github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/riata-solver/riata/dataset/internal/table"
)

// Feather is Arrow's file format, which is its stream format with an index of the
// batches. Only arrow-go's IPC reader is imported, which keeps its weight bearable.
const (
	arrowMagic       = "ARROW1\x00\x00"
	arrowStreamMagic = "\xff\xff\xff\xff"
)

// batches are a pass over an Arrow file or stream.
type batches interface {
	Schema() *arrow.Schema
	Read() (arrow.RecordBatch, error)
}

// An arrowFile is an open Arrow file or stream.
type arrowFile struct {
	content *io.SectionReader
	indexed bool
	limit   int64
	columns []int // the fields that are read
}

func openArrow(ctx context.Context, content *io.SectionReader, indexed bool, limit int64, o Options) (*table.Table, error) {
	f := &arrowFile{content: content, indexed: indexed, limit: limit}
	schema, err := f.schema()
	if err != nil {
		return nil, err
	}
	var fields []field
	for _, declared := range schema.Fields() {
		fields = append(fields, arrowField(declared))
	}
	t := &table.Table{Format: "Feather", Header: true, Guess: table.Point}
	t.Start = func(int) (table.Cursor, error) { return f.start() }
	pandas, _ := schema.Metadata().GetValue("pandas")
	return t, describe(ctx, t, fields, pandas, o, func(k int) { f.columns = append(f.columns, k) })
}

func arrowField(declared arrow.Field) field {
	f, stored := field{name: declared.Name}, declared.Type
	if dictionary, ok := stored.(*arrow.DictionaryType); ok {
		f.trait, stored = table.Categorical, dictionary.ValueType
	} else if _, ok := stored.(arrow.BinaryDataType); ok {
		f.trait = table.Strings
	}
	_, f.nested = stored.(arrow.NestedType)
	return f
}

// arrowCategories returns the names of the categories in the schema that Arrow
// puts in a Parquet file, which has no such type of its own.
func arrowCategories(encoded string) map[string]bool {
	categories := map[string]bool{}
	stream, _ := base64.StdEncoding.DecodeString(encoded)
	f := arrowFile{content: io.NewSectionReader(bytes.NewReader(stream), 0, int64(len(stream))), limit: int64(len(stream))}
	if schema, err := f.schema(); err == nil {
		for _, declared := range schema.Fields() {
			categories[declared.Name] = arrowField(declared).trait == table.Categorical
		}
	}
	return categories
}

// A boundedAllocator refuses a buffer that a file of its size cannot fill.
type boundedAllocator struct{ limit int64 }

func (a boundedAllocator) Allocate(size int) []byte {
	if int64(size) > a.limit {
		panic(fmt.Sprintf("it declares %d bytes, beyond the limit for its size", size)) // an allocator has no other way
	}
	return make([]byte, size)
}

func (a boundedAllocator) Reallocate(size int, old []byte) []byte {
	grown := a.Allocate(size)
	copy(grown, old)
	return grown
}

func (boundedAllocator) Free([]byte) {}

// schema checks the file, as must be done before any pass, and returns its schema.
func (f *arrowFile) schema() (*arrow.Schema, error) {
	if err := checkArrow(f.content, f.indexed); err != nil {
		return nil, err
	}
	c, err := f.start()
	if err != nil {
		return nil, err
	}
	return c.batches.Schema(), nil
}

func (f *arrowFile) start() (*arrowCursor, error) {
	c := &arrowCursor{arrowFile: f, source: io.NewSectionReader(f.content, 0, f.content.Size())}
	options := []ipc.Option{ipc.WithAllocator(boundedAllocator{f.limit}), ipc.WithBodySizeLimit(f.content.Size()), ipc.WithMetadataSizeLimit(f.content.Size())}
	err := damaged("the Feather file", func() (err error) {
		if f.indexed {
			c.batches, err = ipc.NewFileReader(c.source, options...)
		} else {
			c.batches, err = ipc.NewReader(c.source, options...)
		}
		return err
	})
	return c, err
}

// An arrowCursor holds one batch, and gives it out in blocks.
type arrowCursor struct {
	*arrowFile
	source  *io.SectionReader
	batches batches

	batch      arrow.RecordBatch
	begun      int // batches
	next, rows int // in the batch
	row        int // in the file
}

func (c *arrowCursor) Close() {}

func (c *arrowCursor) Next(b *table.Block) (func() error, error) {
	for c.next >= c.rows {
		if err := damaged("the Feather file", c.readBatch); err != nil {
			return nil, err
		}
	}
	batch, first := c.batch, c.next
	b.Reset(min(c.rows-first, b.BlockRows()), c.row+1)
	c.next, c.row = first+b.Rows(), c.row+b.Rows()
	b.Done = c.done()
	return func() error {
		return damaged("the Feather file", func() error {
			for j, k := range c.columns {
				fillFromArrow(&b.Columns[j], batch.Column(k), first)
			}
			return nil
		})
	}, nil
}

func (c *arrowCursor) readBatch() (err error) {
	if c.batch, err = c.batches.Read(); err != nil {
		return err
	}
	c.batch.Retain() // for good, since blocks are decoded after the next is read; the collector frees it
	c.begun, c.next, c.rows = c.begun+1, 0, int(c.batch.NumRows())
	if cells := (float64(c.row) + float64(c.rows)) * float64(len(c.columns)); cells > float64(c.limit) {
		return fmt.Errorf("it declares %.0f cells, beyond the limit for its size", cells)
	}
	return nil
}

func (c *arrowCursor) done() float64 {
	if file, ok := c.batches.(*ipc.FileReader); ok {
		return (float64(c.begun-1) + float64(c.next)/float64(c.rows)) / float64(file.NumRecords())
	}
	at, _ := c.source.Seek(0, io.SeekCurrent)
	return float64(at) / float64(c.source.Size())
}

// fillFromArrow fills c from the values of an array, from first on.
func fillFromArrow(c *table.Column, values arrow.Array, first int) {
	if c.Mode == table.Skip {
		return
	}
	number := arrowNumbers(values)
	if number == nil || c.Mode == table.Text && arrow.IsInteger(values.DataType().ID()) { // an id may have more digits than a float64
		for i := range c.Values {
			c.SetText(i, arrowText(values, first+i))
		}
		return
	}
	for i := range c.Values {
		if c.Values[i] = number(first + i); values.IsNull(first + i) {
			c.Values[i] = math.NaN()
		}
	}
	c.FromValues()
}

func asFloats[T ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64](value func(int) T) func(int) float64 {
	return func(i int) float64 { return float64(value(i)) }
}

// arrowNumbers returns the numbers of an array, or nil if it holds something else.
func arrowNumbers(values arrow.Array) func(i int) float64 {
	switch a := values.(type) {
	case *arrowarray.Float64:
		return a.Value
	case *arrowarray.Float32:
		return asFloats(a.Value)
	case *arrowarray.Float16:
		return func(i int) float64 { return halfFloat(a.Value(i).Uint16()) }
	case *arrowarray.Int64:
		return asFloats(a.Value)
	case *arrowarray.Int32:
		return asFloats(a.Value)
	case *arrowarray.Int16:
		return asFloats(a.Value)
	case *arrowarray.Int8:
		return asFloats(a.Value)
	case *arrowarray.Uint8:
		return asFloats(a.Value)
	case *arrowarray.Duration:
		return asFloats(a.Value)
	}
	if !arrow.IsInteger(values.DataType().ID()) && !arrow.IsDecimal(values.DataType().ID()) {
		return nil
	}
	return func(i int) float64 { // the rarer types, by way of their digits
		v, _ := strconv.ParseFloat(values.ValueStr(i), 64)
		return v
	}
}

func arrowText(values arrow.Array, i int) []byte {
	if values.IsNull(i) {
		return nil
	}
	switch a := values.(type) {
	case *arrowarray.Null:
		return nil
	case *arrowarray.Dictionary:
		return arrowText(a.Dictionary(), a.GetValueIndex(i))
	case *arrowarray.Timestamp:
		return timeText(a.Value(i).ToTime(a.DataType().(*arrow.TimestampType).Unit))
	case interface{ Value(int) []byte }:
		return byteText(a.Value(i))
	}
	if arrow.IsFloating(values.DataType().ID()) {
		return table.Format(arrowNumbers(values)(i))
	}
	return byteText([]byte(values.ValueStr(i)))
}
