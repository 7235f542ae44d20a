//go:build !purego

#include "textflag.h"

// Go's assembler lacks the signed widening instructions, so they are given as words.
#define WIDEN_V4 \
	WORD $0x0f08a485 /* SXTL  V5.8H, V4.8B  */ \
	WORD $0x4f08a486 /* SXTL2 V6.8H, V4.16B */

// func dotsNEON(out *int32, query *int16, width int, records *byte, stride int, nodes *uint32, count int)
TEXT ·dotsNEON(SB), NOSPLIT, $0-56
	MOVD out+0(FP), R0
	MOVD query+8(FP), R1
	MOVD width+16(FP), R2
	MOVD records+24(FP), R3
	MOVD stride+32(FP), R4
	MOVD nodes+40(FP), R5
	MOVD count+48(FP), R6

	// The records lie anywhere, so the first and last line of each are asked for at once.
	MOVD R5, R7
	MOVD R6, R8

ends:
	MOVWU.P 4(R7), R9
	MADD    R4, R3, R9, R9
	PRFM    (R9), PLDL1KEEP
	ADD     R4, R9
	SUB     $1, R9
	PRFM    (R9), PLDL1KEEP
	SUBS    $1, R8
	BNE     ends

record:
	MOVWU.P 4(R5), R9
	MADD    R4, R3, R9, R9
	MOVD    R1, R7
	MOVD    R2, R8
	VEOR    V0.B16, V0.B16, V0.B16
	VEOR    V1.B16, V1.B16, V1.B16
	VEOR    V2.B16, V2.B16, V2.B16
	VEOR    V3.B16, V3.B16, V3.B16

lane:
	VLD1.P 16(R9), [V4.B16]
	VLD1.P 32(R7), [V16.H8, V17.H8]
	WIDEN_V4
	WORD   $0x0e7080a0 // SMLAL  V0.4S, V5.4H, V16.4H
	WORD   $0x4e7080a1 // SMLAL2 V1.4S, V5.8H, V16.8H
	WORD   $0x0e7180c2 // SMLAL  V2.4S, V6.4H, V17.4H
	WORD   $0x4e7180c3 // SMLAL2 V3.4S, V6.8H, V17.8H
	SUBS   $16, R8
	BNE    lane

	VADD   V1.S4, V0.S4, V0.S4
	VADD   V3.S4, V2.S4, V2.S4
	VADD   V2.S4, V0.S4, V0.S4
	VADDV  V0.S4, V0
	VMOV   V0.S[0], R9
	MOVW.P R9, 4(R0)
	SUBS   $1, R6
	BNE    record
	RET

// func widenNEON(query *int16, codes *int8, width int)
TEXT ·widenNEON(SB), NOSPLIT, $0-24
	MOVD query+0(FP), R0
	MOVD codes+8(FP), R1
	MOVD width+16(FP), R2

lane:
	VLD1.P 16(R1), [V4.B16]
	WIDEN_V4
	VST1.P [V5.H8, V6.H8], 32(R0)
	SUBS   $16, R2
	BNE    lane
	RET

// func Prefetch(p *uint32)
TEXT ·Prefetch(SB), NOSPLIT, $0-8
	MOVD p+0(FP), R0
	PRFM (R0), PLDL1KEEP
	PRFM 64(R0), PLDL1KEEP
	RET
