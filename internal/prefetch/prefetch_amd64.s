//go:build !purego

#include "textflag.h"

// func run(start unsafe.Pointer, bytes int)
TEXT ·run(SB), NOSPLIT, $0-16
	MOVQ start+0(FP), SI
	MOVQ bytes+8(FP), DI
	ADDQ SI, DI
	ANDQ $~63, SI

loop:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	CMPQ       SI, DI
	JCS        loop
	RET

// func each(base *byte, offsets *uint32, count int)
TEXT ·each(SB), NOSPLIT, $0-24
	MOVQ base+0(FP), SI
	MOVQ offsets+8(FP), DI
	MOVQ count+16(FP), CX

loop:
	MOVL       (DI), AX
	PREFETCHT0 (SI)(AX*1)
	ADDQ       $4, DI
	DECQ       CX
	JNZ        loop
	RET
