package dataset

import (
	"cmp"
	"context"
	"fmt"

	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// openToStream is open for a stream: libsvm files go to a store, and others are watched and perhaps cached.
func (s *settings) openToStream(ctx context.Context, paths []string) (*file, error) {
	parts, err := listParts(paths)
	if err != nil {
		return nil, err
	}
	keys, watch := partitionKeys(parts, s.format.Expect), newWatch(parts)
	store := &format.LibsvmStore{Missing: s.missing}
	f, err := s.openOrStore(ctx, store, watch, 0, keys)
	if err == nil && store.Files > 0 {
		err = s.storeOthers(ctx, f, store, watch)
	} else if err == nil {
		f, err = s.join(ctx, f, paths[0], parts, keys)
	}
	if err != nil {
		store.Close()
		return nil, err
	}
	if f.wide != nil {
		return f, nil
	}
	if f.watch = watch; s.Cache && f.Delimiter != 0 && f.HasLines {
		closeFiles := f.close
		f.Cache = new(table.Cache)
		f.close = func() { closeFiles(); f.Cache.Clear() }
	}
	return f, nil
}

// openOrStore opens the k-th of the watched files, and adds it to the store if it is a libsvm file.
func (s *settings) openOrStore(ctx context.Context, store *format.LibsvmStore, w *watch, k int, keys []string) (*file, error) {
	storing := *s
	storing.format.Store, store.File = store, w.paths[k]
	store.Progress = func(done float64) {
		if s.Progress != nil {
			s.Progress((float64(k) + done) / float64(len(w.paths)))
		}
	}
	f, err := storing.openPart(ctx, w.paths[k], keys)
	changed := w.checkFile(k)
	if err == nil && (changed != nil || store.Files > 0) {
		f.close()
	}
	return f, cmp.Or(changed, err)
}

// storeOthers makes f, the first of the watched files, stand for them all.
func (s *settings) storeOthers(ctx context.Context, f *file, store *format.LibsvmStore, w *watch) error {
	for k := 1; k < len(w.paths); k++ {
		other, err := s.openOrStore(ctx, store, w, k, nil)
		if err != nil {
			return err
		}
		if store.Files <= k {
			return inFile(other.path, fmt.Errorf("the format is %s, but that of %s is libsvm", other.Format, fileName(f.path)))
		}
	}
	if len(w.paths) > 1 {
		f.Format = fmt.Sprintf("%d files, %s", len(w.paths), f.Format)
	}
	base, columns, err := store.Shape()
	if err != nil {
		return inFile(f.path, err)
	}
	f.wide, f.close = &wideFile{store: store, base: base, names: table.Numbered(base, columns)}, store.Close
	return nil
}
