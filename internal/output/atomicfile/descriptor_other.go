//go:build !unix

package atomicfile

import "os"

// descriptorAt returns nil, since no path names an open descriptor here.
func descriptorAt(string) func() (*os.File, error) { return nil }
