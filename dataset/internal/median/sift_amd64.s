//go:build !purego

#include "textflag.h"

#define NOT_LESS $5

TEXT ·siftAVX2(SB), NOSPLIT, $0-88
	MOVQ         values_base+0(FP), SI
	MOVQ         values_len+8(FP), CX
	MOVQ         near_base+24(FP), DI
	VBROADCASTSD lo+48(FP), Y4
	VBROADCASTSD hi+56(FP), Y5
	MOVQ         toFront+64(FP), R8
	XORL         BX, BX                // kept
	MOVQ         CX, R9                // below

four:
	VMOVUPD   (SI), Y0
	VCMPPD    NOT_LESS, Y4, Y0, Y1
	VCMPPD    NOT_LESS, Y0, Y5, Y2
	VMOVMSKPD Y1, AX
	VMOVMSKPD Y2, DX
	ANDL      AX, DX
	POPCNTL   AX, AX
	SUBQ      AX, R9
	POPCNTL   DX, AX
	SHLL      $5, DX
	VMOVDQU   (R8)(DX*1), Y1
	VPERMD    Y0, Y1, Y0
	VMOVUPD   Y0, (DI)(BX*8)
	ADDQ      AX, BX
	ADDQ      $32, SI
	SUBQ      $4, CX
	JGT       four

	VZEROUPPER
	MOVQ BX, kept+72(FP)
	MOVQ R9, below+80(FP)
	RET
