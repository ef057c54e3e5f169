package main

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/riata-solver/riata/design"
)

// An element is a type of array entry. NumPy's name for int is intp.
type element interface {
	float64 | int | int32 | bool | uint8
}

// borrow views count elements of the named type, without copying them.
func borrow(kind string, data unsafe.Pointer, count int) any {
	switch kind {
	case "float64":
		return unsafe.Slice((*float64)(data), count)
	case "int":
		return unsafe.Slice((*int)(data), count)
	case "int32":
		return unsafe.Slice((*int32)(data), count)
	case "bool":
		return unsafe.Slice((*bool)(data), count)
	default:
		return unsafe.Slice((*uint8)(data), count)
	}
}

// input returns the named array, or nil if the caller sent none.
func input[T element](c *call, name string) []T {
	if values, ok := c.inputs[name]; ok {
		return values.([]T)
	}
	return nil
}

// The layouts of a matrix, as python/riata/_bridge.py numbers them.
const (
	rowMajor = iota
	columnMajor
	sparseRows
	sparseColumns
)

// matrix returns the named two-dimensional input, once its indices are checked.
func (c *call) matrix(name string) (*design.Matrix, error) {
	form := input[int](c, name+".form")
	if form == nil {
		return nil, fmt.Errorf("%s must be a matrix, with two dimensions", name)
	}
	rows, cols, values := form[1], form[2], input[float64](c, name)
	start, index := input[int](c, name+".start"), input[int32](c, name+".index")
	switch form[0] {
	case rowMajor:
		return design.RowMajor(rows, cols, values)
	case columnMajor:
		return design.ColumnMajor(rows, cols, values)
	case sparseRows:
		return design.CSR(rows, cols, start, index, values)
	default:
		return design.CSC(rows, cols, start, index, values)
	}
}

// An array is an output, held until the caller has copied it.
type array struct {
	Name  string `json:"name"`
	Kind  string `json:"kind"`
	Shape []int  `json:"shape"`
	bytes []byte
}

// output adds an array to the reply: flat, or of the given shape, row by row.
func output[T element](c *call, name string, values []T, shape ...int) {
	if shape == nil {
		shape = []int{len(values)}
	}
	kind := reflect.TypeFor[T]()
	raw := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(kind.Size()))
	c.outputs = append(c.outputs, array{Name: name, Kind: kind.Name(), Shape: shape, bytes: raw})
}
