//go:build !windows

package scratch

import "os"

const folderVariable = "TMPDIR"

// create removes the file's name at once, so that it lasts only while it is open.
func create(folder string) (*os.File, error) {
	file, err := os.CreateTemp(folder, "riata-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}
