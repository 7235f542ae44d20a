//go:build !purego

#include "textflag.h"

// Both kernels keep: DI out, SI query, R8 width, R9 records, R10 stride, R11 nodes,
// R12 the nodes left, R13 the width in whole pairs of lanes, AX this record, DX the
// next, CX the place in them.

// The records lie anywhere, so the first and last line of each are asked for at once.
// The lines between are asked for while the record before is read.
#define PREFETCH_ENDS \
	XORQ CX, CX \
ends: \
	MOVL       (R11)(CX*4), AX \
	IMULQ      R10, AX \
	ADDQ       R9, AX \
	PREFETCHT0 (AX) \
	PREFETCHT0 -1(AX)(R10*1) \
	INCQ       CX \
	CMPQ       CX, R12 \
	JLT        ends \
	MOVQ       R8, R13 \
	ANDQ       $-32, R13 \
	MOVL       (R11), DX \
	IMULQ      R10, DX \
	ADDQ       R9, DX

#define NEXT_RECORD \
	MOVQ  DX, AX \
	CMPQ  R12, $1 \
	JEQ   last \
	ADDQ  $4, R11 \
	MOVL  (R11), DX \
	IMULQ R10, DX \
	ADDQ  R9, DX \
last: \
	XORQ  CX, CX

// STORE_SUM stores the sum of the eight numbers in Y0.
#define STORE_SUM \
	VEXTRACTI128 $1, Y0, X1 \
	VPADDD       X1, X0, X0 \
	VPSHUFD      $0x4e, X0, X1 \
	VPADDD       X1, X0, X0 \
	VPSHUFD      $0xb1, X0, X1 \
	VPADDD       X1, X0, X0 \
	VMOVD        X0, (DI) \
	ADDQ         $4, DI

// func dotsAVX2(out *int32, query *int16, width int, records *byte, stride int, nodes *uint32, count int)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-56
	MOVQ out+0(FP), DI
	MOVQ query+8(FP), SI
	MOVQ width+16(FP), R8
	MOVQ records+24(FP), R9
	MOVQ stride+32(FP), R10
	MOVQ nodes+40(FP), R11
	MOVQ count+48(FP), R12
	PREFETCH_ENDS

record:
	NEXT_RECORD
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	TESTQ R13, R13
	JEQ   tail

pair:
	PREFETCHT0 (DX)(CX*1)
	VPMOVSXBW  (AX)(CX*1), Y2
	VPMOVSXBW  16(AX)(CX*1), Y3
	VPMADDWD   (SI)(CX*2), Y2, Y2
	VPMADDWD   32(SI)(CX*2), Y3, Y3
	VPADDD     Y2, Y0, Y0
	VPADDD     Y3, Y1, Y1
	ADDQ       $32, CX
	CMPQ       CX, R13
	JLT        pair

tail:
	CMPQ      CX, R8
	JEQ       sum
	VPMOVSXBW (AX)(CX*1), Y2
	VPMADDWD  (SI)(CX*2), Y2, Y2
	VPADDD    Y2, Y0, Y0

sum:
	VPADDD Y1, Y0, Y0
	STORE_SUM
	DECQ   R12
	JNE    record
	VZEROUPPER
	RET

// func dotsVNNI(out *int32, query *int16, width int, records *byte, stride int, nodes *uint32, count int)
TEXT ·dotsVNNI(SB), NOSPLIT, $0-56
	MOVQ out+0(FP), DI
	MOVQ query+8(FP), SI
	MOVQ width+16(FP), R8
	MOVQ records+24(FP), R9
	MOVQ stride+32(FP), R10
	MOVQ nodes+40(FP), R11
	MOVQ count+48(FP), R12
	PREFETCH_ENDS

record:
	NEXT_RECORD
	VPXOR Y0, Y0, Y0 // This clears all of Z0.
	TESTQ R13, R13
	JEQ   tail

pair:
	PREFETCHT0 (DX)(CX*1)
	VPMOVSXBW  (AX)(CX*1), Z2
	VPDPWSSD   (SI)(CX*2), Z2, Z0
	ADDQ       $32, CX
	CMPQ       CX, R13
	JLT        pair

tail:
	VEXTRACTI64X4 $1, Z0, Y1
	VPADDD        Y1, Y0, Y0
	CMPQ          CX, R8
	JEQ           sum
	VPMOVSXBW     (AX)(CX*1), Y2
	VPDPWSSD      (SI)(CX*2), Y2, Y0

sum:
	STORE_SUM
	DECQ R12
	JNE  record
	VZEROUPPER
	RET

// func widenAVX2(query *int16, codes *int8, width int)
TEXT ·widenAVX2(SB), NOSPLIT, $0-24
	MOVQ query+0(FP), DI
	MOVQ codes+8(FP), SI
	MOVQ width+16(FP), R8
	XORQ CX, CX

lane:
	VPMOVSXBW (SI)(CX*1), Y0
	VMOVDQU   Y0, (DI)(CX*2)
	ADDQ      $16, CX
	CMPQ      CX, R8
	JLT       lane
	VZEROUPPER
	RET

// func Prefetch(p *uint32)
TEXT ·Prefetch(SB), NOSPLIT, $0-8
	MOVQ       p+0(FP), AX
	PREFETCHT0 (AX)
	PREFETCHT0 64(AX)
	RET
