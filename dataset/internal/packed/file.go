package packed

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/scratch"
)

// headerBytes hold a record's length, so that no index of records grows in memory.
const headerBytes = 8

// A File is a sequence of records. The zero value is empty, and takes no disk until it is added to.
type File struct{ file *scratch.File }

// Add appends the record that w has built since its Reset.
func (f *File) Add(w *Writer) (err error) {
	if f.file == nil {
		if f.file, err = scratch.Create(); err != nil {
			return err
		}
	}
	binary.LittleEndian.PutUint64(w.bytes, uint64(len(w.bytes)-headerBytes))
	_, err = f.file.Write(w.bytes)
	return err
}

// Clear empties f and gives back its room.
func (f *File) Clear() {
	if f.file != nil {
		f.file.Close()
	}
	f.file = nil
}

// A Record is a place in a File.
type Record struct {
	file       *scratch.File
	start, end int64
}

// After returns the record that follows one, or the first for the zero Record, or io.EOF.
func (f *File) After(last Record) (Record, error) {
	if f.file == nil || last.end == f.file.Size() {
		return last, io.EOF
	}
	var header [headerBytes]byte
	if _, err := f.file.ReadAt(header[:], last.end); err != nil {
		return last, err
	}
	start := last.end + headerBytes
	return Record{f.file, start, start + int64(binary.LittleEndian.Uint64(header[:]))}, nil
}

// Done is the share of the file that ends with the record.
func (r Record) Done() float64 { return float64(r.end) / float64(r.file.Size()) }

// Read loads the record into a buffer, which it grows. Any number may be read at once.
func (r Record) Read(buffer *[]byte) (Reader, error) {
	size := int(r.end - r.start)
	*buffer = slices.Grow((*buffer)[:0], size)[:size]
	_, err := r.file.ReadAt(*buffer, r.start)
	return Reader{*buffer}, err
}
