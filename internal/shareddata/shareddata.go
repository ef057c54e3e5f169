// Package shareddata finds the public data sets that some tests run on. They
// are not part of the repository, since several may not be redistributed.
package shareddata

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the location of a data set, or skips the test if it is absent.
// The folder is $RIATA_DATA, by default ../shared/data from the repository
// root. With RIATA_DATA set, a missing file fails the test.
func Path(t testing.TB, name string) string {
	t.Helper()
	folder, required := os.LookupEnv("RIATA_DATA")
	if !required {
		_, source, _, _ := runtime.Caller(0)
		folder = filepath.Join(filepath.Dir(source), "..", "..", "..", "shared", "data")
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		if required {
			t.Fatal(err)
		}
		t.Skipf("the data set %s is not here; set RIATA_DATA to its folder to run this check", name)
	}
	return path
}
