//go:build !purego

#include "textflag.h"

DATA nibble<>+0(SB)/4, $0x0f0f0f0f
GLOBL nibble<>(SB), RODATA|NOPTR, $4

// func findAVX2(text *byte, from, to int, places *place, count int) int
//
// Tests 32 starts at once: Y0 keeps, for each, the buckets that have allowed
// every byte so far.
TEXT ·findAVX2(SB), NOSPLIT, $0-48
	MOVQ         text+0(FP), SI
	MOVQ         from+8(FP), AX
	MOVQ         to+16(FP), DX
	VPBROADCASTD nibble<>(SB), Y5
	VPXOR        Y6, Y6, Y6

window:
	MOVQ     places+24(FP), DI
	MOVQ     count+32(FP), CX
	LEAQ     (SI)(AX*1), R8
	VPCMPEQB Y0, Y0, Y0

place:
	VMOVDQU        (R8), Y1
	VBROADCASTI128 (DI), Y3
	VBROADCASTI128 16(DI), Y4
	VPSRLW         $4, Y1, Y2
	VPAND          Y5, Y1, Y1
	VPAND          Y5, Y2, Y2
	VPSHUFB        Y1, Y3, Y1
	VPSHUFB        Y2, Y4, Y2
	VPAND          Y1, Y2, Y1
	VPAND          Y1, Y0, Y0
	INCQ           R8
	ADDQ           $32, DI
	DECQ           CX
	JNZ            place

	VPCMPEQB  Y6, Y0, Y0
	VPMOVMSKB Y0, BX
	XORL      $-1, BX
	JNZ       found
	ADDQ      $32, AX
	CMPQ      AX, DX
	JLT       window

none:
	VZEROUPPER
	MOVQ $-1, ret+40(FP)
	RET

found:
	BSFL BX, BX
	ADDQ BX, AX
	CMPQ AX, DX
	JGE  none
	VZEROUPPER
	MOVQ AX, ret+40(FP)
	RET
