// Package packed keeps numbers and text in a temporary file, each list in the
// narrowest form that gives it back exactly. The bytes never leave the process
// that wrote them, so they are not checked.
package packed

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// A Writer builds a record. The lengths of lists are for its caller to record.
type Writer struct{ bytes []byte }

// A Reader takes from a record what a Writer put there, in the same order.
type Reader struct{ bytes []byte }

// Reset starts a new record.
func (w *Writer) Reset() { w.bytes = append(w.bytes[:0], make([]byte, headerBytes)...) }

func (w *Writer) extend(n int) []byte {
	end := len(w.bytes)
	w.bytes = slices.Grow(w.bytes, n)[:end+n]
	return w.bytes[end:]
}

func (r *Reader) take(n int) (taken []byte) {
	taken, r.bytes = r.bytes[:n:n], r.bytes[n:]
	return taken
}

// Int adds one number.
func (w *Writer) Int(n int) { w.bytes = binary.AppendVarint(w.bytes, int64(n)) }

// Int takes one number.
func (r *Reader) Int() int {
	n, length := binary.Varint(r.bytes)
	r.take(length)
	return int(n)
}

// Text adds one text.
func (w *Writer) Text(text []byte) {
	w.Int(len(text))
	w.bytes = append(w.bytes, text...)
}

// Text takes one text, which is a part of the record.
func (r *Reader) Text() []byte { return r.take(r.Int()) }

// Section adds what write does, in such a way that a Reader can pass over it.
func (w *Writer) Section(write func()) {
	start := len(w.bytes)
	w.extend(8)
	write()
	binary.LittleEndian.PutUint64(w.bytes[start:], uint64(len(w.bytes)-start-8))
}

// Section takes a section, to be read or not.
func (r *Reader) Section() Reader {
	return Reader{r.take(int(binary.LittleEndian.Uint64(r.take(8))))}
}

// WriteWhole adds whole numbers, as distances from the least in as few bytes as the greatest needs.
func WriteWhole[T int | int32 | float64](w *Writer, values []T) {
	least, most := math.MaxInt, math.MinInt
	for _, v := range values {
		least, most = min(least, int(v)), max(most, int(v))
	}
	if len(values) == 0 {
		return
	}
	width := (bits.Len(uint(most-least)) + 7) / 8
	w.Int(least)
	w.Int(width)
	const overrun = 8 // each number is written as a word, whose end the next overwrites
	room := w.extend(width*len(values) + overrun)
	for i := 0; i < len(values) && width > 0; i++ {
		binary.LittleEndian.PutUint64(room[i*width:], uint64(int(values[i])-least))
	}
	w.bytes = w.bytes[:len(w.bytes)-overrun]
}

// ReadWhole fills values with what WriteWhole added.
func ReadWhole[T int | int32 | float64](r *Reader, values []T) {
	if len(values) == 0 {
		return
	}
	least, width := r.Int(), r.Int()
	mask, rest := uint64(1)<<(8*width)-1, r.bytes
	r.take(width * len(values))
	for i := range values {
		var word uint64
		if at := i * width; at+8 <= len(rest) {
			word = binary.LittleEndian.Uint64(rest[at:])
		} else {
			var last [8]byte
			copy(last[:], rest[at:])
			word = binary.LittleEndian.Uint64(last[:])
		}
		values[i] = T(least + int(word&mask))
	}
}

// Rising adds numbers that mostly rise by one, as those of lines do.
func (w *Writer) Rising(values []int) {
	tilt(values, -1)
	WriteWhole(w, values)
	tilt(values, 1)
}

// Rising fills values with what Writer.Rising added.
func (r *Reader) Rising(values []int) {
	ReadWhole(r, values)
	tilt(values, 1)
}

func tilt(values []int, slope int) {
	for i := range values {
		values[i] += slope * i
	}
}

// The forms of a list of floats.
const (
	whole = iota
	single
	double
)

// Floats adds any numbers. All NaNs count as one.
func (w *Writer) Floats(values []float64) {
	switch {
	case !slices.ContainsFunc(values, func(v float64) bool { return math.Float64bits(float64(int32(v))) != math.Float64bits(v) }):
		w.Int(whole)
		WriteWhole(w, values)
	case !slices.ContainsFunc(values, func(v float64) bool { return float64(float32(v)) != v && !math.IsNaN(v) }):
		w.Int(single)
		room := w.extend(4 * len(values))
		for i, v := range values {
			binary.LittleEndian.PutUint32(room[4*i:], math.Float32bits(float32(v)))
		}
	default:
		w.Int(double)
		room := w.extend(8 * len(values))
		for i, v := range values {
			binary.LittleEndian.PutUint64(room[8*i:], math.Float64bits(v))
		}
	}
}

// Floats fills values with what Writer.Floats added.
func (r *Reader) Floats(values []float64) {
	switch r.Int() {
	case whole:
		ReadWhole(r, values)
	case single:
		held := r.take(4 * len(values))
		for i := range values {
			values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(held[4*i:])))
		}
	default:
		held := r.take(8 * len(values))
		for i := range values {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(held[8*i:]))
		}
	}
}
