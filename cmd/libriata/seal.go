package main

import (
	"encoding/binary"
	"errors"
	"hash/crc32"

	"github.com/riata-solver/riata/internal/solver/sums"
	"github.com/riata-solver/riata/internal/version"
)

// seal encodes a message for another process, and adds a checksum of it and of this release. Its
// encoding alone would overlook damage and changed fields, and kernels trust the indices in it.
func seal[T sums.Pass | *sums.Census](value T) []byte {
	encoded := sums.Encode(value)
	return binary.LittleEndian.AppendUint32(encoded, checksum(encoded))
}

func unseal[T sums.Pass | *sums.Census](sealed []byte) (T, error) {
	end := len(sealed) - crc32.Size
	if end < 0 || binary.LittleEndian.Uint32(sealed[end:]) != checksum(sealed[:end]) {
		return nil, errors.New("the message is damaged, or comes from another version of Riata")
	}
	return sums.Parse[T](sealed[:end])
}

func checksum(encoded []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE([]byte(version.Number)), crc32.IEEETable, encoded)
}
