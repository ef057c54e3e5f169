package matrix

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A kind is a row of the table that every test of a storage runs on.
type kind struct {
	build   func(columns [][]float64) *Matrix
	round   func(float64) float64 // to a value that it holds
	farMean float64               // it holds this plus a small multiple of 2^-10
}

var kinds = map[string]kind{
	"column-major":         denseKind[float64](ColumnMajor, 1<<27),
	"row-major":            denseKind[float64](RowMajor, 1<<27),
	"column-major float32": denseKind[float32](ColumnMajor, 1<<13),
	"row-major float32":    denseKind[float32](RowMajor, 1<<13),
	"sparse":               {buildSparse, func(x float64) float64 { return x }, 1 << 27},
	"genotypes":            {buildGenotypes, func(x float64) float64 { return max(-1, min(2, math.Ceil(x))) }, 1 << 27},
}

// buildGenotypes makes variants of the columns, from the third on, that have at most four values.
func buildGenotypes(columns [][]float64) *Matrix {
	var variants []Variant
	for _, column := range slices.Backward(columns[min(2, len(columns)):]) {
		values := slices.Compact(slices.Sorted(slices.Values(column)))
		if len(values) > 4 || math.IsInf(values[0], 0) {
			break
		}
		v := Variant{Codes: make([]byte, (len(column)+3)/4), Values: [4]float64(append(values, values[0], values[0], values[0]))}
		for i, x := range column {
			v.Codes[i/4] |= byte(slices.Index(values, x) << (2 * (i % 4)))
		}
		variants = slices.Insert(variants, 0, v)
	}
	m, _ := NewGenotypes(len(columns[0]), columns[:len(columns)-len(variants)], variants)
	return m.Mapped(nil)
}

// denseKind leaves a NaN between columns or rows, which must never be read.
func denseKind[T kernel.Float](order Order, farMean float64) kind {
	return kind{farMean: farMean, round: func(x float64) float64 { return float64(T(x)) }, build: func(columns [][]float64) *Matrix {
		rows, cols := len(columns[0]), len(columns)
		rowStep, columnStep := 1, rows+1
		if order == RowMajor {
			rowStep, columnStep = cols+1, 1
		}
		values := slices.Repeat([]T{T(math.NaN())}, (rows-1)*rowStep+(cols-1)*columnStep+1)
		for j, column := range columns {
			for i, x := range column {
				values[i*rowStep+j*columnStep] = T(x)
			}
		}
		return NewStrided(rows, cols, order, max(rowStep, columnStep), values)
	}}
}

func buildSparse(columns [][]float64) *Matrix {
	index, values := make([][]int32, len(columns)), make([][]float64, len(columns))
	for j, column := range columns {
		for i, x := range column {
			if x != 0 {
				index[j], values[j] = append(index[j], int32(i)), append(values[j], x)
			}
		}
	}
	return joinColumns(len(columns[0]), index, values)
}

func identical(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s differ", what)
	}
}

func TestStorageGivesBackItsCells(t *testing.T) {
	eachKind(t, [][2]int{{2, 11}, {203, 21}}, func(t *testing.T, f *fixture, m *Matrix, team *parallel.Team) {
		var p panel
		for _, list := range [][]int{nil, {4}, span(1, m.cols), {9, 2, 3, 9, 0}} {
			for _, rows := range [][2]int{{0, m.rows}, {m.rows / 2, m.rows}, {0, 1}} {
				read := m.cells.read(list, rows[0], rows[1], &p)
				for k, j := range list {
					identical(t, "cells that were read", read[k], f.cells[j][rows[0]:rows[1]])
				}
			}
			view, err := NewView(team, NewSource(m), Standardization{})
			if err != nil {
				t.Fatal(err)
			}
			columns, loaded := view.Columns(list), make([]float64, m.rows)
			for k, j := range list {
				columns[k].Expand(loaded)
				identical(t, "cells that were loaded", loaded, f.cells[j])
			}
		}
		stored := 0
		for j, column := range f.cells {
			visited := make([]float64, m.rows)
			m.cells.eachStored(j, func(i int, x float64) bool {
				visited[i], stored = x, stored+1
				return true
			})
			identical(t, "cells that were visited", visited, column)
			for i, x := range column {
				near(t, "a cell", m.At(i, j), x, 0)
			}
		}
		near(t, "the number of cells", float64(m.Stored()), float64(stored), 0)
	})
}

func TestACellThatIsNotFiniteIsLocated(t *testing.T) {
	for name, k := range kinds {
		cells := newFixture(k, 40, 9).cells
		cells[7][31] = math.Inf(-1)
		_, viewed := NewView(nil, NewSource(k.build(cells)), Standardization{Center: true})
		_, summed := Rows{X: k.build(cells)}.Moments(t.Context(), nil)
		for _, err := range []error{viewed, summed} {
			if fault, ok := errors.AsType[*ValueError](err); !ok || fault.Row != 31 || fault.Column != 7 {
				t.Errorf("%s: the error is %v", name, err)
			}
		}
	}
}

// everyResult runs each operation of a view on all its columns, with two outputs.
func everyResult(t *testing.T, f *fixture, team *parallel.Team, source *Source, noCopies bool) []float64 {
	view, err := NewView(team, source, Standardization{Weights: f.weights, Center: true, Scale: true})
	if err != nil {
		t.Fatal(err)
	}
	for j := -1; noCopies && 8*view.Rows*len(view.centred) < smallCopyBytes; j-- {
		view.centred[j] = entries{} // takes up the room
	}
	columns := append(view.AllColumns(), view.Columns([]int{view.Cols})...)
	if noCopies && columns[0].deferred == nil {
		t.Fatal("a column far from zero was copied")
	}
	b := make([]float64, len(columns))
	for j := range columns {
		columns[j].Output, b[j] = j%7/6, float64(j%11)/3
	}
	stacked, results := make([]float64, 2*view.Rows), Vectors(5, len(columns))
	view.Combine(columns, b, stacked)
	view.Dots(columns, stacked, results[0])
	view.Scan(view.Run(stacked, 0), nil, results[1], results[2])
	view.Cross(columns, [][]float64{stacked}, results[3:], 0)
	residual := view.NewResidual(2, slices.Concat(f.weights, f.weights), 0.5)
	residual.Set(stacked)
	for j := range columns {
		weighing := residual.Weigh(&columns[j])
		results[4][j] = residual.Dot(&columns[j], weighing)
		residual.Move(&columns[j], weighing, b[j])
	}
	residual.Get(stacked)
	gram := view.GramUntil(view.AllColumns()[:20], func() bool { return false })
	return slices.Concat(append(append(results, gram...), stacked, view.Mean, view.Deviation)...)
}

// withCacheOf returns a source that keeps only so many decoded columns.
func withCacheOf(limit int, m *Matrix) *Source {
	source := NewSource(m)
	switch cache := source.loader.(type) {
	case *columnCache[float32]:
		cache.limit = limit
	case *columnCache[float64]:
		cache.limit = limit
	}
	return source
}

func TestDenseKindsGiveTheSameBitsWithOrWithoutRoomForCopies(t *testing.T) {
	if kernel.InstructionSet() == "neon" {
		t.Skip("NEON adds float32 and float64 in different orders")
	}
	team := parallel.NewTeam(0)
	defer team.Close()
	for _, shape := range [][2]int{{131, 1100}, {9001, 90}} {
		f := newFixture(kinds["row-major float32"], shape[0], shape[1])
		want := everyResult(t, f, nil, NewSource(kinds["column-major"].build(f.cells)), false)
		for name, k := range kinds {
			if m := k.build(f.cells); !m.Sparse() && name != "genotypes" {
				identical(t, name+": results", everyResult(t, f, team, NewSource(m), false), want)
				identical(t, name+": results on deferred columns", everyResult(t, f, team, withCacheOf(13, m), true), want)
			}
		}
	}
}

func TestCacheIsBoundedAndSharesColumnsInUse(t *testing.T) {
	const limit = 5
	f := newFixture(kinds["row-major float32"], 1000, 60)
	source := withCacheOf(limit, f.matrix)
	cache := source.loader.(*columnCache[float32])
	view, _ := NewView(nil, source, Standardization{})
	alive := func() (count int) {
		runtime.GC()
		for j := range view.Cols {
			if cache.find(j) != nil {
				count++
			}
		}
		return count
	}
	view.Scan(f.weights, nil, make([]float64, view.Cols), make([]float64, view.Cols))
	all := view.AllColumns()
	near(t, "the number of columns that passes over all decoded for good", float64(alive()), limit, 0)
	runtime.KeepAlive(all)

	held := view.Columns([]int{10})
	for j := 11; j < view.Cols; j++ {
		view.Columns([]int{j})
	}
	view.scanned = nil
	near(t, "the number of columns kept or in use", float64(alive()), limit+1, 0)
	fold, _ := NewView(nil, source, Standardization{Weights: f.weights})
	if &fold.Columns([]int{10})[0].singles[0] != &held[0].singles[0] {
		t.Error("a column in use was decoded again")
	}
}

func TestCentredCopiesTakeNoMoreMemoryThanTheMatrix(t *testing.T) {
	const rows, cols = 1 << 17, 40
	values := make([]float32, rows*cols)
	for i := range values {
		values[i] = float32(1000 + i%7)
	}
	view, _ := NewView(nil, NewSource(NewStrided(rows, cols, ColumnMajor, rows, values)), Standardization{Center: true})
	view.Columns(span(0, cols))
	near(t, "the number of float64 copies", float64(len(view.centred)), cols/2, 0)
}
