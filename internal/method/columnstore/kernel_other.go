//go:build !amd64 || purego

package columnstore

func unpack(codes []uint32, data []byte, width int, least uint32) {
	unpackPortable(codes, data, width, least)
}

func within(rows *mask, codes *buffer, first, last uint32) { withinPortable(rows, codes, first, last) }
