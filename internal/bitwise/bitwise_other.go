//go:build !amd64 || purego

package bitwise

func orVectors(_, _ []uint64) (done int) { return 0 }

func halfAddVectors(_, _ []uint64) (done int) { return 0 }

func countVectors([]uint64) (count, done int) { return 0, 0 }
