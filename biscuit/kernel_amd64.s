//go:build !purego

#include "textflag.h"

// func findAVX2(text *byte, starts int, probes *probe, count int) int
//
// Tests 32 starts at once: Y0 keeps a set byte for each start that has passed
// every probe so far.
TEXT ·findAVX2(SB), NOSPLIT, $0-40
	MOVQ text+0(FP), SI
	MOVQ starts+8(FP), DX
	XORQ AX, AX

window:
	MOVQ     probes+16(FP), DI
	MOVQ     count+24(FP), CX
	LEAQ     (SI)(AX*1), R8
	VPCMPEQB Y0, Y0, Y0

probe:
	MOVL         0(DI), BX
	VPBROADCASTD 4(DI), Y1
	VPBROADCASTD 8(DI), Y2
	VPOR         (R8)(BX*1), Y1, Y1
	VPCMPEQB     Y1, Y2, Y1
	VPAND        Y1, Y0, Y0
	ADDQ         $12, DI
	DECQ         CX
	JZ           probed

	// A long part gives up early, looking once in eight probes.
	TESTQ  $7, CX
	JNZ    probe
	VPTEST Y0, Y0
	JNZ    probe

probed:
	VPMOVMSKB Y0, BX
	TESTL     BX, BX
	JNZ       found
	ADDQ      $32, AX
	CMPQ      AX, DX
	JLT       window

none:
	VZEROUPPER
	MOVQ $-1, ret+32(FP)
	RET

found:
	BSFL BX, BX
	ADDQ BX, AX
	CMPQ AX, DX
	JGE  none
	VZEROUPPER
	MOVQ AX, ret+32(FP)
	RET

// func andAVX2(dst, src *uint64, words int)
TEXT ·andAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ words+16(FP), CX

loop:
	VMOVDQU (DI), Y0
	VMOVDQU 32(DI), Y1
	VPAND   (SI), Y0, Y0
	VPAND   32(SI), Y1, Y1
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	ADDQ    $64, DI
	ADDQ    $64, SI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

// func andAllAVX2(dst, a, b, c, d *uint64, words int)
TEXT ·andAllAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ a+8(FP), R8
	MOVQ b+16(FP), R9
	MOVQ c+24(FP), R10
	MOVQ d+32(FP), R11
	MOVQ words+40(FP), CX
	XORL AX, AX

loop:
	PREFETCHT0 512(R8)(AX*8)
	PREFETCHT0 512(R9)(AX*8)
	PREFETCHT0 512(R10)(AX*8)
	PREFETCHT0 512(R11)(AX*8)
	VMOVDQU    (DI)(AX*8), Y0
	VMOVDQU    32(DI)(AX*8), Y1
	VPAND      (R8)(AX*8), Y0, Y0
	VPAND      32(R8)(AX*8), Y1, Y1
	VPAND      (R9)(AX*8), Y0, Y0
	VPAND      32(R9)(AX*8), Y1, Y1
	VPAND      (R10)(AX*8), Y0, Y0
	VPAND      32(R10)(AX*8), Y1, Y1
	VPAND      (R11)(AX*8), Y0, Y0
	VPAND      32(R11)(AX*8), Y1, Y1
	VMOVDQU    Y0, (DI)(AX*8)
	VMOVDQU    Y1, 32(DI)(AX*8)
	ADDQ       $8, AX
	CMPQ       AX, CX
	JLT        loop
	VZEROUPPER
	RET

// MEMBER writes the place of the lowest bit of BX, if any, and clears that bit.
#define MEMBER(offset) \
	TZCNTQ BX, AX; \
	ADDL   R9, AX; \
	MOVW   AX, offset(DI); \
	BLSRQ  BX, BX

// func membersAVX2(out *uint16, words *uint64, count int, base uint16) int
//
// Passes over four empty words at once. Otherwise it writes members four at a
// time, whether or not there are that many, which spares most mispredictions.
TEXT ·membersAVX2(SB), NOSPLIT, $0-40
	MOVQ    out+0(FP), DI
	MOVQ    words+8(FP), SI
	MOVQ    count+16(FP), CX
	MOVWLZX base+24(FP), R9
	LEAQ    (SI)(CX*8), R10

group:
	VMOVDQU (SI), Y0
	VPTEST  Y0, Y0
	JNZ     some
	ADDQ    $32, SI
	ADDL    $256, R9
	JMP     next

some:
	MOVL $4, CX

word:
	MOVQ    (SI), BX
	POPCNTQ BX, DX
	LEAQ    (DI)(DX*2), DX

four:
	MEMBER(0)
	MEMBER(2)
	MEMBER(4)
	MEMBER(6)
	LEAQ 8(DI), DI
	JNZ  four
	MOVQ DX, DI
	ADDQ $8, SI
	ADDL $64, R9
	DECL CX
	JNZ  word

next:
	CMPQ SI, R10
	JCS  group
	VZEROUPPER
	SUBQ out+0(FP), DI
	SHRQ $1, DI
	MOVQ DI, ret+32(FP)
	RET

// func keepBMI2(array *uint16, count int, bitmap *uint64) int
TEXT ·keepBMI2(SB), NOSPLIT, $0-32
	MOVQ array+0(FP), SI
	MOVQ count+8(FP), CX
	MOVQ bitmap+16(FP), R8
	XORL DX, DX
	XORL DI, DI

loop:
	MOVWLZX (SI)(DX*2), AX
	MOVW    AX, (SI)(DI*2)
	MOVL    AX, BX
	SHRL    $6, BX
	SHRXQ   AX, (R8)(BX*8), BX
	ANDL    $1, BX
	ADDQ    BX, DI
	INCQ    DX
	CMPQ    DX, CX
	JLT     loop
	MOVQ    DI, ret+24(FP)
	RET

// func commonAVX2(array *uint16, count int, others *uint16, last uint16) int
//
// Skips others 32 at a time, and compares a member with all 32 at which it stops.
// It always stops, since others is padded with its last member.
TEXT ·commonAVX2(SB), NOSPLIT, $0-40
	MOVQ    array+0(FP), SI
	MOVQ    count+8(FP), CX
	MOVQ    others+16(FP), R8
	MOVWLZX last+24(FP), R9
	XORL    DX, DX
	XORL    DI, DI

member:
	MOVWLZX (SI)(DX*2), AX
	CMPL    AX, R9
	JHI     done
	CMPW    AX, 62(R8)
	JLS     compare

skip:
	ADDQ $64, R8
	CMPW AX, 62(R8)
	JHI  skip

compare:
	VMOVD        AX, X0
	VPBROADCASTW X0, Y0
	VPCMPEQW     (R8), Y0, Y1
	VPCMPEQW     32(R8), Y0, Y0
	VPOR         Y0, Y1, Y0
	VPMOVMSKB    Y0, BX
	MOVW         AX, (SI)(DI*2)
	NEGL         BX             // carries unless it is zero
	ADCQ         $0, DI
	INCQ         DX
	CMPQ         DX, CX
	JLT          member

done:
	VZEROUPPER
	MOVQ DI, ret+32(FP)
	RET

// func unpackAVX2(out *uint16, lows, highs *byte, count int, high byte, steps *unpackStep)
//
// Writes eight values for each byte of highs, and keeps as many as it has ones.
// X0 holds the zeros so far, in each of its low bytes.
TEXT ·unpackAVX2(SB), NOSPLIT, $0-48
	MOVQ    out+0(FP), DI
	MOVQ    lows+8(FP), R8
	MOVQ    highs+16(FP), SI
	MOVQ    count+24(FP), CX
	MOVBLZX high+32(FP), AX
	MOVQ    steps+40(FP), R9
	ADDQ    SI, CX
	XORL    DX, DX

	VMOVD        AX, X0
	VPBROADCASTB X0, X0

loop:
	MOVBLZX    (SI), AX
	POPCNTL    AX, BX
	SHLL       $4, AX
	VPADDB     (R9)(AX*1), X0, X1
	VMOVQ      8(R9)(AX*1), X3
	VPADDB     X3, X0, X0
	VMOVQ      (R8)(DX*1), X2
	VPUNPCKLBW X1, X2, X2
	VMOVDQU    X2, (DI)(DX*2)
	ADDQ       BX, DX
	INCQ       SI
	CMPQ       SI, CX
	JCS        loop
	RET
