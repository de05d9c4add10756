package dataset

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"
)

const npyMagic = "\x93NUMPY"

// An array is the header of an .npy file, and a stream of its items. It is
// read here rather than by a library so that every size is checked before it
// is allocated, and so that nothing can unpickle.
type array struct {
	shape   []int
	fortran bool // columns follow each other, not rows
	kind    byte // as in NumPy: f, i, u, b, U or S
	width   int  // bytes of an item
	order   binary.ByteOrder
	items   int
	data    *bufio.Reader
}

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d{0,6})[^'"]*['"]`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

func (j *job) openArray(s *source) (*array, error) {
	r, err := s.open()
	if err != nil {
		return nil, err
	}
	a := &array{data: bufio.NewReaderSize(r, 32<<10), order: binary.LittleEndian}
	header, offset, err := readNPYHeader(a.data)
	if err != nil {
		return nil, err
	}
	if err := a.parseType(header); err != nil {
		return nil, err
	}
	order, shape := npyOrder.FindSubmatch(header), npyShape.FindSubmatch(header)
	if order == nil || shape == nil {
		return nil, fmt.Errorf("the header %s lacks an order or a shape", quote(header))
	}
	a.fortran = string(order[1]) == "True"
	items := 1.0
	for _, field := range bytes.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := parseIndex(field)
		a.shape, items = append(a.shape, n), items*float64(n)
	}
	if err := j.allow(fmt.Sprintf("an array of shape %v", a.shape), 8*items); err != nil {
		return nil, err
	}
	if want, have := items*float64(a.width), float64(s.size-offset); want != have {
		return nil, fmt.Errorf("an array of shape %v takes %.0f bytes, but %.0f follow its header: the file is cut short or holds several arrays",
			a.shape, want, have)
	}
	a.items = int(items)
	return a, nil
}

// readNPYHeader returns the header's dictionary and the offset of the data.
func readNPYHeader(r io.Reader) (header []byte, offset int64, err error) {
	const mostHeader = 1 << 16
	var lead [12]byte
	if _, err := io.ReadFull(r, lead[:10]); err != nil {
		return nil, 0, damaged(err)
	}
	version := lead[len(npyMagic)]
	if !bytes.HasPrefix(lead[:], []byte(npyMagic)) || version < 1 || version > 3 {
		return nil, 0, errors.New("this is not an .npy file of version 1, 2 or 3")
	}
	offset = 10
	if version > 1 {
		offset = 12
	}
	if _, err := io.ReadFull(r, lead[10:offset]); err != nil {
		return nil, 0, damaged(err)
	}
	size := binary.LittleEndian.Uint32(lead[8:])
	if size > mostHeader {
		return nil, 0, fmt.Errorf("a header of %d bytes is beyond the limit of %d", size, mostHeader)
	}
	header = make([]byte, size)
	if _, err := io.ReadFull(r, header); err != nil {
		return nil, 0, damaged(err)
	}
	return header, offset + int64(size), nil
}

func (a *array) parseType(header []byte) error {
	m := npyType.FindSubmatch(header)
	if m == nil {
		return errors.New("the array has named fields or no type: save a plain array of numbers")
	}
	if string(m[1]) == ">" {
		a.order = binary.BigEndian
	}
	a.kind = m[2][0]
	a.width, _ = parseIndex(m[3])
	switch name := string(m[2]) + string(m[3]); name {
	case "f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1":
	case "O":
		return errors.New("the array holds pickled Python objects, which are never loaded: convert it with astype(float) or astype(str)")
	default:
		if a.kind == 'U' {
			a.width *= 4
		}
		if !a.isText() || a.width == 0 || a.width > a.data.Size() {
			return fmt.Errorf("the type %s is not supported: save real numbers of 64 bits or fewer", quote(name))
		}
	}
	return nil
}

func (a *array) isText() bool { return a.kind == 'U' || a.kind == 'S' }

// each calls f with the bytes of every item, in the order of the file.
func (a *array) each(f func(k int, item []byte)) error {
	buf := make([]byte, min(a.items, a.data.Size()/a.width)*a.width)
	for k := 0; k < a.items; {
		chunk := buf[:min(len(buf), (a.items-k)*a.width)]
		if _, err := io.ReadFull(a.data, chunk); err != nil {
			return damaged(err)
		}
		for ; len(chunk) > 0; k, chunk = k+1, chunk[a.width:] {
			f(k, chunk[:a.width])
		}
	}
	return nil
}

func (a *array) number(item []byte) float64 {
	var bits uint64
	switch a.width {
	case 1:
		bits = uint64(item[0])
	case 2:
		bits = uint64(a.order.Uint16(item))
	case 4:
		bits = uint64(a.order.Uint32(item))
	default:
		bits = a.order.Uint64(item)
	}
	switch unused := 64 - 8*a.width; {
	case a.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case a.kind != 'f':
		return float64(bits)
	case a.width == 2:
		return fromHalf(uint16(bits))
	case a.width == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func fromHalf(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	v := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent == 0x1f && fraction == 0:
		v = math.Inf(1)
	case exponent == 0x1f:
		v = math.NaN()
	}
	if bits>>15 == 1 {
		return -v
	}
	return v
}

func (a *array) text(item []byte) []byte {
	if a.kind == 'U' {
		var decoded []byte
		for ; len(item) > 0; item = item[4:] {
			decoded = utf8.AppendRune(decoded, rune(a.order.Uint32(item)))
		}
		item = decoded
	}
	item, _ = cleanText(bytes.TrimRight(item, "\x00"))
	return item
}

// texts reads an array of text.
func (a *array) texts() ([]string, error) {
	if !a.isText() {
		return nil, errors.New("want an array of text, found numbers")
	}
	var out []string
	err := a.each(func(_ int, item []byte) { out = append(out, string(a.text(item))) })
	return out, err
}

// dims returns the shape as that of a matrix; a vector is a column.
func (a *array) dims() (rows, cols int, err error) {
	switch len(a.shape) {
	case 0, 1:
		return a.items, 1, nil
	case 2:
		return a.shape[0], a.shape[1], nil
	}
	shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.shape), "[]"), " ", " x ")
	return 0, 0, fmt.Errorf("the array of %s has %d dimensions: reshape it to one or two", shape, len(a.shape))
}

// numbers reads a vector or a matrix, row by row.
func (a *array) numbers() ([]float64, error) {
	rows, cols, err := a.dims()
	if err != nil {
		return nil, err
	}
	if a.isText() {
		return nil, errors.New("the array holds text: convert it with astype(float), or save the table as CSV")
	}
	values := make([]float64, a.items)
	return values, a.each(func(k int, item []byte) {
		if a.fortran {
			k = k%rows*cols + k/rows
		}
		values[k] = a.number(item)
	})
}

func (j *job) readNPY(s *source) (*table, error) {
	a, err := j.openArray(s)
	if err != nil {
		return nil, err
	}
	return j.denseArray(a, NPY)
}

func (j *job) denseArray(a *array, format Format) (*table, error) {
	rows, cols, err := a.dims()
	if err != nil {
		return nil, err
	}
	if err := j.allowDense(rows, cols); err != nil {
		return nil, err
	}
	t := newTable(format, rows, cols)
	t.values, err = a.numbers()
	return t, err
}
