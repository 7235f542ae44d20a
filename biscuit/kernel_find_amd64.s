//go:build !purego

#include "textflag.h"

// The sizes of a stretch and of a probe, and how far ahead of the stretch that is
// read the next one is asked for.
#define STRETCH 12
#define PROBE 12
#define AHEAD (16*STRETCH)

// LOAD puts a probe in registers. Its base is the text plus its offset.
#define LOAD(i, base, mask, want) \
	MOVL         (i*PROBE)(AX), base;   \
	ADDQ         BX, base;              \
	VPBROADCASTD (i*PROBE+4)(AX), mask; \
	VPBROADCASTD (i*PROBE+8)(AX), want

// TRY clears the bytes of Y0 for the starts from AX on at which a probe fails.
#define TRY(base, mask, want) \
	VPOR     (base)(AX*1), mask, Y1; \
	VPCMPEQB want, Y1, Y1;           \
	VPAND    Y1, Y0, Y0

// ASK prefetches what a stretch's windows read, up to three lines. It goes by the
// first probe, and takes the others to lie within eight bytes of that.
#define ASK(at) \
	MOVL       (at), AX;      \
	MOVL       4(at), DX;     \
	SUBL       AX, DX;        \
	SUBL       CX, DX;        \
	ORL        $31, DX;       \
	LEAL       8(AX)(DX*1), DX; \
	PREFETCHT0 (R8)(AX*1);    \
	ADDL       $64, AX;       \
	CMPL       AX, DX;        \
	CMOVLHI    DX, AX;        \
	PREFETCHT0 (R8)(AX*1);    \
	ADDL       $64, AX;       \
	CMPL       AX, DX;        \
	CMOVLHI    DX, AX;        \
	PREFETCHT0 (R8)(AX*1)

// func findEachAVX2(text *byte, all *stretch, count int, probes *probe, width int) int
//
// SI reads the stretches and DI writes those that are kept. Each is tried at 32
// starts at once, from AX up to the last start DX.
TEXT ·findEachAVX2(SB), NOSPLIT, $8-48
	MOVQ text+0(FP), BX
	MOVQ probes+24(FP), AX
	LOAD(0, R8, Y2, Y3)
	LOAD(1, R9, Y4, Y5)
	LOAD(2, R10, Y6, Y7)
	LOAD(3, R11, Y8, Y9)
	LOAD(4, R12, Y10, Y11)
	LOAD(5, R13, Y12, Y13)
	MOVQ all+8(FP), SI
	MOVQ SI, DI
	MOVQ count+16(FP), AX
	IMULQ $STRETCH, AX
	ADDQ SI, AX
	MOVQ AX, end-8(SP)
	MOVQ width+32(FP), CX
	MOVQ SI, BX

first:
	ASK(BX)
	ADDQ $STRETCH, BX
	LEAQ AHEAD(SI), AX
	CMPQ BX, AX
	JCC  stretch
	CMPQ BX, end-8(SP)
	JCS  first

stretch:
	LEAQ AHEAD(SI), BX
	CMPQ BX, end-8(SP)
	JCC  read
	ASK(BX)

read:
	MOVL (SI), AX
	MOVL 4(SI), DX
	SUBQ CX, DX
	CMPQ AX, DX
	JGT  next

window:
	VPOR      (R8)(AX*1), Y2, Y0
	VPCMPEQB  Y3, Y0, Y0
	TRY(R9, Y4, Y5)
	TRY(R10, Y6, Y7)
	TRY(R11, Y8, Y9)
	TRY(R12, Y10, Y11)
	TRY(R13, Y12, Y13)
	VPMOVMSKB Y0, BX
	TZCNTL    BX, BX // 32 if there is no match
	CMPL      BX, $32
	JNE       found
	ADDQ      $32, AX
	CMPQ      AX, DX
	JLE       window
	JMP       next

found:
	ADDQ    BX, AX
	MOVQ    4(SI), BX
	MOVQ    BX, 4(DI)
	LEAQ    (AX)(CX*1), BX
	MOVL    BX, (DI)
	LEAQ    STRETCH(DI), BX
	CMPQ    AX, DX
	CMOVQLE BX, DI

next:
	ADDQ $STRETCH, SI
	CMPQ SI, end-8(SP)
	JCS  stretch
	VZEROUPPER
	MOVQ DI, AX
	SUBQ all+8(FP), AX
	XORL DX, DX
	MOVL $STRETCH, CX
	DIVQ CX
	MOVQ AX, ret+40(FP)
	RET
