package dataset_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/riata-solver/riata/dataset"
)

// writeNPY writes a matrix of three columns.
func writeNPY[T float32 | float64](t *testing.T, cells []T) string {
	header := fmt.Sprintf("{'descr': '<f%d', 'fortran_order': False, 'shape': (%d, 3), }", binary.Size(T(0)), len(cells)/3)
	return write(t, string(must(binary.Append([]byte(strings.TrimRight(npy(header), "\x00")), binary.LittleEndian, cells))(t)))
}

func TestFloat32StaysFloat32UnlessThatWouldRoundANumber(t *testing.T) {
	const rows = 1001
	singles, doubles := make([]float32, 3*rows), make([]float64, 3*rows)
	for _, c := range []struct {
		gaps    int
		roomFor int64 // bytes for each cell
	}{{0, 4}, {2, 4}, {1, 8}} { // the median of an even number of values lies between two
		for k := range singles {
			singles[k] = 1 + float32(k)*0x1p-23
			if k%3 == 0 && k/3 < c.gaps {
				singles[k] = float32(math.NaN())
			}
			doubles[k] = float64(singles[k])
		}
		path, o := writeNPY(t, singles), dataset.Options{Target: []string{"x3"}}
		want := must(dataset.Read(t.Context(), writeNPY(t, doubles), o))(t)
		o.MaxMemory = rows * (2*c.roomFor + 16)
		got := must(dataset.Read(t.Context(), path, o))(t)
		equal(t, "matrix", rowsOf(got.X), rowsOf(want.X))
		equal(t, "notes", got.Notes, want.Notes)
		equal(t, "matrix to predict", rowsOf(must(want.Encoding.Read(t.Context(), path, o, dataset.Need{}))(t).X), rowsOf(want.X))

		o.MaxMemory--
		_, err := dataset.Read(t.Context(), path, o)
		_, tooLarge := errors.AsType[*dataset.TooLargeError](err)
		equal(t, "too large for less memory", tooLarge, true)
	}
}
