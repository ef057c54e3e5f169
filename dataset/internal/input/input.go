// Package input gives repeatable access to the content of a file or a pipe,
// decompressed and, if it is text, decoded.
package input

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/riata-solver/riata/internal/arithmetic/scratch"
)

// inMemory is the most that is held in memory of a pipe or of decompressed content.
const inMemory = 32 << 20

// An Input is content that can be read more than once. Close it when done.
type Input struct {
	Compression string // such as "gzip", or ""
	Limit       int64  // the most bytes that the content may expand to

	ctx     context.Context
	raw     *io.SectionReader
	codec   *codec // set while raw is still compressed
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
	file, err := scratch.Create()
	if err != nil {
		return err
	}
	in.cleanup = append(in.cleanup, func() { file.Close() })
	size, err := io.Copy(file, io.MultiReader(bytes.NewReader(head), r))
	in.raw = io.NewSectionReader(file, 0, size)
	return err
}

func (in *Input) detectCompression() error {
	head, err := in.Head(magicBytes)
	if in.codec = codecOf(head); in.codec == nil {
		return err
	}
	in.Compression = strings.TrimSuffix(in.codec.name+" in "+in.Compression, " in ")
	if in.raw.Size() > inMemory/2 {
		return nil
	}
	if head, err = in.Head(inMemory); err == nil && len(head) < inMemory {
		in.raw, in.codec = section(head), nil
	}
	return err
}

// Extract makes a member of the zip archive that in holds its content.
func (in *Input) Extract(member *zip.File) error {
	in.Compression = "zip"
	r, err := member.Open()
	if err == nil {
		defer r.Close()
		err = in.keep(&Reader{in: in, content: r})
	}
	if err != nil {
		return cmp.Or(in.ctx.Err(), fmt.Errorf("the archive cannot be read (%s); unpack it first", err.Error()))
	}
	return in.detectCompression()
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
	if in.codec == nil {
		return in.raw, nil
	}
	r, err := in.Reader()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	in.codec = nil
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
	if in.codec == nil {
		return r, nil
	}
	content, err := in.codec.open(raw)
	if err != nil {
		return nil, r.damaged(err)
	}
	r.content, r.release = content, func() { content.Close() }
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
	if err != nil && !errors.Is(err, io.EOF) && r.in.codec != nil {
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
