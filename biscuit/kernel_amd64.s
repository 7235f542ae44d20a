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

// func prefetch(text []byte, offsets []uint32)
TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVQ  text_base+0(FP), SI
	MOVQ  offsets_base+24(FP), DI
	MOVQ  offsets_len+32(FP), CX
	TESTQ CX, CX
	JZ    done

loop:
	MOVL       (DI), AX
	PREFETCHT0 (SI)(AX*1)
	PREFETCHT0 48(SI)(AX*1)
	ADDQ       $4, DI
	DECQ       CX
	JNZ        loop

done:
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
