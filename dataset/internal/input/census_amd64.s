//go:build !purego

#include "textflag.h"

// Y4 gathers the bits of all bytes, and Y5 the matches of "\r".
#define TALLY(offset) \
	VMOVDQU   offset(SI), Y0; \
	VPOR      Y0, Y4, Y4;     \
	VPCMPEQB  Y0, Y3, Y1;     \
	VPOR      Y1, Y5, Y5;     \
	VPCMPEQB  Y0, Y2, Y0;     \
	VPMOVMSKB Y0, AX;         \
	POPCNTL   AX, AX;         \
	ADDQ      AX, BX

TEXT ·censusAVX2(SB), NOSPLIT, $0-34
	MOVQ         s_base+0(FP), SI
	MOVQ         s_len+8(FP), CX
	MOVL         $'\n', AX
	VMOVD        AX, X2
	VPBROADCASTB X2, Y2
	MOVL         $'\r', AX
	VMOVD        AX, X3
	VPBROADCASTB X3, Y3
	VPXOR        Y4, Y4, Y4
	VPXOR        Y5, Y5, Y5
	XORL         BX, BX

step:
	TALLY(0)
	TALLY(32)
	ADDQ $64, SI
	SUBQ $64, CX
	JGT  step

	MOVQ      BX, newlines+24(FP)
	VPMOVMSKB Y4, AX
	TESTL     AX, AX
	SETNE     high+32(FP)
	VPTEST    Y5, Y5
	SETNE     returns+33(FP)
	VZEROUPPER
	RET
