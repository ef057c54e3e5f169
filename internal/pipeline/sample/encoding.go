package sample

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
)

// An encoded Summary is summaryMagic, a summaryHeader, each fold's partHeader and
// packed moments, and the CRC-32 of all that, in little-endian order.
const summaryMagic = "riata summary 1\n"

type summaryHeader struct{ Features, Outputs, Parts uint32 }

type partHeader struct {
	Label      int64
	Count      family.Count
	Merges     float64
	UsesOffset bool
}

// Encode returns the summary as bytes.
func (s *Summary) Encode() []byte {
	out := bytes.NewBufferString(summaryMagic)
	put := func(value any) { _ = binary.Write(out, binary.LittleEndian, value) } // a Buffer cannot fail
	put(summaryHeader{uint32(s.Features), uint32(s.Outputs), uint32(len(s.parts))})
	for _, label := range s.labels() {
		p := s.parts[label]
		put(partHeader{int64(label), p.count, p.merges, p.usesOffset})
		put(p.moments.Pack(nil))
	}
	put(crc32.ChecksumIEEE(out.Bytes()))
	return out.Bytes()
}

// Decode is the inverse of [Summary.Encode].
func Decode(data []byte) (*Summary, error) {
	end := len(data) - crc32.Size
	if end < len(summaryMagic) || !bytes.HasPrefix(data, []byte(summaryMagic)) {
		return nil, errors.New("this is not a summary that this version of Riata can read")
	}
	if crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errors.New("the summary is damaged: its checksum does not match")
	}
	s, err := decodeParts(bytes.NewReader(data[len(summaryMagic):end]))
	if err != nil {
		return nil, fmt.Errorf("the summary is damaged: %w", err)
	}
	return s, nil
}

func decodeParts(in *bytes.Reader) (*Summary, error) {
	var h summaryHeader
	if err := binary.Read(in, binary.LittleEndian, &h); err != nil || h == (summaryHeader{}) {
		return &Summary{}, err
	}
	s := &Summary{Features: int(h.Features), Outputs: int(h.Outputs), parts: map[int]*part{}}
	columns := s.Features + s.Outputs
	if min(s.Features, s.Outputs) < 1 || columns > 1<<15 ||
		float64(in.Len()) != float64(h.Parts)*float64(binary.Size(partHeader{})+8*matrix.PackedSize(columns)) {
		return nil, errors.New("its length does not match its shape")
	}
	for range h.Parts {
		var p partHeader
		packed := make([]float64, matrix.PackedSize(columns))
		if err := errors.Join(binary.Read(in, binary.LittleEndian, &p), binary.Read(in, binary.LittleEndian, packed)); err != nil {
			return nil, err
		}
		moments, err := matrix.UnpackMoments(columns, packed)
		if err != nil {
			return nil, err
		}
		if !(min(moments.Weight, p.Count.Weight, p.Count.Rows) > 0 && p.Merges >= 0) || s.parts[int(p.Label)] != nil {
			return nil, errors.New("a fold is empty or repeated")
		}
		s.parts[int(p.Label)] = &part{moments, p.Count, p.UsesOffset, p.Merges}
	}
	return s, nil
}
