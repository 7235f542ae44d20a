//go:build !purego

#include "textflag.h"

// func orAVX2(dst, src *uint64, words int)
TEXT ·orAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ words+16(FP), CX

loop:
	VMOVDQU (DI), Y0
	VMOVDQU 32(DI), Y1
	VPOR    (SI), Y0, Y0
	VPOR    32(SI), Y1, Y1
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	ADDQ    $64, DI
	ADDQ    $64, SI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

#define HALF_ADD(offset) \
	VMOVDQU offset(DI), Y0; \
	VMOVDQU offset(SI), Y1; \
	VPXOR   Y0, Y1, Y2; \
	VPAND   Y0, Y1, Y3; \
	VMOVDQU Y2, offset(DI); \
	VMOVDQU Y3, offset(SI)

// func halfAddAVX2(sum, carry *uint64, words int)
TEXT ·halfAddAVX2(SB), NOSPLIT, $0-24
	MOVQ sum+0(FP), DI
	MOVQ carry+8(FP), SI
	MOVQ words+16(FP), CX

loop:
	HALF_ADD(0)
	HALF_ADD(32)
	ADDQ $64, DI
	ADDQ $64, SI
	SUBQ $8, CX
	JNZ  loop
	VZEROUPPER
	RET

// The number of bits in each of 0 to 15, and then a mask for four bits.
DATA counts<>+0(SB)/8, $0x0302020102010100
DATA counts<>+8(SB)/8, $0x0403030203020201
DATA counts<>+16(SB)/4, $0x0f0f0f0f
GLOBL counts<>(SB), RODATA|NOPTR, $20

// COUNT adds to the four sums in Y0 the bits of 32 bytes.
#define COUNT(offset) \
	VMOVDQU offset(SI), Y1; \
	VPSRLW  $4, Y1, Y2; \
	VPAND   Y5, Y1, Y1; \
	VPAND   Y5, Y2, Y2; \
	VPSHUFB Y1, Y4, Y1; \
	VPSHUFB Y2, Y4, Y2; \
	VPADDB  Y1, Y2, Y1; \
	VPSADBW Y6, Y1, Y1; \
	VPADDQ  Y1, Y0, Y0

// func countAVX2(src *uint64, words int) int
TEXT ·countAVX2(SB), NOSPLIT, $0-24
	MOVQ           src+0(FP), SI
	MOVQ           words+8(FP), CX
	VBROADCASTI128 counts<>+0(SB), Y4
	VPBROADCASTD   counts<>+16(SB), Y5
	VPXOR          Y6, Y6, Y6
	VPXOR          Y0, Y0, Y0

loop:
	COUNT(0)
	COUNT(32)
	ADDQ $64, SI
	SUBQ $8, CX
	JNZ  loop

	VEXTRACTI128 $1, Y0, X1
	VPADDQ       X1, X0, X0
	VMOVQ        X0, AX
	VPEXTRQ      $1, X0, BX
	ADDQ         BX, AX
	VZEROUPPER
	MOVQ         AX, ret+16(FP)
	RET
