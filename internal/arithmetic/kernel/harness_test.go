package kernel

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"
)

// eachSet runs body on every instruction set that the processor has.
func eachSet[T interface{ Run(string, func(T)) bool }](t T, body func(T)) {
	defer func(set instructionSet) { active = set }(active)
	for _, active = range supported() {
		t.Run(InstructionSet(), body)
	}
}

// A trial places slices next to guard pages, and surrounds them with bytes that
// read as NaN and must not change.
type trial struct {
	*testing.T
	*rand.Rand
	n       int // the length under test
	offset  int // entries after the first guard page, or -1 to touch the second
	margins [][]byte
}

const marginBytes = 128

var (
	regions [][]byte // reused from trial to trial
	poison  = bytes.Repeat([]byte{0xff}, marginBytes)
)

// upTo returns the lengths from 0 to n and then more.
func upTo(n int, more ...int) []int {
	lengths := make([]int, n+1)
	for i := range lengths {
		lengths[i] = i
	}
	return append(lengths, more...)
}

// try runs body at each length and offset on each instruction set.
func try(t *testing.T, lengths, offsets []int, body func(*trial)) {
	eachSet(t, func(t *testing.T) {
		for _, n := range lengths {
			for _, offset := range offsets {
				c := &trial{T: t, Rand: rand.New(rand.NewPCG(uint64(n), 1)), n: n, offset: offset}
				body(c)
				for _, margin := range c.margins {
					if !bytes.Equal(margin, poison[:len(margin)]) {
						c.fail("wrote outside a slice")
					}
				}
			}
		}
	})
}

var (
	everyOffset = []int{-1, 0, 1, 2, 3, 4, 5, 6, 7}
	bothEnds    = []int{-1, 0}
)

func (c *trial) fail(format string, args ...any) {
	c.Helper()
	c.Fatalf("length %d, offset %d: %s", c.n, c.offset, fmt.Sprintf(format, args...))
}

// place copies values into guarded memory.
func place[T any](c *trial, values []T) []T {
	width := int(unsafe.Sizeof(values[0]))
	size, slot := width*len(values), len(c.margins)/2
	if slot == len(regions) {
		regions = append(regions, nil)
	}
	if len(regions[slot]) < size+2*marginBytes {
		regions[slot] = guarded(2 * (size + marginBytes))
	}
	region, start := regions[slot], c.offset*width
	if c.offset < 0 {
		start = len(region) - size
	}
	for _, margin := range [][]byte{region[max(0, start-marginBytes):start], region[start+size:]} {
		c.margins = append(c.margins, margin[:copy(margin, poison)])
	}
	placed := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(region[start:]))), len(values))
	copy(placed, values)
	return placed
}

func fill[T any](n int, next func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = next()
	}
	return values
}

// dyadic returns a number with so few bits that the tests' sums and products are
// exact in any order, yet more than a float32 product keeps.
func (c *trial) dyadic() float64 { return float64(c.IntN(1<<14)-1<<13) / 64 }

func (c *trial) exact(n int) []float64 { return place(c, fill(n, c.dyadic)) }

// rough returns numbers whose sums depend on the order.
func (c *trial) rough(n int) []float64 { return place(c, fill(n, c.NormFloat64)) }

func (c *trial) matrix(columns, n int, column func(int) []float64) [][]float64 {
	return fill(columns, func() []float64 { return column(n) })
}

func (c *trial) equal(what string, got, want []float64) {
	c.Helper()
	for i := range want {
		if got[i] != want[i] && !(math.IsNaN(got[i]) && math.IsNaN(want[i])) {
			c.fail("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func (c *trial) same(what string, got, want float64) {
	c.Helper()
	c.equal(what, []float64{got}, []float64{want})
}

func tabulate(n int, f func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}

func total(n int, f func(i int) float64) (s float64) {
	for i := range n {
		s += f(i)
	}
	return s
}
