package dataset

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
)

// array returns a .npy file of 3 rows and 2 columns.
func array(descr, fortran string, values ...float64) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (3, 2), }", descr, fortran)
	out := bytes.NewBufferString(fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n", header))
	for _, v := range values {
		if descr == "<f4" {
			out.Write(binary.LittleEndian.AppendUint32(nil, math.Float32bits(float32(v))))
		} else {
			out.Write(binary.LittleEndian.AppendUint64(nil, math.Float64bits(v)))
		}
	}
	return out.String()
}

func TestALargeArrayIsMappedIfItCanBeTheMatrixAsItLies(t *testing.T) {
	defer func(least int) { leastMapped = least }(leastMapped)
	leastMapped = 0
	for _, c := range []struct{ x, y, want string }{
		{array("<f8", "False", 1, 2, 3, 4, 9, 7), "1\n2\n3\n", "[[1 3 9] [2 4 7]] 4 .npy, mapped ;"},
		{array("<f4", "True", 1, 2, 3, 4, 9, 7), "1\n2\n3\n", "[[1 2 3] [4 9 7]] 7 .npy, mapped ;"},
		{array("<f8", "True", 1, 2, 3, 4, math.NaN(), 8), "1\n2\n3\n", "[[1 2 3] [4 6 8]] 6 .npy ;"},
		{array("<f8", "True", 1, 2, 3, 4, 9, 8), "1\nNA\n3\n", "[[1 3] [4 8]] 6 .npy ;"},
	} {
		writeCohort(t, "x.npy", c.x, "y.txt", c.y)
		d, err := Read(t.Context(), "x.npy", Options{Response: "y.txt"})
		if err != nil {
			t.Fatal(err)
		}
		expectPrinted(t, c.want, cellsByColumn(d.X), d.Encoding.Columns[1].Median, d.Format, ";")
		again, err := d.Encoding.Read(t.Context(), "x.npy", Options{Response: "y.txt"}, Need{Target: true})
		if err != nil {
			t.Fatal(err)
		}
		expectPrinted(t, c.want, cellsByColumn(again.X), d.Encoding.Columns[1].Median, again.Format, ";")
	}
}

// FuzzMappedArray requires that mapping a file gives what copying it does.
func FuzzMappedArray(f *testing.F) {
	for _, descr := range []string{"<f8", "<f4", ">f8", "<i8"} {
		f.Add(array(descr, "False", 1, 2, 3, 4, 9, 7))
		f.Add(array(descr, "True", 1, 2, 3, 4, math.NaN(), 7))
	}
	defer func(least int) { leastMapped = least }(leastMapped)
	f.Fuzz(func(t *testing.T, content string) {
		folder := t.TempDir() // a file that is still mapped must not change
		x, y := filepath.Join(folder, "x.npy"), filepath.Join(folder, "y.txt")
		for path, text := range map[string]string{x: content, y: "1\n5\n2\n"} {
			if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		outcome := func(least int) string {
			leastMapped = least
			d, err := Read(t.Context(), x, Options{Response: y, Threads: 1, MaxMemory: 1 << 20})
			if err != nil {
				return "refused"
			}
			return fmt.Sprint(cellsByColumn(d.X), d.Targets, d.Encoding.Columns)
		}
		if mapped, copied := outcome(1), outcome(math.MaxInt); mapped != copied {
			t.Errorf("mapped, it is %s, and copied %s", mapped, copied)
		}
	})
}
