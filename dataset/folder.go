package dataset

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// listParts puts in place of each folder the files of the table that it holds.
func listParts(paths []string) (parts []string, err error) {
	if len(paths) == 0 || len(paths) > 1 && slices.Contains(paths, "-") {
		return nil, table.Usage("give one or more files, or standard input alone")
	}
	for _, path := range paths {
		if info, err := os.Stat(path); path == "-" || err != nil || !info.IsDir() {
			parts = append(parts, path)
			continue
		}
		inside, err := listFolder(path)
		if err != nil {
			return nil, inFile(path, err)
		}
		parts = append(parts, inside...)
	}
	return parts, nil
}

// partName matches the files of a table that Arrow, Dask, Spark or Hive wrote as a folder.
var partName = regexp.MustCompile(`(?i)\.(parquet|parq|pq|feather|arrow)$|^part[-.]\d|^\d+\.part$|^\d+_\d+$`)

// listFolder lists a table's files at any depth, with numbers in their names in order of value.
func listFolder(folder string) (parts []string, err error) {
	root := folder + string(filepath.Separator) // so that a link to a folder is followed
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		name := entry.Name()
		hidden := name[0] == '.' || name[0] == '_' && !strings.Contains(name, "=")
		switch {
		case name == "_delta_log": // only the log knows which files are still a part of the table
			return errDeltaLake
		case entry.IsDir() && hidden:
			return fs.SkipDir
		case !entry.IsDir() && !hidden && partName.MatchString(name):
			parts = append(parts, path)
		}
		return nil
	})
	if err == nil && parts == nil {
		err = errors.New("this is a folder, and it holds no Parquet files; give a file")
	}
	keys := make(map[string]string, len(parts))
	for _, part := range parts {
		keys[part] = digits.ReplaceAllStringFunc(part, func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	slices.SortStableFunc(parts, func(a, b string) int { return strings.Compare(keys[a], keys[b]) })
	return parts, err
}

var (
	digits       = regexp.MustCompile(`\d+`)
	errDeltaLake = errors.New("this is a Delta Lake table, which cannot be read; in Python, convert it with deltalake.DeltaTable(path).to_pandas().to_parquet(\"data.parquet\")")
)

// partitions returns the keys, in order, and the values of the folders called key=value that a file is in.
func partitions(path string) (keys []string, values map[string]string) {
	values = map[string]string{}
	for folder := range strings.SplitSeq(filepath.Dir(path), string(filepath.Separator)) {
		key, value, ok := strings.Cut(folder, "=")
		if key = unescape(key); !ok || key == "" {
			continue
		}
		if values[key] = unescape(value); value == "__HIVE_DEFAULT_PARTITION__" {
			values[key] = ""
		}
		keys = append(keys, key)
	}
	return keys, values
}

func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		text = plain
	}
	return string(cell.Trim(cell.Decode([]byte(text))))
}

// partitionKeys returns the keys that tell the files apart, or that are asked for.
func partitionKeys(parts, expect []string) []string {
	keys, first := partitions(parts[0])
	return slices.DeleteFunc(keys, func(key string) bool {
		differs := func(part string) bool { _, values := partitions(part); return values[key] != first[key] }
		return (&nameIndex{names: expect}).find(key) == notFound && !slices.ContainsFunc(parts, differs)
	})
}

// addPartitions gives the table in a file a column for each key that it does not store.
func addPartitions(t *table.Table, path string, keys []string) {
	_, values := partitions(path)
	for _, key := range keys {
		if text := []byte(values[key]); !slices.Contains(t.Names, key) {
			t.AddColumn(key, func(int) []byte { return text })
			t.Note("took the partition column %s from the names of the folders", table.Quote(key))
		}
	}
}
