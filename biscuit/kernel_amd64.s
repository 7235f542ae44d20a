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
