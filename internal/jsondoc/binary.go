package jsondoc

import "bytes"

// This file reads SQLite's JSONB. An element is a header and a payload. The low four
// bits of the header's first byte are the type. The high four are the payload's size up
// to 11, or else say that it follows in 1, 2, 4 or 8 bytes. So [1,"ab"] is
//
//	5b  13 '1'  27 'a' 'b'
const (
	binaryNull = iota
	binaryTrue
	binaryFalse
	binaryInt
	binaryInt5
	binaryFloat
	binaryFloat5
	binaryText
	binaryTextEscaped
	binaryText5
	binaryTextRaw
	binaryArray
	binaryObject
)

// cutElement splits off the first element.
func cutElement(data []byte) (kind byte, payload, rest []byte, ok bool) {
	const shortSizes = 12
	if len(data) == 0 {
		return 0, nil, nil, false
	}
	kind, size, data := data[0]&15, uint64(data[0]>>4), data[1:]
	if size >= shortSizes {
		width := 1 << (size - shortSizes)
		if len(data) < width {
			return 0, nil, nil, false
		}
		size = 0
		for _, b := range data[:width] {
			size = size<<8 | uint64(b)
		}
		data = data[width:]
	}
	if kind > binaryObject || size > uint64(len(data)) || kind <= binaryFalse && size > 0 {
		return 0, nil, nil, false
	}
	return kind, data[:size], data[size:], true
}

// looksBinary is SQLite's test, which goes by the first header alone.
func looksBinary(blob []byte) bool {
	_, _, rest, ok := cutElement(blob)
	return ok && len(rest) == 0
}

// mayAlsoBeText finds the short blobs that SQLite reads as text if they are not JSONB.
func mayAlsoBeText(blob []byte) bool { return blob[0] == '{' || blob[0] == '[' || isDigit(blob[0]) }

// binary adds the first element, and returns what follows it.
func (p *Parser) binary(data []byte) (rest []byte, err error) {
	kind, payload, rest, ok := cutElement(data)
	switch {
	case !ok:
		err = ErrMalformed
	case kind <= binaryFalse:
		err = p.add([]Kind{Null, True, False}[kind], nil)
	case kind <= binaryFloat5:
		err = p.binaryNumber(kind, payload)
	case kind <= binaryTextRaw:
		payload, err = p.binaryString(kind, payload)
		if err == nil {
			err = p.add(String, payload)
		}
	case kind == binaryArray:
		err = p.container(Array, func() error { return eachElement(payload, p.binary) })
	default:
		err = p.container(Object, func() error { return eachElement(payload, p.binaryMember) })
	}
	return rest, err
}

func eachElement(data []byte, read func([]byte) ([]byte, error)) (err error) {
	for len(data) > 0 && err == nil {
		data, err = read(data)
	}
	return err
}

func (p *Parser) binaryNumber(kind byte, text []byte) error {
	p.text, p.at = text, 0
	if err := p.number(); err != nil || p.at < len(text) {
		return ErrMalformed
	}
	isReal, isHexadecimal := p.nodes[len(p.nodes)-1].Kind == Real, bytes.ContainsAny(text, "xX")
	if isReal != (kind >= binaryFloat) || isHexadecimal != (kind == binaryInt5) || bytes.ContainsAny(text, "iI") || text[0] == '+' {
		return ErrMalformed
	}
	p.lax = p.lax || kind == binaryFloat && hasBarePoint(text)
	return nil
}

// hasBarePoint finds JSON5's 1. and .5.
func hasBarePoint(number []byte) bool {
	before, after, found := bytes.Cut(bytes.TrimPrefix(number, []byte("-")), []byte("."))
	return found && (len(before) == 0 || len(after) == 0 || !isDigit(after[0]))
}

func (p *Parser) binaryString(kind byte, text []byte) ([]byte, error) {
	p.lax = p.lax || kind != binaryTextRaw && bytes.ContainsFunc(text, needsEscape)
	if kind == binaryTextEscaped || kind == binaryText5 {
		return p.unescape(text)
	}
	// Only raw text may have what JSON escapes.
	p.Unusual = p.Unusual || !isPlainText(text) || kind == binaryText && bytes.ContainsFunc(text, needsEscape)
	return text, nil
}

func needsEscape(r rune) bool { return r < ' ' || r == '"' || r == '\\' }

func (p *Parser) binaryMember(data []byte) (rest []byte, err error) {
	kind, key, rest, ok := cutElement(data)
	if !ok || kind < binaryText || kind > binaryTextRaw {
		return nil, ErrMalformed
	}
	key, err = p.binaryString(kind, key)
	if err != nil {
		return nil, err
	}
	place := len(p.nodes)
	rest, err = p.binary(rest)
	if err == nil {
		p.nodes[place].Key = key
	}
	return rest, err
}
