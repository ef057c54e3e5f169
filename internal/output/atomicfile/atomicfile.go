// Package atomicfile writes files so that a failure leaves the old file whole
// and no part of the new one.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes. It follows a symbolic
// link and keeps the permissions of the file it replaces. A device or a pipe,
// which cannot be replaced, is written to directly.
func Write(path string, fill func(io.Writer) error) error {
	d, err := resolve(path)
	if err == nil {
		err = d.write(fill)
	}
	return explain(path, err)
}

// Check reports what would keep [Write] from creating path, and changes nothing.
func Check(path string) error {
	d, err := resolve(path)
	if err != nil || d.isStream() {
		return explain(path, err)
	}
	draft, err := d.createDraft()
	if err == nil {
		err = errors.Join(draft.Close(), os.Remove(draft.Name()))
	}
	return explain(path, err)
}

// Same reports whether two paths name one regular file, which need not exist yet.
func Same(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return first.Mode().IsRegular() && os.SameFile(first, second)
	}
	first, errA = os.Stat(filepath.Dir(a))
	second, errB = os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(first, second) && filepath.Base(a) == filepath.Base(b)
}

type destination struct {
	path string
	old  fs.FileInfo // nil if there is no file yet
}

func resolve(path string) (destination, error) {
	old, err := os.Stat(path)
	d := destination{path, old}
	switch {
	case path == "":
		return d, errors.New("the file name is empty")
	case errors.Is(err, fs.ErrNotExist):
		return d, nil
	case err != nil || d.isStream() && !old.IsDir():
		return d, err
	case old.IsDir():
		return d, errors.New("it is a folder")
	case old.Mode().Perm()&0o200 == 0:
		return d, errors.New("the file is read-only")
	}
	d.path, err = filepath.EvalSymlinks(path)
	return d, err
}

func (d destination) isStream() bool { return d.old != nil && !d.old.Mode().IsRegular() }

// createDraft opens a new file in the destination's folder, since a rename is
// atomic only within one file system.
func (d destination) createDraft() (*os.File, error) {
	mode := fs.FileMode(0o666)
	if d.old != nil {
		mode = d.old.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(d.path), ".riata-"+rand.Text())
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no folder %s", filepath.Dir(d.path))
	}
	return draft, err
}

func (d destination) write(fill func(io.Writer) error) error {
	if d.isStream() {
		stream, err := os.OpenFile(d.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(buffered(stream, fill), stream.Close())
	}
	draft, err := d.createDraft()
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if d.old != nil {
		_ = draft.Chmod(d.old.Mode().Perm()) // undoes the umask; not every file system can
	}
	if err := errors.Join(buffered(draft, fill), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), d.path)
}

func buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// explain names the destination in an error, in place of the draft.
func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
