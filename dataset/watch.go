package dataset

import (
	"cmp"
	"io/fs"
	"os"
)

// A watch notices that the files of a stream have changed. Nil notices nothing.
type watch struct {
	paths []string
	was   []fs.FileInfo // nil for a pipe

	rows, counted map[string]int // by file, in the last whole pass and in this one
}

func newWatch(paths []string) *watch {
	w := &watch{paths: paths, was: make([]fs.FileInfo, len(paths))}
	for k, path := range paths {
		if info, err := os.Stat(path); path != "-" && err == nil && info.Mode().IsRegular() {
			w.was[k] = info
		}
	}
	return w
}

// checkFile leaves a file that is gone to whoever opens it, since one that is open can still be read.
func (w *watch) checkFile(k int) error {
	if was := w.was[k]; was != nil {
		if now, err := os.Stat(w.paths[k]); err == nil && (now.Size() != was.Size() || !now.ModTime().Equal(was.ModTime())) {
			return inFile(w.paths[k], errChanged)
		}
	}
	return nil
}

func (w *watch) checkFiles() (err error) {
	for k := 0; k < len(w.paths) && err == nil; k++ {
		err = w.checkFile(k)
	}
	return err
}

// during runs a pass. A change takes the place of the pass's own error, which it may have caused.
func (w *watch) during(whole bool, pass func() error) error {
	if w == nil {
		return pass()
	}
	if err := w.checkFiles(); err != nil {
		return err
	}
	w.counted = map[string]int{}
	err := pass()
	if err = cmp.Or(w.checkFiles(), err); err != nil || !whole {
		return err
	}
	for _, path := range w.paths {
		if w.rows != nil && w.counted[path] != w.rows[path] {
			return inFile(path, errChanged)
		}
	}
	w.rows = w.counted
	return nil
}

// count takes in the rows of a block, in order. Its file is "" if there is only one.
func (w *watch) count(file string, rows int) error {
	if w == nil {
		return nil
	}
	file = cmp.Or(file, w.paths[0])
	if w.counted[file] += rows; w.rows != nil && w.counted[file] > w.rows[file] {
		return inFile(file, errChanged)
	}
	return nil
}

// forgetRows is for when later passes are meant to see fewer.
func (w *watch) forgetRows() {
	if w != nil {
		w.rows = nil
	}
}
