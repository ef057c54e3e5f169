package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
)

// An npz is an archive of arrays. It keeps the first error of its methods.
type npz struct {
	archive *zip.Reader
	reserve func(entries int64) error
	err     error
}

// openNPZ reads a sparse matrix saved by SciPy, or an archive of one dense array.
func openNPZ(archive *zip.Reader, o Options) (*table.Table, error) {
	z := &npz{archive: archive, reserve: func(entries int64) error { return o.Reserve(int(entries), 1, 8*float64(entries)) }}
	if len(archive.File) == 1 {
		return z.dense()
	}
	if !z.has("format") {
		return nil, errors.New("the archive holds several arrays, not a matrix from scipy.sparse.save_npz; save the one to read with numpy.save")
	}
	var layout string
	z.each("format", func(a *array, raw []byte) {
		if a.isText() {
			layout = a.text(raw)
		}
	})
	shape := member[float64](z, "shape")
	if z.err != nil {
		return nil, z.err
	}
	if len(shape) != 2 {
		return nil, fmt.Errorf("the sparse array has %d dimensions, not 2", len(shape))
	}
	s := &table.Sparse{Rows: int(min(shape[0], 1e18)), Cols: int(min(shape[1], 1e18))}
	z.reserve = func(entries int64) error { return o.Reserve(s.Rows, s.Cols, entryBytes*float64(entries)) }
	s.Values = member[float64](z, "data")
	if err := cmp.Or(z.err, table.CheckShape(int64(s.Rows), int64(s.Cols), int64(len(s.Values)))); err != nil {
		return nil, err
	}
	if err := z.locate(s, layout); err != nil {
		return nil, err
	}
	return s.Table("sparse .npz"), nil
}

func (z *npz) dense() (*table.Table, error) {
	r, err := z.archive.File[0].Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	content, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged (%w)", err)
	}
	return openNPY(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))))
}

// locate reads the row and column of every value.
func (z *npz) locate(s *table.Sparse, layout string) error {
	switch {
	case layout == "csr":
		s.Row, s.Col = z.lines(s.Rows, len(s.Values)), member[int32](z, "indices")
	case layout == "csc":
		s.Col, s.Row = z.lines(s.Cols, len(s.Values)), member[int32](z, "indices")
	case layout == "coo" && z.has("coords"):
		coords := member[int32](z, "coords")
		s.Row, s.Col = slices.Clip(coords[:len(coords)/2]), coords[len(coords)/2:]
	case layout == "coo":
		s.Row, s.Col = member[int32](z, "row"), member[int32](z, "col")
	default:
		return fmt.Errorf("the sparse layout is %s, not csr, csc or coo; save the matrix after tocsc()", table.Quote(layout))
	}
	outside := func(indices []int32, limit int) bool {
		return len(indices) != len(s.Values) || slices.ContainsFunc(indices, func(i int32) bool { return i < 0 || int(i) >= limit })
	}
	if z.err == nil && (outside(s.Row, s.Rows) || outside(s.Col, s.Cols)) {
		return errors.New("the sparse matrix is damaged: its indices do not fit its shape and values")
	}
	return z.err
}

// lines expands the offsets of count rows or columns to an index for each entry.
func (z *npz) lines(count, entries int) []int32 {
	start := member[int](z, "indptr")
	if len(start) != count+1 || start[0] != 0 || start[count] != entries || !slices.IsSorted(start) {
		return nil
	}
	index := make([]int32, entries)
	for line := range count {
		for k := start[line]; k < start[line+1]; k++ {
			index[k] = int32(line)
		}
	}
	return index
}

func (z *npz) has(name string) bool {
	return slices.ContainsFunc(z.archive.File, func(f *zip.File) bool { return f.Name == name+".npy" })
}

// member reads an array of numbers. One that T cannot hold becomes -1.
func member[T int32 | int | float64](z *npz, name string) (values []T) {
	var piece []float64
	z.each(name, func(a *array, raw []byte) {
		if a.isText() {
			return
		}
		piece = slices.Grow(piece[:0], len(raw)/a.size)[:len(raw)/a.size]
		a.numbers()(piece, raw, a.size)
		values = slices.Grow(values, int(a.count)-len(values))
		for _, v := range piece {
			if float64(T(v)) != v && !math.IsNaN(v) {
				v = -1
			}
			values = append(values, T(v))
		}
	})
	return values
}

// each visits an array's elements, many at a time.
func (z *npz) each(name string, visit func(a *array, raw []byte)) {
	if z.err == nil {
		if err := z.read(name, visit); err != nil {
			z.err = fmt.Errorf("%s.npy in the archive: %w", name, err)
		}
	}
}

func (z *npz) read(name string, visit func(a *array, raw []byte)) error {
	r, err := z.archive.Open(name + ".npy")
	if err != nil {
		return err
	}
	defer r.Close()
	info, err := r.Stat()
	if err != nil {
		return err
	}
	a, err := readArrayHeader(r, info.Size())
	if err == nil {
		err = z.reserve(a.count)
	}
	if err != nil {
		return err
	}
	buf := make([]byte, min(a.count, 1<<13)*int64(a.size))
	for left := a.count * int64(a.size); left > 0; left -= int64(len(buf)) {
		buf = buf[:min(left, int64(len(buf)))]
		if err := a.read(r, buf); err != nil {
			return err
		}
		visit(a, buf)
	}
	_, err = io.Copy(io.Discard, r) // the checksum is checked at the end
	return err
}
