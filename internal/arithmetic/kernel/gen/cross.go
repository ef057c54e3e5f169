package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// cross is the state of crossStrip. The tiles need nearly every general
// register, so it lies on the stack.
type cross struct {
	*emitter
	a, out, ahead   Mem // the next slice header of each
	left, aheadLeft Mem // how many remain
	end             Mem // the entry at which the whole vectors end
	start           Mem // lo - end
	rest            Mem // hi - end
	mask            Mem // of rest lanes, on AVX2
}

// crossStrip runs tiles of several columns of a past the columns of b. Each
// product has one register of partial sums, in a tile of any shape.
func crossStrip(e *emitter) {
	c := cross{emitter: e,
		a: local(pointer("a")), out: local(pointer("out")), ahead: local(pointer("ahead")),
		left: local(length("a")), aheadLeft: local(length("ahead")),
	}
	c.splitRange()
	heights := []int{3, 2, 1}
	if e.wide() {
		heights = []int{6, 4, 2, 1}
	}
	e.choose(length("b"), strip, func(width int) {
		b := e.dataColumns(pointer("b"), width, copyOf(c.end))
		for _, height := range heights {
			lower := e.label("lower")
			e.repeat(c.left, height, func() {
				if height == 3 {
					// Four columns go as 2+2: a tile of one waits on its own sums.
					CMPQ(c.left, U8(4))
					JE(LabelRef(lower))
				}
				c.tile(height, b)
			})
			Label(lower)
		}
	})
}

func local(r reg.Register) Mem {
	m := AllocLocal(8)
	MOVQ(r, m)
	return m
}

func (c *cross) splitRange() {
	start, end, rest := integer("lo"), integer("hi"), integer("hi")
	SUBQ(start, rest)
	ANDQ(U8(c.lanes-1), rest)
	SUBQ(rest, end)
	SUBQ(end, start)
	c.start, c.end, c.rest = local(start), local(end), local(rest)
	c.scope(func() {
		if mask := c.firstLanes(rest); !c.wide() {
			c.mask = AllocLocal(32)
			VMOVUPD(mask, c.mask)
		}
	})
}

func (c *cross) tile(height int, b []reg.Register) {
	c.eachOutput(height, func(_ int, dst Mem) { PREFETCHT0(dst.Offset(8 * (len(b) - 1))) })
	ahead := c.nextAhead(b[0])
	a := columns(copyOf(c.a), height, copyOf(c.end))
	sums := several(height, func() []vector { return c.zeros(len(b)) })
	held, t := c.vectors(height), c.vector()
	multiply := func(load loader) {
		for i, p := range a {
			load(p, held[i])
		}
		for j, p := range b {
			load(p, t)
			for i := range a {
				VFMADD231PD(t, held[i], sums[i][j])
			}
		}
	}

	i := copyOf(c.start)
	if !c.wide() && height == 3 && len(b) == strip {
		c.advance(i, ahead, 2, multiply) // the usual tile takes a cache line a pass
	}
	c.advance(i, ahead, 1, multiply)
	CMPQ(c.rest, U8(0))
	c.unless(JE, func() { multiply(c.loadRest) })

	c.eachOutput(height, func(i int, dst Mem) { put(c.totals(sums[i], t), len(b), dst, true, t) })
	ADDQ(U32(height*headerBytes), c.a)
	ADDQ(U32(height*headerBytes), c.out)
}

type loader func(p reg.Register, v vector)

// advance multiplies count vectors a pass while the negative index i has room.
func (c *cross) advance(i, ahead reg.Register, count int, multiply func(loader)) {
	size := U8(count * c.lanes)
	ADDQ(size, i)
	c.unless(JG, func() {
		loop := c.label("entry")
		Label(loop)
		PREFETCHT1(c.entry(ahead, i, -c.lanes*count))
		for u := -count; u < 0; u++ {
			multiply(func(p reg.Register, v vector) { c.loadWhole(c.entry(p, i, c.lanes*u), v) })
		}
		ADDQ(size, i)
		JLE(LabelRef(loop))
	})
	SUBQ(size, i)
}

// loadRest is a masked load that needs no vector register besides v.
func (c *cross) loadRest(p reg.Register, v vector) {
	if c.wide() {
		c.loadMasked(at(p, 0), reg.K1, v)
		return
	}
	VMOVUPD(c.mask, v)
	c.loadMasked(at(p, 0), v, v)
}

// nextAhead returns the column for a tile to prefetch, or idle if none is left.
func (c *cross) nextAhead(idle reg.Register) reg.Register {
	p := c.data(copyOf(idle))
	DECQ(c.aheadLeft)
	c.unless(JS, func() {
		MOVQ(c.dataColumn(copyOf(c.ahead), 0, copyOf(c.end)), p)
		ADDQ(U8(headerBytes), c.ahead)
	})
	return p
}

func (c *cross) eachOutput(height int, body func(i int, dst Mem)) {
	headers, j := copyOf(c.out), integer("at")
	for i := range height {
		body(i, element(copyOf(at(headers, i*headerBytes)), j))
	}
}
