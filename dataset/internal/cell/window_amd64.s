//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The 32 bytes at last+k are a mask of the last k.
DATA  last<>+32(SB)/8, $-1
DATA  last<>+40(SB)/8, $-1
DATA  last<>+48(SB)/8, $-1
DATA  last<>+56(SB)/8, $-1
GLOBL last<>(SB), RODATA|NOPTR, $64

#define QUADS(name, v) \
	DATA  name+0(SB)/8, $v;  \
	DATA  name+8(SB)/8, $v;  \
	DATA  name+16(SB)/8, $v; \
	DATA  name+24(SB)/8, $v; \
	GLOBL name(SB), RODATA|NOPTR, $32

#define LANES(name, v) QUADS(name, ((v)*0x100000001))

// Throughout, DI is the window, SI the text and R8 the index of a field.
#define AT(lane) lane(DI)(R8*4)

// REPEAT ends a function whose loop takes so many fields at a time.
#define REPEAT(label, fields) \
	ADDQ $fields, R8;          \
	CMPQ R8, window_count(DI); \
	JLT  label;                \
	VZEROUPPER;                \
	RET

LANES(newlines<>, 0x0a0a0a0a)

// ENDS sets a bit of mask for each delimiter or newline among 32 bytes.
#define ENDS(offset, mask) \
	VMOVDQU   offset(SI)(BX*1), Y0; \
	VPCMPEQB  Y0, Y2, Y1;           \
	VPCMPEQB  Y0, Y3, Y0;           \
	VPOR      Y0, Y1, Y0;           \
	VPMOVMSKB Y0, mask

// POP moves the lowest bit of AX to the list of ends.
#define POP(slot) TZCNTQ AX, DX; ADDL BX, DX; MOVL DX, (window_ends+4+4*slot)(DI)(CX*4); BLSRQ AX, AX

// Ends are stored four at a time, to spare branches; the next step overwrites any excess.
TEXT ·findEnds(SB), NOSPLIT, $0-48
	MOVQ         w+0(FP), DI
	MOVQ         text+8(FP), SI
	MOVQ         at+16(FP), BX
	LEAQ         delimiter+32(FP), AX
	VPBROADCASTB (AX), Y2
	VMOVDQU      newlines<>(SB), Y3
	XORL         R8, R8

step:
	CMPQ    BX, limit+24(FP)
	JGT     done
	ENDS(0, AX)
	ENDS(32, DX)
	SHLQ    $32, DX
	ORQ     DX, AX
	MOVQ    R8, CX
	POPCNTQ AX, DX
	ADDQ    DX, R8

four:
	POP(0)
	POP(1)
	POP(2)
	POP(3)
	LEAQ 4(CX), CX
	JNE  four
	ADDQ $const_stepBytes, BX
	CMPQ R8, $const_windowFields
	JLT  step

done:
	VZEROUPPER
	MOVQ R8, count+40(FP)
	RET

#define SAMPLE(slot) \
	MOVL      AT((window_ends+4+4*slot)), BX;    \
	MOVL      (SI)(BX*1), AX;                    \
	MOVL      AX, AT((window_borders+4+4*slot)); \
	MOVL      -4(SI)(BX*1), AX;                  \
	MOVL      AX, AT((window_tails+4*slot));     \
	VPCMPEQB  -32(SI)(BX*1), Y1, Y0;             \
	VPMOVMSKB Y0, AX;                            \
	LZCNTL    AX, AX;                            \
	MOVL      AX, AT((window_afterMark+4*slot))

TEXT ·sampleFields(SB), NOSPLIT, $0-17
	MOVQ         w+0(FP), DI
	MOVQ         text+8(FP), SI
	LEAQ         mark+16(FP), AX
	VPBROADCASTB (AX), Y1
	XORL         R8, R8

two:
	SAMPLE(0)
	SAMPLE(1)
	REPEAT(two, 2)

LANES(lowerCase<>, 0x20)
LANES(exponent<>, 0x30302b65)       // e+00
LANES(exponentDigits<>, 0x09090000) // how far from that the digits may be
LANES(exponentMinus<>, 0x0600)      // how far - is from +
LANES(exponentPlaces<>, 0x010a0000)
LANES(secondByte<>, 0xff00)
LANES(secondMinus<>, 0x2d00)
LANES(secondZero<>, 0x3000)
LANES(one<>, 1)
LANES(three<>, 3)
LANES(seven<>, 7)
LANES(mostDigits<>, 23)             // the first 15 are exact as a float64, and so are the last 8
LANES(endsLine<>, const_endsLine)

// A comparison gives -1 for true, so adding it takes one away.
TEXT ·measureFields(SB), NOSPLIT, $0-12
	MOVQ         w+0(FP), DI
	LEAQ         sure+8(FP), AX
	VPBROADCASTD (AX), Y13
	VPXOR        Y14, Y14, Y14
	XORL         R8, R8

eight:
	// Only the usual form of an exponent is read: e or E, a sign and two digits.
	VMOVDQU    AT(window_tails), Y0
	VPOR       lowerCase<>(SB), Y0, Y0
	VPXOR      exponent<>(SB), Y0, Y0
	VPSUBUSB   exponentDigits<>(SB), Y0, Y1
	VPCMPEQD   exponentMinus<>(SB), Y1, Y2
	VPCMPEQD   Y14, Y1, Y1
	VPMADDUBSW exponentPlaces<>(SB), Y0, Y0
	VPSRLD     $16, Y0, Y0
	VPSUBD     Y1, Y2, Y3
	VPSIGND    Y3, Y0, Y0                   // the exponent, or 0
	VPOR       Y1, Y2, Y1
	VPSLLD     $2, Y1, Y1                   // minus its length
	VPADDD     AT((window_ends+4)), Y1, Y2
	VPADDD     AT(window_afterMark), Y1, Y1
	VMOVDQU    Y2, AT(window_stops)

	VMOVDQU  AT(window_borders), Y3
	VPAND    secondByte<>(SB), Y3, Y4
	VPCMPEQD secondMinus<>(SB), Y4, Y4 // is negative
	VPSUBD   AT(window_ends), Y2, Y2
	VPSUBD   one<>(SB), Y2, Y2
	VPADDD   Y4, Y2, Y2
	VPCMPGTD Y1, Y2, Y5                // has a mark
	VPADDD   Y5, Y2, Y2                // the number of digits
	VPAND    Y5, Y1, Y6
	VPSUBD   Y6, Y0, Y0
	VMOVDQU  Y0, AT(window_powers)

	VPMINSD  mostDigits<>(SB), Y2, Y6
	VPMAXSD  one<>(SB), Y6, Y6
	VMOVDQU  Y6, AT(window_digits)
	VPCMPEQD Y6, Y2, Y6
	VPCMPEQD Y14, Y6, Y6              // has no digit, or too many
	VPSLLD   $31, Y4, Y7
	VPOR     Y7, Y6, Y6
	VMOVDQU  Y6, AT(window_signs)

	// A mark is in doubt before the last three of four to six digits that do not start with 0.
	VMOVDQU   three<>(SB), Y7
	VPCMPEQD  AT(window_afterMark), Y7, Y6
	VMOVDQU   Y1, AT(window_afterMark)
	VPCMPGTD  Y7, Y2, Y7
	VPAND     Y7, Y6, Y6
	VMOVDQU   seven<>(SB), Y7
	VPCMPGTD  Y2, Y7, Y7
	VPAND     Y7, Y6, Y6
	VPSRLD    $8, Y3, Y7
	VPBLENDVB Y4, Y7, Y3, Y3
	VPAND     secondByte<>(SB), Y3, Y3
	VPCMPEQD  secondZero<>(SB), Y3, Y3
	VPANDN    Y6, Y3, Y6
	VPAND     Y13, Y5, Y5
	VPAND     Y13, Y6, Y6
	VPADDD    Y6, Y5, Y5

	VMOVDQU  AT((window_borders+4)), Y0
	VPCMPEQB newlines<>(SB), Y0, Y0
	VPSLLD   $8, Y0, Y0
	VPAND    endsLine<>(SB), Y0, Y0
	VPOR     Y0, Y5, Y5
	VMOVDQU  Y5, AT(window_shown)
	REPEAT(eight, 8)

LANES(zeros<>, 0x30303030)
LANES(nines<>, 0x09090909)
LANES(intoPairs<>, 0x010a010a)
LANES(intoFours<>, 0x00010064)
LANES(intoEights<>, 0x00012710)

// JOIN aligns a field's digits to the right of a vector, closing the gap of the
// mark, and joins them into fours. A byte of stray is not zero where they are no digit.
#define JOIN(slot, fours, stray) \
	MOVL       AT((window_stops+4*slot)), AX;       \
	MOVL       AT((window_afterMark+4*slot)), BX;   \
	MOVL       AT((window_digits+4*slot)), CX;      \
	VMOVDQU    (DX)(BX*1), stray;                   \
	VMOVDQU    -33(SI)(AX*1), fours;                \
	VPBLENDVB  stray, -32(SI)(AX*1), fours, fours;  \
	VPSUBB     Y9, fours, fours;                    \
	VPAND      (DX)(CX*1), fours, fours;            \
	VPSUBUSB   Y10, fours, stray;                   \
	VPMADDUBSW Y11, fours, fours;                   \
	VPMADDWD   Y12, fours, fours

#define EIGHTS(k) AT((window_eights+4*k*const_windowRoom))

TEXT ·joinDigits(SB), NOSPLIT, $0-16
	MOVQ    w+0(FP), DI
	MOVQ    text+8(FP), SI
	LEAQ    last<>(SB), DX
	VPXOR   X8, X8, X8
	VMOVDQU zeros<>(SB), Y9
	VMOVDQU nines<>(SB), Y10
	VMOVDQU intoPairs<>(SB), Y11
	VMOVDQU intoFours<>(SB), Y12
	VMOVDQU intoEights<>(SB), Y13
	XORL    R8, R8

four:
	JOIN(0, Y0, Y4)
	JOIN(1, Y1, Y5)
	JOIN(2, Y2, Y6)
	JOIN(3, Y3, Y7)
	VPACKUSDW    Y1, Y0, Y0
	VPACKUSDW    Y3, Y2, Y1
	VPMADDWD     Y13, Y0, Y0
	VPMADDWD     Y13, Y1, Y1
	VSHUFPS      $0x88, Y1, Y0, Y2
	VSHUFPS      $0xdd, Y1, Y0, Y3
	VMOVDQU      X3, EIGHTS(0)
	VEXTRACTI128 $1, Y2, EIGHTS(1)
	VEXTRACTI128 $1, Y3, EIGHTS(2)

	// Packing with saturation keeps what is not zero so.
	VPACKSSWB    Y5, Y4, Y4
	VPACKSSWB    Y7, Y6, Y6
	VPACKSSWB    Y6, Y4, Y4
	VEXTRACTI128 $1, Y4, X5
	VPOR         X5, X4, X4
	VPCMPEQD     X8, X4, X4
	VPCMPEQD     X8, X4, X4
	VPOR         AT(window_signs), X4, X4
	VMOVDQU      X4, AT(window_signs)
	REPEAT(four, 4)

QUADS(hundredMillion<>, 0x4197d78400000000)
QUADS(slack<>, 0x39f0000000000000) // 2^-96

// SCALES loads the scales of two fields.
#define SCALES(slot, x, y) \
	MOVLQSX     AT((window_powers+4*slot)), AX;   \
	MOVLQSX     AT((window_powers+4*slot+8)), BX; \
	ADDQ        AX, AX;                           \
	ADDQ        BX, BX;                           \
	VMOVUPD     (DX)(AX*8), x;                    \
	VINSERTF128 $1, (DX)(BX*8), y, y

// Each number is found as a sum of two float64s, to within 2^-101 of itself. If
// that sum rounds alike with the slack added and taken away, so does the number.
TEXT ·roundNumbers(SB), NOSPLIT, $0-16
	MOVQ    w+0(FP), DI
	MOVQ    one+8(FP), DX
	VMOVUPD hundredMillion<>(SB), Y9
	VMOVUPD slack<>(SB), Y10
	XORL    R8, R8

four:
	// The digits are exactly Y0 + Y1.
	VCVTDQ2PD   EIGHTS(0), Y0
	VCVTDQ2PD   EIGHTS(1), Y1
	VCVTDQ2PD   EIGHTS(2), Y2
	VFMADD231PD Y9, Y0, Y1
	VMOVAPD     Y2, Y0
	VFMADD231PD Y9, Y1, Y0
	VFMSUB213PD Y0, Y9, Y1
	VADDPD      Y2, Y1, Y1

	// The scale is Y4 + Y5, and the product Y2 + Y3.
	SCALES(0, X2, Y2)
	SCALES(1, X3, Y3)
	VUNPCKLPD   Y3, Y2, Y4
	VUNPCKHPD   Y3, Y2, Y5
	VMULPD      Y4, Y0, Y2
	VMOVAPD     Y2, Y3
	VFMSUB231PD Y4, Y0, Y3
	VFMADD231PD Y5, Y0, Y3
	VFMADD231PD Y4, Y1, Y3

	VMOVAPD      Y3, Y4
	VFMADD231PD  Y10, Y2, Y3
	VFNMADD231PD Y10, Y2, Y4
	VADDPD       Y2, Y3, Y3
	VADDPD       Y2, Y4, Y4
	VCMPPD       $4, Y3, Y4, Y4              // all ones, a NaN, where they differ
	VPMOVZXDQ    AT(window_signs), Y5
	VPSLLQ       $32, Y5, Y5
	VORPD        Y5, Y3, Y3
	VORPD        Y4, Y3, Y3
	VMOVUPD      Y3, window_values(DI)(R8*8)
	REPEAT(four, 4)
