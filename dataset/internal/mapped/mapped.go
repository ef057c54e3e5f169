// Package mapped maps files into memory for reading.
package mapped

import (
	"errors"
	"os"
	"runtime"

	"github.com/edsrzf/mmap-go"
)

// A File has Bytes that are valid for as long as it is reachable.
type File struct{ Bytes []byte }

// Open maps all of a regular file.
func Open(path string) (*File, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, errors.New("it must be a regular file, since it is mapped into memory")
	} else if info.Size() == 0 {
		return &File{}, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	region, err := mmap.Map(file, mmap.RDONLY, 0)
	if err != nil {
		return nil, err
	}
	f := &File{region}
	runtime.AddCleanup(f, func(region mmap.MMap) { _ = region.Unmap() }, region)
	return f, nil
}
