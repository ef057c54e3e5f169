//go:build !purego

#include "textflag.h"

// FOLD sets f, the first lane of v, to the sum of both lanes.
#define FOLD(v, f) \
	VDUP  v.D[1], V31.D2; \
	FADDD F31, f

#define ZERO4(a, b, c, d) \
	VEOR a.B16, a.B16, a.B16; \
	VEOR b.B16, b.B16, b.B16; \
	VEOR c.B16, c.B16, c.B16; \
	VEOR d.B16, d.B16, d.B16

// func dotNEON(x, y []float64) float64
TEXT ·dotNEON(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	MOVD y_base+24(FP), R1
	ZERO4(V16, V17, V18, V19)
	LSR  $3, R2, R3
	CBZ  R3, fold

eights:
	VLD1.P 64(R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLA  V0.D2, V4.D2, V16.D2
	VFMLA  V1.D2, V5.D2, V17.D2
	VFMLA  V2.D2, V6.D2, V18.D2
	VFMLA  V3.D2, V7.D2, V19.D2
	SUB    $1, R3
	CBNZ   R3, eights

fold:
	FOLD(V16, F16)
	FOLD(V17, F17)
	FOLD(V18, F18)
	FOLD(V19, F19)
	FADDD F17, F16
	FADDD F19, F18
	FADDD F18, F16
	AND   $7, R2
	CBZ   R2, done

ones:
	FMOVD.P 8(R0), F0
	FMOVD.P 8(R1), F1
	FMADDD  F0, F16, F1, F16
	SUB     $1, R2
	CBNZ    R2, ones

done:
	FMOVD F16, ret+48(FP)
	RET

// func axpyNEON(a float64, x, y []float64)
TEXT ·axpyNEON(SB), NOSPLIT, $0-56
	FMOVD a+0(FP), F16
	MOVD  x_base+8(FP), R0
	MOVD  x_len+16(FP), R2
	MOVD  y_base+32(FP), R1
	VDUP  V16.D[0], V16.D2
	LSR   $3, R2, R3
	CBZ   R3, rest

eights:
	VLD1.P 64(R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1   (R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLA  V0.D2, V16.D2, V4.D2
	VFMLA  V1.D2, V16.D2, V5.D2
	VFMLA  V2.D2, V16.D2, V6.D2
	VFMLA  V3.D2, V16.D2, V7.D2
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R1)
	SUB    $1, R3
	CBNZ   R3, eights

rest:
	AND $7, R2
	CBZ R2, done

ones:
	FMOVD.P 8(R0), F0
	FMOVD   (R1), F1
	FMADDD  F0, F1, F16, F1
	FMOVD.P F1, 8(R1)
	SUB     $1, R2
	CBNZ    R2, ones

done:
	RET

#define ROW(a, s0, s1, s2, s3) \
	VFMLA V4.D2, a.D2, s0.D2; \
	VFMLA V5.D2, a.D2, s1.D2; \
	VFMLA V6.D2, a.D2, s2.D2; \
	VFMLA V7.D2, a.D2, s3.D2

// TILE loads V0 to V3 from a and V4 to V7 from b, and adds their products.
#define TILE(bytes, lanes) \
	VLD1.P bytes(R0), [V0.lanes]; \
	VLD1.P bytes(R1), [V1.lanes]; \
	VLD1.P bytes(R2), [V2.lanes]; \
	VLD1.P bytes(R3), [V3.lanes]; \
	VLD1.P bytes(R4), [V4.lanes]; \
	VLD1.P bytes(R5), [V5.lanes]; \
	VLD1.P bytes(R6), [V6.lanes]; \
	VLD1.P bytes(R7), [V7.lanes]; \
	ROW(V0, V16, V17, V18, V19); \
	ROW(V1, V20, V21, V22, V23); \
	ROW(V2, V24, V25, V26, V27); \
	ROW(V3, V28, V29, V30, V31)

// func crossTileNEON(a, b *[4]*float64, n int, sums *[4][4][2]float64)
TEXT ·crossTileNEON(SB), NOSPLIT, $0-32
	MOVD a+0(FP), R8
	LDP  (R8), (R0, R1)
	LDP  16(R8), (R2, R3)
	MOVD b+8(FP), R8
	LDP  (R8), (R4, R5)
	LDP  16(R8), (R6, R7)
	MOVD n+16(FP), R8
	ZERO4(V16, V17, V18, V19)
	ZERO4(V20, V21, V22, V23)
	ZERO4(V24, V25, V26, V27)
	ZERO4(V28, V29, V30, V31)
	LSR  $1, R8, R9
	CBZ  R9, odd

pairs:
	TILE(16, D2)
	SUB  $1, R9
	CBNZ R9, pairs

odd:
	// Loading one lane zeroes the other.
	TBZ $0, R8, done
	TILE(8, D1)

done:
	MOVD   sums+24(FP), R8
	VST1.P [V16.D2, V17.D2, V18.D2, V19.D2], 64(R8)
	VST1.P [V20.D2, V21.D2, V22.D2, V23.D2], 64(R8)
	VST1.P [V24.D2, V25.D2, V26.D2, V27.D2], 64(R8)
	VST1   [V28.D2, V29.D2, V30.D2, V31.D2], (R8)
	RET
