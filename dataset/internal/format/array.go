package format

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/riata-solver/riata/dataset/internal/cell"
)

const npyMagic = "\x93NUMPY"

// An array is what the header of a .npy file declares. It is read here rather
// than by npyio, which as of v0.14 allocates whatever size a header declares,
// panics on a header with no newline, and reads elements one call at a time.
type array struct {
	kind      byte // NumPy's letter: f, i, u, b, S or U
	size      int  // bytes in an element
	bigEndian bool
	fortran   bool
	shape     []int64
	count     int64 // elements
	offset    int64 // of the first element
}

var (
	npyType  = regexp.MustCompile(`'descr':\s*'([<>|=]?)([a-zA-Z])(\d*)`)
	npyOrder = regexp.MustCompile(`'fortran_order':\s*True`)
	npyShape = regexp.MustCompile(`'shape':\s*\(([\d,\sL]*)\)`)

	errNPYHeader = errors.New("the .npy header is damaged")
)

// readArrayHeader reads up to the first element of an array in size bytes.
func readArrayHeader(r io.Reader, size int64) (*array, error) {
	start := make([]byte, 12)
	if _, err := io.ReadFull(r, start); err != nil || !strings.HasPrefix(string(start), npyMagic) {
		return nil, errNPYHeader
	}
	a := &array{offset: 12 + int64(binary.LittleEndian.Uint32(start[8:])), count: 1}
	if start[6] == 1 {
		a.offset = 10 + int64(binary.LittleEndian.Uint16(start[8:]))
	}
	if a.offset < 12 || a.offset > min(size, 1<<20) {
		return nil, errNPYHeader
	}
	header := append(start, make([]byte, a.offset-12)...)
	if _, err := io.ReadFull(r, header[12:]); err != nil {
		return nil, errNPYHeader
	}
	if err := a.parse(string(header)); err != nil {
		return nil, err
	}
	if float64(a.count)*float64(a.size) > float64(size-a.offset) {
		return nil, fmt.Errorf("the array is declared with shape %v, but the file holds only %d bytes of it", a.shape, size-a.offset)
	}
	return a, nil
}

func (a *array) parse(header string) error {
	dtype, shape := npyType.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if shape == nil {
		return errNPYHeader
	}
	if dtype == nil || dtype[2] == "O" {
		return errors.New("the array holds records or Python objects; save it with astype(float)")
	}
	a.bigEndian, a.kind, a.fortran = dtype[1] == ">", dtype[2][0], npyOrder.MatchString(header)
	a.size, _ = strconv.Atoi(dtype[3])
	if a.size = min(a.size, 1<<20); a.kind == 'U' {
		a.size *= 4
	}
	if !a.isText() && numberReaders[dtype[2]+dtype[3]] == nil || a.size == 0 {
		return fmt.Errorf("the array has the dtype %s%s, which is neither real numbers nor text", dtype[2], dtype[3])
	}
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.ParseInt(field, 10, 64)
		if err != nil || float64(n)*float64(a.count) > 1<<53 {
			return errors.New("the array is declared with a shape beyond any limit")
		}
		a.shape, a.count = append(a.shape, n), a.count*n
	}
	return nil
}

func (a *array) isText() bool { return a.kind == 'S' || a.kind == 'U' }

// A numberReader converts the little-endian elements of raw that are step bytes apart.
type numberReader func(dst []float64, raw []byte, step int)

func each(convert func([]byte) float64) numberReader {
	return func(dst []float64, raw []byte, step int) {
		for i := range dst {
			dst[i] = convert(raw[i*step:])
		}
	}
}

var numberReaders = map[string]numberReader{
	"f8": func(dst []float64, raw []byte, step int) {
		for i := range dst {
			dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[i*step:]))
		}
	},
	"f4": each(func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) }),
	"f2": each(func(b []byte) float64 { return halfFloat(binary.LittleEndian.Uint16(b)) }),
	"i8": each(func(b []byte) float64 { return float64(int64(binary.LittleEndian.Uint64(b))) }),
	"i4": each(func(b []byte) float64 { return float64(int32(binary.LittleEndian.Uint32(b))) }),
	"i2": each(func(b []byte) float64 { return float64(int16(binary.LittleEndian.Uint16(b))) }),
	"i1": each(func(b []byte) float64 { return float64(int8(b[0])) }),
	"u8": each(func(b []byte) float64 { return float64(binary.LittleEndian.Uint64(b)) }),
	"u4": each(func(b []byte) float64 { return float64(binary.LittleEndian.Uint32(b)) }),
	"u2": each(func(b []byte) float64 { return float64(binary.LittleEndian.Uint16(b)) }),
	"u1": each(func(b []byte) float64 { return float64(b[0]) }),
	"b1": each(func(b []byte) float64 { return float64(min(b[0], 1)) }),
}

// halfFloat converts an IEEE 754 binary16 number.
func halfFloat(pattern uint16) float64 {
	exponent, fraction := int(pattern>>10&31), float64(pattern&1023)
	v := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		v = math.Inf(1)
	case exponent == 31:
		v = math.NaN()
	}
	return math.Copysign(v, float64(int16(pattern)))
}

func (a *array) numbers() numberReader { return numberReaders[string(a.kind)+strconv.Itoa(a.size)] }

// read fills raw with elements, and makes them little-endian.
func (a *array) read(r io.Reader, raw []byte) error {
	if _, err := io.ReadFull(r, raw); err != nil {
		return fmt.Errorf("the array is damaged or cut short (%s)", err.Error())
	}
	unit := a.size
	if a.kind == 'U' {
		unit = 4
	}
	for at := 0; a.bigEndian && a.kind != 'S' && at < len(raw); at += unit {
		slices.Reverse(raw[at : at+unit])
	}
	return nil
}

// text converts the text element that starts raw.
func (a *array) text(raw []byte) string {
	if a.kind == 'S' {
		return strings.Trim(string(cell.Decode(raw[:a.size])), "\x00 ")
	}
	runes := make([]rune, a.size/4)
	for k := range runes {
		runes[k] = rune(binary.LittleEndian.Uint32(raw[4*k:]))
	}
	return strings.Trim(string(runes), "\x00 ")
}
