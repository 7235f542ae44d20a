//go:build !purego

#include "textflag.h"

// func unpackAVX2(codes *uint32, groups int, data *byte, width int, l *layout, ones, least uint32)
TEXT ·unpackAVX2(SB), NOSPLIT, $0-48
	MOVQ         codes+0(FP), DI
	MOVQ         groups+8(FP), CX
	MOVQ         data+16(FP), SI
	MOVQ         width+24(FP), DX
	MOVQ         l+32(FP), AX
	VMOVDQU      (AX), Y1
	VMOVDQU      32(AX), Y2
	MOVL         ones+40(FP), AX
	VMOVD        AX, X3
	VPBROADCASTD X3, Y3
	MOVL         least+44(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	MOVQ         DX, BX
	SHRQ         $1, BX // where the fifth code starts

group:
	VMOVDQU     (SI), X0
	VINSERTI128 $1, (SI)(BX*1), Y0, Y0
	VPSHUFB     Y1, Y0, Y0
	VPSRLVD     Y2, Y0, Y0
	VPAND       Y3, Y0, Y0
	VPADDD      Y4, Y0, Y0
	VMOVDQU     Y0, (DI)
	ADDQ        DX, SI // Eight codes take width bytes.
	ADDQ        $32, DI
	DECQ        CX
	JNZ         group
	VZEROUPPER
	RET

// PASSES sets each lane of out in which code - first <= span, without sign.
#define PASSES(offset, out) \
	VMOVDQU  offset(SI), out \
	VPSUBD   Y5, out, out    \
	VPMINUD  Y6, out, Y4     \
	VPCMPEQD Y4, out, out

// func withinAVX2(rows *mask, words int, codes *buffer, first, span uint32)
TEXT ·withinAVX2(SB), NOSPLIT, $0-32
	MOVQ         rows+0(FP), DI
	MOVQ         words+8(FP), CX
	MOVQ         codes+16(FP), SI
	MOVL         first+24(FP), AX
	VMOVD        AX, X5
	VPBROADCASTD X5, Y5
	MOVL         span+28(FP), AX
	VMOVD        AX, X6
	VPBROADCASTD X6, Y6
	MOVQ         $0x0703060205010400, AX // undoes the interleaving of the packs
	VMOVQ        AX, X7
	VPMOVZXBD    X7, Y7
	SHLQ         $1, CX

half:
	PASSES(0, Y0)
	PASSES(32, Y1)
	PASSES(64, Y2)
	PASSES(96, Y3)
	VPACKSSDW Y1, Y0, Y0
	VPACKSSDW Y3, Y2, Y2
	VPACKSSWB Y2, Y0, Y0
	VPERMD    Y0, Y7, Y0
	VPMOVMSKB Y0, AX
	ORL       AX, (DI)
	ADDQ      $128, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       half
	VZEROUPPER
	RET
