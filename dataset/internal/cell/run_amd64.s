//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The 32 bytes at tail+k are a mask of the last k.
DATA  tail<>+32(SB)/8, $-1
DATA  tail<>+40(SB)/8, $-1
DATA  tail<>+48(SB)/8, $-1
DATA  tail<>+56(SB)/8, $-1
GLOBL tail<>(SB), RODATA|NOPTR, $64

#define SPLAT(pattern, x, y) MOVL $pattern, AX; VMOVD AX, x; VPBROADCASTD x, y

// One field of up to 31 bytes takes one trip through the loop, with no branch on
// its sign or its length.
//
// SI  the field      DI  its value's place   R8  the count    R9  the field's length
// R10 1 if negative  R11 1 if it has a mark  R12 the power of ten
TEXT ·readRun(SB), NOSPLIT, $8-80
	MOVQ         text+0(FP), SI
	MOVQ         limit+16(FP), AX
	ADDQ         SI, AX
	MOVQ         AX, stop-8(SP)
	ADDQ         at+8(FP), SI
	MOVQ         values+24(FP), DI
	XORL         R8, R8
	LEAQ         delimiter+56(FP), AX
	VPBROADCASTB (AX), Y7
	SPLAT(0x0a0a0a0a, X8, Y8)   // newline, and ten
	SPLAT(0x30303030, X9, Y9)   // '0'
	SPLAT(0x010a010a, X10, Y10) // joins digits into pairs
	SPLAT(0x00010064, X11, Y11) // pairs into fours
	SPLAT(0x00012710, X12, Y12) // fours into eights

field:
	CMPQ      SI, stop-8(SP)
	JGE       done
	VMOVDQU   (SI), Y0
	VPCMPEQB  Y0, Y7, Y1
	VPCMPEQB  Y0, Y8, Y2
	VPOR      Y1, Y2, Y1
	VPMOVMSKB Y1, R9
	TZCNTL    R9, R9
	JCS       done

	// AX marks the bytes that are not digits, but for the sign and the decimal mark.
	VPSUBB    Y9, Y0, Y0
	VPMAXUB   Y0, Y8, Y1
	VPCMPEQB  Y0, Y1, Y1
	VPMOVMSKB Y1, AX
	XORL      R10, R10
	CMPB      (SI), $'-'
	SETEQ     R10
	XORL      R10, AX
	TZCNTL    AX, BX     // the end of the whole part
	XORL      R11, R11
	MOVBLZX   mark+57(FP), CX
	CMPB      CX, (SI)(BX*1)
	SETEQ     R11
	SHLXL     BX, R11, CX
	XORL      CX, AX
	TZCNTL    AX, CX     // the end of the digits
	XORL      R12, R12
	CMPL      CX, R9
	JNE       exponent

digits:
	MOVL CX, DX
	SUBL BX, DX
	SUBL R11, DX // digits in the fraction
	SUBQ DX, R12
	MOVL BX, AX
	SUBL R10, AX
	ADDL DX, AX  // digits in all
	JEQ  done

	// Align the digits to the right of a vector, closing the gap of the mark.
	LEAQ         tail<>(SB), R13
	VMOVDQU      (R13)(DX*1), Y2
	MOVQ         CX, DX
	SUBQ         R11, DX
	VMOVDQU      -32(SI)(DX*1), Y0
	VPBLENDVB    Y2, -32(SI)(CX*1), Y0, Y0
	VPSUBB       Y9, Y0, Y0
	VPAND        (R13)(AX*1), Y0, Y0
	VPMADDUBSW   Y10, Y0, Y0
	VPMADDWD     Y11, Y0, Y0
	VPACKUSDW    Y0, Y0, Y0
	VPMADDWD     Y12, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VMOVQ        X0, AX
	RORXQ        $32, AX, AX
	CMPQ         AX, $1844 // more would overflow
	JCC          done
	VMOVQ        X1, CX
	MOVL         CX, DX
	SHRQ         $32, CX
	IMULQ        $100000000, AX
	ADDQ         DX, AX
	IMULQ        $100000000, AX
	ADDQ         CX, AX

	// From here on this is nearest in plain.go.
	ADDQ    $const_maxPower, R12
	CMPQ    R12, $(2*const_maxPower)
	JHI     done
	SHLQ    $4, R12
	LEAQ    ·powers(SB), R13
	LZCNTQ  AX, CX
	SHLXQ   CX, AX, DX
	MULXQ   power_mantissa(R13)(R12*1), DX, DX
	MOVQ    power_exponent(R13)(R12*1), R12
	SUBQ    CX, R12
	MOVQ    DX, CX
	NOTQ    CX
	SHRQ    $63, CX
	SHLXQ   CX, DX, DX
	SUBQ    CX, R12
	MOVL    $1024, CX
	SUBL    DX, CX
	TESTL   $2044, CX
	JEQ     done
	ADDQ    $(64+63+1022), R12
	SHLQ    $52, R12
	SHRQ    $10, DX
	INCQ    DX
	SHRQ    $1, DX
	ADDQ    R12, DX
	TESTQ   AX, AX
	CMOVQEQ AX, DX
	RORXQ   $1, R10, AX
	ORQ     AX, DX
	MOVQ    DX, (DI)

	// A mark is in doubt before three digits, after one to three that do not start with 0.
	LEAL    4(BX), AX
	CMPL    AX, R9
	SETEQ   CX
	SUBL    R10, BX
	DECL    BX
	CMPL    BX, $3
	SETCS   AX
	ANDL    AX, CX
	CMPB    (SI)(R10*1), $'0'
	SETNE   AX
	ANDL    AX, CX
	MOVBLZX sure+58(FP), AX
	IMULL   R11, AX
	SHLXL   CX, AX, AX
	MOVQ    marks+40(FP), CX
	ORB     AX, (CX)(R8*1)

	ADDQ stride+32(FP), DI
	LEAQ 1(SI)(R9*1), SI
	INCQ R8
	CMPB -1(SI), $'\n'
	JEQ  done
	CMPQ R8, columns+48(FP)
	JLT  field

done:
	VZEROUPPER
	SUBQ text+0(FP), SI
	MOVQ R8, count+64(FP)
	MOVQ SI, next+72(FP)
	RET

// Only the usual form of an exponent is read: e or E, a sign and two digits.
exponent:
	LEAL    4(CX), DX
	CMPL    DX, R9
	JNE     done
	SHRXL   CX, AX, AX
	TESTL   $12, AX
	JNE     done
	MOVBLZX (SI)(CX*1), AX
	ORL     $0x20, AX
	CMPL    AX, $'e'
	JNE     done
	MOVBLZX 2(SI)(CX*1), AX
	MOVBLZX 3(SI)(CX*1), DX
	LEAL    (AX)(AX*4), AX
	LEAL    -(11*'0')(DX)(AX*2), R12
	MOVBLZX 1(SI)(CX*1), AX
	MOVQ    $',', DX // between '+' and '-'
	SUBQ    AX, DX
	IMULQ   DX, R12
	IMULQ   DX, DX
	CMPQ    DX, $1
	JEQ     digits
	JMP     done
