// Package sums is the side of a fit by passes that has the rows. It keeps them as blocks of
// bytes, and answers each [Query] about them with a vector of sums. The answers of any
// partitions of the rows add up to that of all.
package sums

import (
	"errors"
	"math"
	"slices"
	"unsafe"

	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Block is consecutive rows.
type Block struct {
	// First is the number of rows before them, in all partitions.
	First int
	X     tile.Tile
	// Response is as it was given, and not pooled.
	Response family.Response
	// Folds labels the rows, or is nil if all are in fold 0.
	Folds []int32
}

func (b *Block) fold(i int) int {
	if b.Folds == nil {
		return 0
	}
	return int(b.Folds[i])
}

// Pack makes a block of each tile and visits its bytes, which are valid during the call. The
// response has a value for each row, first rows come before them, and foldOf may be nil.
func Pack(x tile.Cutter, r *family.Response, foldOf []int, first int, visit func(encoded []byte) error) error {
	if foldOf != nil && len(foldOf) != r.Rows() {
		return message.BadOption(setting.FoldOf, "there are %d labels for %d rows", len(foldOf), r.Rows())
	}
	if i := slices.IndexFunc(foldOf, func(label int) bool { return label != int(int32(label)) }); i >= 0 {
		return message.BadOption(setting.FoldOf, "the label %d is beyond ±%d", foldOf[i], math.MaxInt32)
	}
	var encoded []byte
	return linear.BlameX(x(func(lo int, t *tile.Tile) error {
		rows := vector.Indices(t.Rows)
		for i := range rows {
			rows[i] += lo
		}
		b := &Block{First: first + lo, X: *t, Response: *r.Subset(rows)}
		for _, label := range vector.Pick(foldOf, rows) {
			b.Folds = append(b.Folds, int32(label))
		}
		encoded = b.appendTo(encoded[:0])
		return visit(encoded)
	}))
}

// A block is encoded as lists, each of which is its length in bytes and then its values, in
// whole words of the machine's own order. It is for processes of one build, and is read in place.
const word = 8

func (b *Block) appendTo(out []byte) []byte {
	r := &b.Response
	out = appendList(out, []int64{int64(b.First), int64(b.X.Rows), int64(b.X.Cols), int64(len(r.Responses))})
	for _, list := range append([][]float64{r.Y, r.Weights, r.Offset, r.Trials, b.X.Doubles}, r.Responses...) {
		out = appendList(out, list)
	}
	return appendList(appendList(appendList(appendList(out, b.Folds), b.X.Start), b.X.Index), b.X.Singles)
}

func appendList[T any](out []byte, list []T) []byte {
	data := view[byte](list)
	out = append(append(out, view[byte]([]int64{int64(len(data))})...), data...)
	return append(out, make([]byte, -len(data)&(word-1))...)
}

// view returns the memory of a list as values of another type, or nil if it is empty.
func view[To, From any](list []From) []To {
	if len(list) == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&list[0])), uintptr(len(list))*unsafe.Sizeof(list[0])/unsafe.Sizeof(*new(To)))
}

var errDamaged = errors.New("the packed rows are damaged, or come from another version of Riata")

// A decoder takes lists from the start of some bytes.
type decoder struct {
	rest   []byte
	failed bool
}

func takeList[T any](d *decoder) []T {
	if d.failed = d.failed || len(d.rest) < word; d.failed {
		return nil
	}
	size, data := view[int64](d.rest[:word])[0], d.rest[word:]
	if d.failed = size < 0 || size > int64(len(data)&^(word-1)) || size%int64(unsafe.Sizeof(*new(T))) != 0; d.failed {
		return nil
	}
	d.rest = data[(size+word-1)&^(word-1):]
	return view[T](data[:size])
}

// Decode returns the block at the start of data, whose memory it shares, and the bytes after it.
func Decode(data []byte) (b *Block, rest []byte, err error) {
	if uintptr(unsafe.Pointer(unsafe.SliceData(data)))%word != 0 {
		data = append(view[byte](make([]int64, len(data)/word+1))[:0], data...)
	}
	d := &decoder{rest: data}
	shape := takeList[int64](d)
	if len(shape) != 4 || shape[0] < 0 || shape[3] > int64(len(data)) {
		return nil, nil, errDamaged
	}
	b = &Block{First: int(shape[0]), X: tile.Tile{Rows: int(shape[1]), Cols: int(shape[2])}}
	r := &b.Response
	for _, list := range []*[]float64{&r.Y, &r.Weights, &r.Offset, &r.Trials, &b.X.Doubles} {
		*list = takeList[float64](d)
	}
	for range shape[3] {
		r.Responses = append(r.Responses, takeList[float64](d))
	}
	b.Folds, b.X.Start, b.X.Index, b.X.Singles = takeList[int32](d), takeList[int32](d), takeList[int32](d), takeList[float32](d)
	if d.failed || !b.X.Valid() || !b.whole() {
		return nil, nil, errDamaged
	}
	return b, d.rest, nil
}

// whole reports whether every column that the block has is as long as its tile.
func (b *Block) whole() bool {
	r, rows := &b.Response, b.X.Rows
	return (b.Folds == nil || len(b.Folds) == rows) &&
		!slices.ContainsFunc(r.Columns(), func(y []float64) bool { return len(y) != rows }) &&
		!slices.ContainsFunc([][]float64{r.Weights, r.Offset, r.Trials}, func(c []float64) bool { return c != nil && len(c) != rows })
}
