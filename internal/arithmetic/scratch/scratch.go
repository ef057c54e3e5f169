// Package scratch makes temporary files that cannot be left behind, even by a process that is killed.
package scratch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// A File is appended to by one goroutine at a time, and read by any number.
type File struct {
	file *os.File
	size int64
}

// Create makes an empty file in the system's folder for them.
func Create() (*File, error) {
	file, err := create(os.TempDir())
	if err != nil {
		return nil, explain("make", err)
	}
	return &File{file: file}, nil
}

// Write appends p. After an error the file holds what it did before.
func (f *File) Write(p []byte) (int, error) {
	if _, err := f.file.WriteAt(p, f.size); err != nil {
		return 0, explain(fmt.Sprintf("write more than %d MB to", f.size/1e6), err)
	}
	f.size += int64(len(p))
	return len(p), nil
}

// ReadAt fills p from an offset.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	if err != nil && offset+int64(len(p)) <= f.size {
		err = explain("read", err)
	}
	return n, err
}

// Size returns the number of bytes written.
func (f *File) Size() int64 { return f.size }

// Close gives back the file's room.
func (f *File) Close() error { return f.file.Close() }

func explain(verb string, err error) error {
	if fault, ok := errors.AsType[*fs.PathError](err); ok { // its path is gone
		err = fault.Err
	}
	return fmt.Errorf("cannot %s a temporary file in %s: %w; set %s to a folder with room", verb, os.TempDir(), err, folderVariable)
}
