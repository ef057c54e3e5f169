package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The coded kernels broadcast a word of 16 codes, shift each lane's own into its lowest
// bits, and let a permutation look it up in the column's table.

const wordRows, stepWords = 16, 2

// A decoder holds the tables of some columns, and pointers to their codes.
type decoder struct {
	*emitter
	shifts vector
	codes  []reg.Register
	tables []vector
}

func (e *emitter) valueBytes() int {
	if e.single {
		return 4
	}
	return 8
}

// valueLanes is the number of rows in a register.
func (e *emitter) valueLanes() int { return 8 * e.lanes / e.valueBytes() }

func (e *emitter) either(single, double func(...Op)) func(...Op) {
	if e.single {
		return single
	}
	return double
}

var wordTables = map[string]Mem{}

// words returns a constant of 16 words, each made from its place.
func words(name string, word func(k int) int) Mem {
	if _, made := wordTables[name]; !made {
		wordTables[name] = GLOBL(name, RODATA|NOPTR)
		for k := range 16 {
			DATA(4*k, U32(word(k)))
		}
	}
	return wordTables[name]
}

// eachDecoder covers the columns, four at a time and then singly.
func (e *emitter) eachDecoder(body func(decoder)) {
	headers, tables, left, shifts := pointer("codes"), pointer("tables"), length("codes"), e.vector()
	wordsEach := e.valueBytes() / 4
	VMOVUPS(words(fmt.Sprint("codeShifts", wordsEach), func(k int) int { return 2 * (k / wordsEach) }), shifts)
	for _, count := range []int{4, 1} {
		e.repeat(left, count, func() {
			d := decoder{emitter: e, shifts: shifts, tables: e.vectors(count)}
			for j, table := range d.tables {
				d.codes = append(d.codes, integer("skip"))
				ADDQ(at(headers, j*headerBytes), d.codes[j])
				d.loadTable(at(tables, 4*j*e.valueBytes()), table)
			}
			body(d)
			ADDQ(U8(count*headerBytes), headers)
			ADDQ(U32(4*count*e.valueBytes()), tables)
		})
	}
}

// halves reports whether a value must be looked up as two words, for want of a permutation of float64.
func (d decoder) halves() bool { return !d.single && !d.wide() }

func (d decoder) loadTable(from Mem, table vector) {
	switch {
	case d.halves(): // the low words, and then the high ones
		VMOVUPS(words("lowThenHigh", func(k int) int { return 2*k%8 + k/4%2 }), table)
		VPERMPS(from, table, table)
	case !d.single:
		VBROADCASTF64X4(from, table)
	case d.wide():
		VBROADCASTF32X4(from, table)
	default:
		VBROADCASTF128(from, table)
	}
}

// steps loops over the rows of the vector. body takes the address of a word's first row.
func (d decoder) steps(name string, body func(rows Mem, word int)) {
	const ahead = 1024
	p, left := pointer(name), length(name)
	d.repeat(left, stepWords*wordRows, func() {
		for word := range stepWords {
			d.scope(func() { body(at(p, word*wordRows*d.valueBytes()), word) })
		}
		for _, codes := range d.codes {
			PREFETCHT0(at(codes, ahead))
			ADDQ(U8(4*stepWords), codes)
		}
		ADDQ(U32(stepWords*wordRows*d.valueBytes()), p)
	})
}

// lookUp calls use with each register's worth of the values in a word of column j.
func (d decoder) lookUp(j, word int, use func(u int, values vector)) {
	d.scope(func() {
		index, values := d.vector(), d.vector()
		VPBROADCASTD(at(d.codes[j], 4*word), index)
		VPSRLVD(d.shifts, index, index)
		if d.halves() {
			VPAND(words("codeBits", func(int) int { return 0x03030303 }), index, index)
			VPOR(words("highBits", func(k int) int { return k % 2 * 0x04040404 }), index, index)
		}
		for u := range wordRows / d.valueLanes() {
			if u > 0 {
				VPSRLD(U8(2*d.valueLanes()), index, index)
			}
			switch {
			case d.halves():
				VPERMPS(d.tables[j], index, values)
			case d.single:
				VPERMILPS(index, d.tables[j], values)
			default:
				VPERMPD(d.tables[j], index, values)
			}
			use(u, values)
		}
	})
}

// loadRows returns the registers of a word's rows.
func (d decoder) loadRows(rows Mem) []vector {
	vs := d.vectors(wordRows / d.valueLanes())
	for u, v := range vs {
		VMOVUPS(rows.Offset(8*d.lanes*u), v)
	}
	return vs
}

func codedDots(e *emitter) {
	out := pointer("out")
	e.eachDecoder(func(d decoder) {
		sets := e.registers / 16 // of sums, to hide the latency of their additions
		sums := several(len(d.codes), func() []vector { return e.zeros(sets) })
		d.steps("v", func(rows Mem, word int) {
			vs := d.loadRows(rows)
			for j := range d.codes {
				d.lookUp(j, word, func(u int, values vector) {
					e.either(VFMADD231PS, VFMADD231PD)(values, vs[u], sums[j][(word+u)%sets])
				})
			}
		})
		for j, own := range sums {
			if e.single {
				VMOVSS(e.singleTotal(own), at(out, 4*j))
			} else {
				VMOVSD(xmm(e.fold(VADDPD, own...)), at(out, 8*j))
			}
		}
		ADDQ(U8(len(sums)*e.valueBytes()), out)
	})
}

// singleTotal returns the sum of all the float32 lanes of vs, in the first.
func (e *emitter) singleTotal(vs []vector) vector {
	pair := xmm(e.fold(VADDPS, vs...))
	e.scope(func() {
		second := xmm(e.vector())
		VMOVSHDUP(pair, second)
		VADDSS(second, pair, pair)
	})
	return pair
}

func codedAdd(e *emitter) {
	e.eachDecoder(func(d decoder) {
		d.steps("y", func(rows Mem, word int) {
			ys := d.loadRows(rows)
			for j := range d.codes {
				d.lookUp(j, word, func(u int, values vector) { e.either(VADDPS, VADDPD)(values, ys[u], ys[u]) })
			}
			for u, y := range ys {
				VMOVUPS(y, rows.Offset(8*e.lanes*u))
			}
		})
	})
}
