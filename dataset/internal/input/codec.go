package input

import (
	"bufio"
	"compress/bzip2"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// A codec is a method of compression.
type codec struct {
	name string
	open func(io.Reader) (io.ReadCloser, error)
}

// magicBytes are enough to recognize any codec.
const magicBytes = 10

// codecOf returns the codec of content that starts with head, or nil.
func codecOf(head []byte) *codec {
	has := func(at int, magic string) bool { return strings.HasPrefix(string(head[min(at, len(head)):]), magic) }
	switch {
	case has(0, "\x1f\x8b"):
		return &codec{"gzip", func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }}
	case has(0, "\x28\xb5\x2f\xfd"), has(1, "\x2a\x4d\x18") && head[0]>>4 == 5: // a frame, or one to skip
		return &codec{"zstd", openZstd}
	case has(0, "BZh") && has(4, "1AY&SY"):
		return &codec{"bzip2", func(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }}
	case has(0, "\xfd7zXZ\x00"):
		return &codec{"xz", openXZ}
	}
	return nil
}

func openZstd(r io.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func openXZ(r io.Reader) (io.ReadCloser, error) {
	decoder, err := xz.NewReader(bufio.NewReader(r)) // which reads byte by byte
	return io.NopCloser(decoder), err
}
