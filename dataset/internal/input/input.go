// Package input gives repeatable access to the content of a file or a pipe,
// decompressed and, if it is text, decoded.
package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// inMemory is the most that is held in memory of a pipe or of decompressed content.
const inMemory = 32 << 20

// An Input is content that can be read more than once. Close it when done.
type Input struct {
	Compression string // "gzip", "zstd" or ""
	Limit       int64  // the most bytes that the content may expand to

	ctx     context.Context
	raw     *io.SectionReader
	packed  bool // raw is still compressed
	cleanup []func()
}

// limit is just beyond the best ratio that gzip can reach.
func limit(size int64) int64 { return 256<<20 + 1100*size }

// FromBytes wraps uncompressed content.
func FromBytes(ctx context.Context, content []byte) *Input {
	return &Input{ctx: ctx, raw: section(content), Limit: limit(int64(len(content)))}
}

func section(content []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}

// Open opens a file, or standard input for "-". Reads fail once ctx is done.
func Open(ctx context.Context, path string) (*Input, error) {
	in := &Input{ctx: ctx}
	err := in.open(path)
	if err == nil {
		in.Limit = limit(in.raw.Size())
		err = in.detectCompression()
	}
	if err != nil {
		in.Close()
		if cause, ok := errors.AsType[*fs.PathError](err); ok && cause.Path == path {
			err = cause.Err
		}
		return nil, err
	}
	return in, nil
}

func (in *Input) open(path string) error {
	if path == "-" {
		return in.keepPipe(os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	in.cleanup = append(in.cleanup, func() { file.Close() })
	info, err := file.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("this is a folder, not a file")
	case !info.Mode().IsRegular():
		return in.keepPipe(file)
	}
	in.raw = io.NewSectionReader(file, 0, info.Size())
	return nil
}

// keepPipe gives up on a pipe when the context ends, even within a blocked read.
func (in *Input) keepPipe(pipe io.Reader) error {
	r, w := io.Pipe()
	defer r.Close()
	defer context.AfterFunc(in.ctx, func() { w.CloseWithError(in.ctx.Err()) })()
	go func() {
		_, err := io.Copy(w, pipe)
		w.CloseWithError(err)
	}()
	return in.keep(r)
}

// keep makes all of r the raw content, in a temporary file if it is large.
func (in *Input) keep(r io.Reader) error {
	head, err := io.ReadAll(io.LimitReader(r, inMemory))
	if err != nil || len(head) < inMemory {
		in.raw = section(head)
		return err
	}
	file, err := os.CreateTemp("", "riata-")
	if err != nil {
		return err
	}
	removed := os.Remove(file.Name()) == nil // at once where the system allows, so that a crash leaves nothing
	in.cleanup = append(in.cleanup, func() {
		if file.Close(); !removed {
			os.Remove(file.Name())
		}
	})
	size, err := io.Copy(file, io.MultiReader(bytes.NewReader(head), r))
	in.raw = io.NewSectionReader(file, 0, size)
	return err
}

func (in *Input) detectCompression() error {
	head, err := in.Head(4)
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		in.Compression = "gzip"
	case string(head) == "\x28\xb5\x2f\xfd", len(head) == 4 && head[0]>>4 == 5 && string(head[1:]) == "\x2a\x4d\x18":
		in.Compression = "zstd"
	default:
		return err
	}
	in.packed = true
	if in.raw.Size() > inMemory/2 {
		return nil
	}
	if head, err = in.Head(inMemory); err == nil && len(head) < inMemory {
		in.raw, in.packed = section(head), false
	}
	return err
}

// Close releases the files behind the content.
func (in *Input) Close() {
	for _, release := range in.cleanup {
		release()
	}
	in.cleanup = nil
}

// Head returns up to n bytes from the start of the content.
func (in *Input) Head(n int64) ([]byte, error) {
	r, err := in.Reader()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, n))
}

// Random gives random access to the content.
func (in *Input) Random() (*io.SectionReader, error) {
	if !in.packed {
		return in.raw, nil
	}
	r, err := in.Reader()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	in.packed = false
	err = in.keep(r)
	return in.raw, err
}

// A Reader is one pass over the content.
type Reader struct {
	in      *Input
	raw     *io.SectionReader
	content io.Reader
	read    int64
	release func()
}

// Reader starts a pass. Close it when done.
func (in *Input) Reader() (*Reader, error) {
	raw := io.NewSectionReader(in.raw, 0, in.raw.Size())
	r := &Reader{in: in, raw: raw, content: raw, release: func() {}}
	var err error
	if in.packed && in.Compression == "gzip" {
		r.content, err = gzip.NewReader(raw)
	} else if in.packed {
		var decoder *zstd.Decoder
		decoder, err = zstd.NewReader(raw, zstd.WithDecoderConcurrency(1))
		r.content, r.release = decoder, decoder.Close
	}
	if err != nil {
		return nil, r.damaged(err)
	}
	return r, nil
}

func (r *Reader) Read(p []byte) (int, error) {
	if err := r.in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.content.Read(p)
	if r.read += int64(n); r.read > r.in.Limit {
		return 0, fmt.Errorf("the file expands beyond %d MB, the limit for its size; decompress it first", r.in.Limit/1e6)
	}
	if err != nil && !errors.Is(err, io.EOF) && r.in.packed {
		err = r.damaged(err)
	}
	return n, err
}

// damaged does not wrap its cause, which callers could take for the end of the content.
func (r *Reader) damaged(cause error) error {
	return fmt.Errorf("the %s data is damaged or cut short (%s)", r.in.Compression, cause.Error())
}

// Done is the share of the file that has been read.
func (r *Reader) Done() float64 {
	at, _ := r.raw.Seek(0, io.SeekCurrent)
	return float64(at) / float64(max(r.raw.Size(), 1))
}

// Close ends the pass.
func (r *Reader) Close() { r.release() }
