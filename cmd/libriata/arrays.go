package main

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"unsafe"
)

// A number is a type of array element. Booleans cross the interface as uint8.
type number interface {
	float64 | float32 | int | int64 | int32 | uint8
}

// borrow views count elements of the named type, without copying them.
func borrow(kind string, data unsafe.Pointer, count int) (any, error) {
	switch {
	case kind == "float64":
		return view[float64](data, count)
	case kind == "float32":
		return view[float32](data, count)
	case kind == "int64" && strconv.IntSize == 64:
		return view[int](data, count)
	case kind == "int64":
		return view[int64](data, count)
	case kind == "int32":
		return view[int32](data, count)
	case kind == "bool", kind == "uint8":
		return view[uint8](data, count)
	}
	return nil, fmt.Errorf("there is no element type %q", kind)
}

func view[T number](data unsafe.Pointer, count int) ([]T, error) {
	switch size := unsafe.Sizeof(T(0)); {
	case count == 0:
		return []T{}, nil
	case data == nil || count < 0 || count > math.MaxInt/int(size):
		return nil, errors.New("its address is null or its length impossible")
	case uintptr(data)%unsafe.Alignof(T(0)) != 0:
		return nil, errors.New("its address is not aligned")
	}
	return unsafe.Slice((*T)(data), count), nil
}

// assign sets *field to a lent array: to that very memory if the types agree, and
// otherwise to an exact copy. It reports whether the field takes an array at all.
func assign(field, lent any) (isArray bool, err error) {
	switch field := field.(type) {
	case *[]float64:
		*field, err = converted[float64](lent)
	case *[]int:
		*field, err = converted[int](lent)
	case *[]int32:
		*field, err = converted[int32](lent)
	case *[]uint8:
		*field, err = converted[uint8](lent)
	case *[]bool:
		*field, err = booleans(lent)
	case *reals:
		if field.single, _ = lent.([]float32); field.single == nil {
			field.double, err = converted[float64](lent)
		}
	default:
		return false, nil
	}
	return true, err
}

func converted[T number](lent any) ([]T, error) {
	if same, ok := lent.([]T); ok {
		return same, nil
	}
	values := make([]T, reflect.ValueOf(lent).Len())
	return values, copyInto(values, lent)
}

func booleans(lent any) ([]bool, error) {
	numbers, err := converted[int32](lent)
	values := make([]bool, len(numbers))
	for i, n := range numbers {
		if values[i] = n == 1; n != 0 && n != 1 {
			return nil, fmt.Errorf("element %d is neither true nor false", i)
		}
	}
	return values, err
}

func copyInto[T number](to []T, from any) error {
	if same, ok := from.([]T); ok {
		copy(to, same)
		return nil
	}
	switch from := from.(type) {
	case []float64:
		return copyExactly(to, from)
	case []float32:
		return copyExactly(to, from)
	case []int:
		return copyExactly(to, from)
	case []int64:
		return copyExactly(to, from)
	case []int32:
		if i := slices.Index(from, math.MinInt32); i >= 0 { // R's NA
			return fmt.Errorf("element %d is missing", i)
		}
		return copyExactly(to, from)
	}
	return copyExactly(to, from.([]uint8))
}

func copyExactly[To, From number](to []To, from []From) error {
	for i, v := range from {
		to[i] = To(v)
		if From(to[i]) != v && (!math.IsNaN(float64(v)) || !math.IsNaN(float64(to[i]))) {
			return fmt.Errorf("element %d is %v, which %T cannot hold", i, v, to[i])
		}
	}
	return nil
}

// An array is an output, held until the call is closed.
type array struct {
	Name   string `json:"name"`
	Type   string `json:"type"`
	Shape  []int  `json:"shape"`
	values any
}

// output adds an array to the reply: flat, or of the given shape, row by row.
func output[T float64 | int | uint8 | bool](c *call, name string, values []T, shape ...int) {
	if shape == nil {
		shape = []int{len(values)}
	}
	a := array{Name: name, Type: reflect.TypeFor[T]().Name(), Shape: shape, values: values}
	switch values := a.values.(type) {
	case []int:
		a.Type = "int64"
	case []bool:
		a.values = unsafe.Slice((*uint8)(unsafe.Pointer(unsafe.SliceData(values))), len(values))
	}
	c.outputs = append(c.outputs, a)
}

// take copies an output into the caller's memory, and reports whether it could.
func (c *call) take(name, kind string, data unsafe.Pointer, count int) bool {
	if !c.isDone() {
		return false
	}
	k := slices.IndexFunc(c.outputs, func(a array) bool { return a.Name == name })
	to, err := borrow(kind, data, count)
	if k < 0 || err != nil || reflect.ValueOf(c.outputs[k].values).Len() != count {
		return false
	}
	switch from := c.outputs[k].values; to := to.(type) {
	case []float64:
		err = copyInto(to, from)
	case []float32:
		err = copyInto(to, from)
	case []int:
		err = copyInto(to, from)
	case []int64:
		err = copyInto(to, from)
	case []int32:
		err = copyInto(to, from)
	case []uint8:
		err = copyInto(to, from)
	}
	return err == nil
}
