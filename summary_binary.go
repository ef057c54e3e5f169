package riata

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// An encoded Summary is summaryMagic, a summaryHeader, each fold's partHeader and
// packed moments, and the CRC-32 of all that, in little-endian order.
const summaryMagic = "riata summary 1\n"

type summaryHeader struct{ Features, Outputs, Parts uint32 }

type partHeader struct {
	Label                int64
	Weight, Rows, Merges float64
	Fractional, Offset   bool
}

// MarshalBinary encodes the rows' cross-products, in about half the memory that
// they take. The exported fields and the state of random dealing are left out.
func (s *Summary) MarshalBinary() ([]byte, error) {
	out := bytes.NewBufferString(summaryMagic)
	put := func(value any) { _ = binary.Write(out, binary.LittleEndian, value) } // a Buffer cannot fail
	put(summaryHeader{uint32(s.features), uint32(s.outputs), uint32(len(s.parts))})
	for _, label := range s.labels() {
		p := s.parts[label]
		put(partHeader{int64(label), p.weight, p.rows, p.merges, p.fractional, p.offset})
		put(p.moments.Pack(nil))
	}
	put(crc32.ChecksumIEEE(out.Bytes()))
	return out.Bytes(), nil
}

// UnmarshalBinary replaces the summary's rows with those that data encodes.
func (s *Summary) UnmarshalBinary(data []byte) error {
	end := len(data) - crc32.Size
	if end < len(summaryMagic) || !bytes.HasPrefix(data, []byte(summaryMagic)) {
		return errors.New("this is not a summary that this version of Riata can read")
	}
	if crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return errors.New("the summary is damaged: its checksum does not match")
	}
	decoded, err := decodeSummary(bytes.NewReader(data[len(summaryMagic):end]))
	if err != nil {
		return fmt.Errorf("the summary is damaged: %w", err)
	}
	s.features, s.outputs, s.parts, s.dealer = decoded.features, decoded.outputs, decoded.parts, nil
	return nil
}

func decodeSummary(in *bytes.Reader) (*Summary, error) {
	var h summaryHeader
	if err := binary.Read(in, binary.LittleEndian, &h); err != nil || h == (summaryHeader{}) {
		return &Summary{}, err
	}
	s := &Summary{features: int(h.Features), outputs: int(h.Outputs), parts: map[int]*part{}}
	columns := s.features + s.outputs
	if min(s.features, s.outputs) < 1 || columns > 1<<15 ||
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
		if !(min(moments.Weight, p.Weight, p.Rows) > 0 && p.Merges >= 0) || s.parts[int(p.Label)] != nil {
			return nil, errors.New("a fold is empty or repeated")
		}
		s.parts[int(p.Label)] = &part{moments, tally{p.Weight, p.Rows, p.Fractional, p.Offset}, p.Merges}
	}
	return s, nil
}
