package main

//nolint:revive // with dot imports, avo code reads as assembly
import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These are constants of package kernel too. All but the last fix the lengths of
// the arrays in the signature, so the compiler checks that they agree.
const (
	enoughFields = 256
	fieldRoom    = enoughFields + lineBytes + 8
	maxScale     = 99 + 32
	endsLine     = 1 << 8
)

// A fact is a row of the scratch space: one 32-bit word about each field.
type fact int

const (
	borders   fact = iota // the four bytes from each end on
	tails                 // the field's last four bytes
	afterMark             // the number of bytes after the last decimal mark, at most 32
	stops                 // where the digits end
	digits                // their number
	powers                // the power of ten of the last digit
	signs                 // the top half of a float64's sign bit, or all ones for an unusual field
	eights                // this and the next two: the digits as three numbers below 10^8
	facts     = eights + 3
)

var readFieldsSignature = fmt.Sprintf("(ends, shown *[%[1]d]int32, values *[%[1]d]float64, scratch *[%[2]d][%[1]d]int32, scales *[%[3]d][2]float64,"+
	" text []byte, at, limit int, delimiter, mark byte, sure int32) int", fieldRoom, facts, 2*maxScale+1)

// fields is the state of readFields. Field k lies between the bytes at ends[k] and ends[k+1].
type fields struct {
	*emitter
	text, ends, scratch reg.Register
	count, k            reg.GPVirtual
}

// readFields takes one step at a time for all fields: short loops with no branch
// on the data let the processor overlap many fields.
func readFields(e *emitter) {
	f := fields{e, pointer("text"), integer("ends"), integer("scratch"), GP64(), GP64()}
	e.scope(f.findEnds)
	ANDQ(I8(-8), f.count)
	Store(f.count, ReturnIndex(0))
	e.unless(JZ, func() {
		for _, step := range []func(){f.sample, f.measure, f.join, f.round} {
			e.scope(step)
		}
	})
}

// word addresses entry k + offset of an array of int32.
func (f fields) word(array reg.Register, offset int) Mem {
	return Mem{Base: array, Index: f.k, Scale: 4, Disp: 4 * offset}
}

// fact addresses a fact of field k + offset.
func (f fields) fact(which fact, offset int) Mem {
	return f.word(f.scratch, int(which)*fieldRoom+offset)
}

// each runs body on size fields at a time, from field k on.
func (f fields) each(size int, body func()) {
	loop := f.label("fields")
	XORQ(f.k, f.k)
	Label(loop)
	body()
	ADDQ(U8(size), f.k)
	CMPQ(f.k, f.count)
	JL(LabelRef(loop))
}

// unsigned loads a word that is not negative, to serve as an index.
func unsigned(src Mem) reg.GPVirtual {
	r := GP64()
	MOVL(src, r.As32())
	return r
}

// findEnds sets ends and count, from cache lines of text that start at or before
// limit. Ends are stored four at a time, to spare branches; the next line
// overwrites any excess.
func (f fields) findEnds() {
	position, limit, found, other := GP64(), integer("limit"), GP64(), GP64()
	delimiter, newline, v, t := f.broadcastByte("delimiter"), f.loaded(everyByte('\n')), f.vector(), f.vector()
	line, four, done := f.label("line"), f.label("four"), f.label("done")
	Load(Param("at"), position)
	LEAQ(at(position, -1), other)
	MOVL(other.As32(), at(f.ends, 0))
	XORQ(f.count, f.count)

	Label(line)
	CMPQ(position, limit)
	JG(LabelRef(done))
	for half, mask := range []reg.GPVirtual{found, other} {
		VMOVDQU(byteAt(f.text, position, 32*half), v)
		VPCMPEQB(v, delimiter, t)
		VPCMPEQB(v, newline, v)
		VPOR(v, t, v)
		VPMOVMSKB(v, mask.As32())
	}
	SHLQ(U8(32), other)
	ORQ(other, found)
	MOVQ(f.count, f.k)
	POPCNTQ(found, other)
	ADDQ(other, f.count)

	Label(four)
	for slot := range 4 {
		TZCNTQ(found, other)
		ADDQ(position, other)
		MOVL(other.As32(), f.word(f.ends, 1+slot))
		BLSRQ(found, found)
	}
	LEAQ(at(f.k, 4), f.k) // it leaves the flags alone
	JNE(LabelRef(four))
	ADDQ(U8(lineBytes), position)
	CMPQ(f.count, U32(enoughFields))
	JL(LabelRef(line))
	Label(done)
}

// sample sets borders, tails and afterMark.
func (f fields) sample() {
	mark, v, word := f.broadcastByte("mark"), f.vector(), GP32()
	MOVL(byteAt(f.text, unsigned(at(f.ends, 0)), 0), word)
	MOVL(word, at(f.scratch, 4*fieldRoom*int(borders)))
	f.each(2, func() {
		for slot := range 2 {
			end := unsigned(f.word(f.ends, 1+slot))
			MOVL(byteAt(f.text, end, 0), word)
			MOVL(word, f.fact(borders, 1+slot))
			MOVL(byteAt(f.text, end, -4), word)
			MOVL(word, f.fact(tails, slot))
			VPCMPEQB(byteAt(f.text, end, -32), mark, v)
			VPMOVMSKB(v, word)
			LZCNTL(word, word)
			MOVL(word, f.fact(afterMark, slot))
		}
	})
}

// secondByte masks a field's first byte in its border.
const secondByte = 0xff00

// measure sets stops, digits, powers, signs and shown, and takes any exponent out
// of afterMark. A comparison gives -1 for true, so adding it takes one away.
func (f fields) measure() {
	const mostDigits = 23 // the first 15 are exact as a float64, and so are the last 8
	shown, sure, zero := integer("shown"), f.vector(), f.zeros(1)[0]
	VMOVD(Load(Param("sure"), GP32()), xmm(sure))
	VPBROADCASTD(xmm(sure), sure)
	power, fraction, count, border, negative, marked, t, u := f.vector(), f.vector(), f.vector(), f.vector(), f.vector(), f.vector(), f.vector(), f.vector()
	f.each(8, func() {
		f.readExponent(power, fraction, zero)
		VPADDD(f.word(f.ends, 1), fraction, count)
		VPADDD(f.fact(afterMark, 0), fraction, fraction)
		VMOVDQU(count, f.fact(stops, 0))

		VMOVDQU(f.fact(borders, 0), border)
		VPAND(lanes32(secondByte), border, negative)
		VPCMPEQD(lanes32('-'<<8), negative, negative)
		VPSUBD(f.word(f.ends, 0), count, count)
		VPSUBD(lanes32(1), count, count)
		VPADDD(negative, count, count)
		VPCMPGTD(fraction, count, marked)
		VPADDD(marked, count, count) // the number of digits
		VPAND(marked, fraction, t)
		VPSUBD(t, power, power)
		VMOVDQU(power, f.fact(powers, 0))

		VPMINSD(lanes32(mostDigits), count, t)
		VPMAXSD(lanes32(1), t, t)
		VMOVDQU(t, f.fact(digits, 0))
		VPCMPEQD(t, count, t)
		VPCMPEQD(zero, t, t) // has no digit, or too many
		VPSLLD(U8(31), negative, u)
		VPOR(u, t, t)
		VMOVDQU(t, f.fact(signs, 0))

		// A mark is in doubt before the last three of four to six digits that do not start with 0.
		VMOVDQU(lanes32(3), u)
		VPCMPEQD(f.fact(afterMark, 0), u, t)
		VMOVDQU(fraction, f.fact(afterMark, 0))
		VPCMPGTD(u, count, u)
		VPAND(u, t, t)
		VMOVDQU(lanes32(7), u)
		VPCMPGTD(count, u, u)
		VPAND(u, t, t)
		VPSRLD(U8(8), border, u)
		VPBLENDVB(negative, u, border, border)
		VPAND(lanes32(secondByte), border, border)
		VPCMPEQD(lanes32('0'<<8), border, border)
		VPANDN(t, border, t)
		VPAND(sure, marked, marked)
		VPAND(sure, t, t)
		VPADDD(t, marked, marked)

		VMOVDQU(f.fact(borders, 1), t)
		VPCMPEQB(everyByte('\n'), t, t)
		VPSLLD(U8(8), t, t)
		VPAND(lanes32(endsLine), t, t)
		VPOR(t, marked, marked)
		VMOVDQU(marked, f.word(shown, 0))
	})
}

// readExponent sets exponent, and minus its length in bytes; both are 0 if there
// is none. Only the usual form is read: e or E, a sign and two digits.
func (f fields) readExponent(exponent, minusLength, zero vector) {
	const (
		lowerCase = 0x20
		pattern   = 'e' | '+'<<8 | '0'<<16 | '0'<<24
		leeway    = 9<<16 | 9<<24 // how far from the pattern the digits may be
		minus     = ('+' ^ '-') << 8
		places    = 10<<16 | 1<<24
	)
	positive, negative, sign := minusLength, f.vector(), f.vector()
	VMOVDQU(f.fact(tails, 0), exponent)
	VPOR(lanes32(lowerCase), exponent, exponent)
	VPXOR(lanes32(pattern), exponent, exponent)
	VPSUBUSB(lanes32(leeway), exponent, positive)
	VPCMPEQD(lanes32(minus), positive, negative)
	VPCMPEQD(zero, positive, positive)
	VPMADDUBSW(lanes32(places), exponent, exponent)
	VPSRLD(U8(16), exponent, exponent)
	VPSUBD(positive, negative, sign)
	VPSIGND(sign, exponent, exponent)
	VPOR(positive, negative, minusLength)
	VPSLLD(U8(2), minusLength, minusLength)
}

// lastBytes returns a table in which the 32 bytes from k on are a mask of the last k.
func lastBytes() Mem {
	table := GLOBL("lastBytes", RODATA|NOPTR)
	for i := range 8 {
		DATA(8*i, U64(uint64(-(i / 4))))
	}
	return table
}

// join sets eights, and marks as unusual a field whose digits are not all digits.
func (f fields) join() {
	last := GP64()
	LEAQ(lastBytes(), last)
	zero, zeroDigits, nines := f.zeros(1)[0], f.loaded(everyByte('0')), f.loaded(everyByte(9))
	intoPairs, intoFours, intoEights := f.loaded(lanes32(0x010a010a)), f.loaded(lanes32(1<<16|100)), f.loaded(lanes32(1<<16|10000))
	v, stray := f.vectors(4), f.vectors(4) // a byte of stray is not zero where there is no digit
	f.each(4, func() {
		for slot, fours := range v {
			// Align the digits to the right of the vector, closing the gap of the mark.
			stop := unsigned(f.fact(stops, slot))
			VMOVDQU(byteAt(last, unsigned(f.fact(afterMark, slot)), 0), stray[slot])
			VMOVDQU(byteAt(f.text, stop, -33), fours)
			VPBLENDVB(stray[slot], byteAt(f.text, stop, -32), fours, fours)
			VPSUBB(zeroDigits, fours, fours)
			VPAND(byteAt(last, unsigned(f.fact(digits, slot)), 0), fours, fours)
			VPSUBUSB(nines, fours, stray[slot])
			VPMADDUBSW(intoPairs, fours, fours)
			VPMADDWD(intoFours, fours, fours)
		}
		VPACKUSDW(v[1], v[0], v[0])
		VPACKUSDW(v[3], v[2], v[1])
		VPMADDWD(intoEights, v[0], v[0])
		VPMADDWD(intoEights, v[1], v[1])
		VSHUFPS(U8(0x88), v[1], v[0], v[2])
		VSHUFPS(U8(0xdd), v[1], v[0], v[3])
		VMOVDQU(xmm(v[3]), f.fact(eights, 0))
		VEXTRACTI128(U8(1), v[2], f.fact(eights+1, 0))
		VEXTRACTI128(U8(1), v[3], f.fact(eights+2, 0))

		// Packing with saturation keeps what is not zero so.
		VPACKSSWB(stray[1], stray[0], stray[0])
		VPACKSSWB(stray[3], stray[2], stray[2])
		VPACKSSWB(stray[2], stray[0], stray[0])
		unusual, upper := xmm(stray[0]), xmm(stray[1])
		VEXTRACTI128(U8(1), stray[0], upper)
		VPOR(upper, unusual, unusual)
		VPCMPEQD(xmm(zero), unusual, unusual)
		VPCMPEQD(xmm(zero), unusual, unusual)
		VPOR(f.fact(signs, 0), unusual, unusual)
		VMOVDQU(unusual, f.fact(signs, 0))
	})
}

// round sets values. Each number is found as a sum of two float64s, to within
// 2^-101 of itself. If that sum rounds alike with the slack added and taken away,
// so does the number.
func (f fields) round() {
	const notEqual = 4
	values, scales := integer("values"), integer("scales")
	hundredMillion, slack := constant(1e8, f.vector()), constant(0x1p-96, f.vector())
	high, low, product, rest, scaleHigh, scaleLow := f.vector(), f.vector(), f.vector(), f.vector(), f.vector(), f.vector()
	scaleOf := func(slot int) Mem {
		power := GP64()
		MOVLQSX(f.fact(powers, slot), power)
		ADDQ(power, power)
		return element(scales, power).Offset(16 * maxScale)
	}
	f.each(4, func() {
		// The digits are exactly high + low.
		VCVTDQ2PD(f.fact(eights, 0), high)
		VCVTDQ2PD(f.fact(eights+1, 0), low)
		VCVTDQ2PD(f.fact(eights+2, 0), rest)
		VFMADD231PD(hundredMillion, high, low)
		VMOVAPD(rest, high)
		VFMADD231PD(hundredMillion, low, high)
		VFMSUB213PD(high, hundredMillion, low)
		VADDPD(rest, low, low)

		for slot, pair := range []vector{product, rest} {
			VMOVUPD(scaleOf(slot), xmm(pair))
			VINSERTF128(U8(1), scaleOf(slot+2), pair, pair)
		}
		VUNPCKLPD(rest, product, scaleHigh)
		VUNPCKHPD(rest, product, scaleLow)
		// The number is product + rest.
		VMULPD(scaleHigh, high, product)
		VMOVAPD(product, rest)
		VFMSUB231PD(scaleHigh, high, rest)
		VFMADD231PD(scaleLow, high, rest)
		VFMADD231PD(scaleHigh, low, rest)

		above, below, sign := rest, low, high
		VMOVAPD(rest, below)
		VFMADD231PD(slack, product, above)
		VFNMADD231PD(slack, product, below)
		VADDPD(product, above, above)
		VADDPD(product, below, below)
		VCMPPD(U8(notEqual), above, below, below) // all ones, a NaN, where they differ
		VPMOVZXDQ(f.fact(signs, 0), sign)
		VPSLLQ(U8(32), sign, sign)
		VORPD(sign, above, above)
		VORPD(below, above, above)
		VMOVUPD(above, element(values, f.k))
	})
}
