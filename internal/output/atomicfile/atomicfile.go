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
// link and keeps the permissions of the file it replaces. A device, a pipe or an
// open descriptor such as /dev/stdout is never replaced, but written to directly.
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
	switch {
	case err == nil && d.descriptor != nil:
		return explain(path, stream(d.descriptor, func(io.Writer) error { return nil }))
	case err != nil || d.isStream():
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
	path       string
	old        fs.FileInfo              // nil if there is no file yet
	descriptor func() (*os.File, error) // opens it, if it is an open descriptor
}

func resolve(path string) (destination, error) {
	if path == "" {
		return destination{}, errors.New("the file name is empty")
	}
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return destination{}, err
	}
	d := destination{path: path, old: old}
	switch d.followLinks(); {
	case d.descriptor != nil || old == nil:
	case old.IsDir():
		return d, errors.New("it is a folder")
	case !d.isStream() && old.Mode().Perm()&0o200 == 0:
		return d, errors.New("the file is read-only")
	}
	return d, nil
}

// followLinks moves to the end of a chain of links, which need not exist. It stops
// at a descriptor, which on Linux is a link to whatever file that has open.
func (d *destination) followLinks() {
	const maxLinks = 255 // Stat has refused a loop, unless the links have changed since
	for range maxLinks {
		folder, name := filepath.Split(d.path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return
		}
		d.path = filepath.Join(folder, name)
		absolute, _ := filepath.Abs(d.path)
		d.descriptor = descriptorAt(absolute)
		target, err := os.Readlink(d.path)
		switch {
		case d.descriptor != nil || err != nil:
			return
		case filepath.IsAbs(target):
			d.path = target
		default: // not Join, which would cancel a ".." against a link
			d.path = folder + string(filepath.Separator) + target
		}
	}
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
	switch {
	case d.descriptor != nil:
		return stream(d.descriptor, fill)
	case d.isStream():
		return stream(func() (*os.File, error) { return os.OpenFile(d.path, os.O_WRONLY, 0) }, fill)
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

func stream(open func() (*os.File, error), fill func(io.Writer) error) error {
	file, err := open()
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, fill), file.Close())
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
