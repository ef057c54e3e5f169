package format

import (
	"encoding/binary"
	"errors"
	"io"

	flatbuffers "github.com/google/flatbuffers/go"
)

// checkArrow refuses metadata that declares more items than it has bytes for.
// arrow-go allocates for whatever is declared, and running out of memory cannot be recovered from.
func checkArrow(content *io.SectionReader, indexed bool) error {
	return damaged("the Feather file", func() (err error) {
		if indexed {
			return checkArrowFooter(content)
		}
		for at := int64(0); at < content.Size() && err == nil; {
			at, err = checkArrowMessage(content, at)
		}
		return err
	})
}

// The places of fields in the tables of Arrow's File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchema, footerDictionaries, footerBatches, footerMetadata = 6, 8, 10, 12
	messageType, messageHeader, messageBody, messageMetadata        = 6, 8, 10, 12
	schemaFields, schemaMetadata                                    = 6, 8
	fieldChildren, fieldMetadata                                    = 14, 16
	dictionaryBatch, batchBuffers, batchBufferCounts                = 6, 8, 12
)

var errArrowMetadata = errors.New("its metadata declares more than it holds")

// A flatTable is a table of a FlatBuffer. Its methods panic beyond the buffer's end.
type flatTable struct {
	flatbuffers.Table
	left *int // the items that the buffer still has room for
}

// readFlat returns the root of the FlatBuffer in a part of content.
func readFlat(content *io.SectionReader, at, size int64) (flatTable, error) {
	if size < 4 || size > content.Size() {
		return flatTable{}, errArrowMetadata
	}
	buffer := make([]byte, size)
	if _, err := content.ReadAt(buffer, at); err != nil {
		return flatTable{}, errArrowMetadata
	}
	return flatTable{flatbuffers.Table{Bytes: buffer, Pos: flatbuffers.GetUOffsetT(buffer)}, new(len(buffer))}, nil
}

func (t flatTable) at(position flatbuffers.UOffsetT) flatTable {
	t.Pos = t.Indirect(position)
	return t
}

func (t flatTable) child(place flatbuffers.VOffsetT) flatTable {
	return t.at(t.Pos + flatbuffers.UOffsetT(t.Offset(place)))
}

// items returns the position of each item, of so many bytes, in a vector.
func (t flatTable) items(place flatbuffers.VOffsetT, size int) (positions []flatbuffers.UOffsetT) {
	offset := flatbuffers.UOffsetT(t.Offset(place))
	for k := 0; offset != 0 && k < t.VectorLen(offset); k++ {
		if *t.left--; *t.left < 0 {
			panic(errArrowMetadata)
		}
		positions = append(positions, t.Vector(offset)+flatbuffers.UOffsetT(k*size))
	}
	return positions
}

// checkFields visits the fields of a schema or a field, at every depth.
func (t flatTable) checkFields(fields, metadata flatbuffers.VOffsetT, depth int) {
	const maxDepth = 64 // as in Arrow's own library
	if depth > maxDepth {
		panic(errArrowMetadata)
	}
	t.items(metadata, 4)
	for _, position := range t.items(fields, 4) {
		t.at(position).checkFields(fieldChildren, fieldMetadata, depth+1)
	}
}

func checkArrowFooter(content *io.SectionReader) error {
	const blockBytes = 24
	var tail [4 + len("ARROW1")]byte // the footer's size comes first
	end := content.Size() - int64(len(tail))
	if _, err := content.ReadAt(tail[:], end); err != nil || string(tail[4:]) != "ARROW1" {
		return errors.New("it has no footer")
	}
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	footer, err := readFlat(content, end-size, size)
	if err != nil {
		return err
	}
	footer.items(footerMetadata, 4)
	footer.child(footerSchema).checkFields(schemaFields, schemaMetadata, 0)
	for _, block := range append(footer.items(footerDictionaries, blockBytes), footer.items(footerBatches, blockBytes)...) {
		if _, err := checkArrowMessage(content, footer.GetInt64(block)); err != nil {
			return err
		}
	}
	return nil
}

// checkArrowMessage checks the message at an offset, and returns that of the next.
func checkArrowMessage(content *io.SectionReader, at int64) (next int64, err error) {
	const isSchema, isDictionary = 1, 2
	var prefix [8]byte // a marker and the size, or before 2019 only the size
	if _, err := content.ReadAt(prefix[:], at); err != nil {
		return 0, errArrowMetadata
	}
	word := prefix[:4]
	if at += 4; string(word) == arrowStreamMagic {
		word, at = prefix[4:], at+4
	}
	size := int64(binary.LittleEndian.Uint32(word))
	if size == 0 {
		return content.Size(), nil // the end of a stream
	}
	root, err := readFlat(content, at, size)
	if err != nil {
		return 0, err
	}
	root.items(messageMetadata, 4)
	switch header := root.child(messageHeader); root.GetByteSlot(messageType, 0) {
	case isSchema:
		header.checkFields(schemaFields, schemaMetadata, 0)
	case isDictionary:
		err = header.child(dictionaryBatch).checkBatch()
	default:
		err = header.checkBatch()
	}
	return at + size + min(max(root.GetInt64Slot(messageBody, 0), 0), content.Size()), err
}

// checkBatch checks the numbers of buffers that the columns of string views claim.
func (t flatTable) checkBatch() error {
	buffers := len(t.items(batchBuffers, 16))
	for _, position := range t.items(batchBufferCounts, 8) {
		if t.GetUint64(position) > uint64(buffers) {
			return errArrowMetadata
		}
	}
	return nil
}
