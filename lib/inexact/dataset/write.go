package dataset

import (
	"bufio"
	"compress/gzip"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// Write saves m with every digit, in the format that the end of path names:
// .csv, .tsv, .mtx or .npy, which .gz may follow. A *linop.CSR stays sparse
// in .mtx. An existing file is replaced only once the new one is complete.
func Write(path string, m mat.Matrix) error {
	return save(path, &output{matrix: m})
}

// WriteVector is [Write] for a vector, which it saves as one column, or as an
// array of one dimension in .npy.
func WriteVector(path string, v []float64) error {
	out := &output{vector: true}
	if len(v) > 0 {
		out.matrix = mat.NewVecDense(len(v), v)
	}
	return save(path, out)
}

// Write saves d as a .csv or .tsv file: a header, the columns of X, and last
// the target, with its labels if it has classes. A spreadsheet shows names and
// labels as text: one that would pass for a formula gets an apostrophe before
// it, which [Read] removes.
func (d *Dataset) Write(path string) error {
	if d.X == nil {
		return save(path, &output{})
	}
	out := &output{matrix: d.X, names: d.Names(), target: d.Y, classes: d.Classes}
	if d.Y != nil {
		out.names = append(out.names, d.Target)
	}
	return save(path, out)
}

// An output is what a file is to hold. A bufio.Writer keeps its first error
// for Flush, so the methods that fill one return none.
type output struct {
	matrix  mat.Matrix
	vector  bool
	names   []string
	target  []float64
	classes []string
}

func save(path string, out *output) error {
	name, zipped := strings.CutSuffix(strings.ToLower(path), ".gz")
	encode, err := out.encoder(filepath.Ext(name))
	if err == nil {
		err = replaceFile(expandHome(path), func(w io.Writer) error {
			if !zipped {
				return buffered(w, encode)
			}
			z := gzip.NewWriter(w)
			return errors.Join(buffered(z, encode), z.Close())
		})
	}
	if err != nil {
		return fmt.Errorf("dataset: cannot write %s: %w", path, err)
	}
	return nil
}

func buffered(w io.Writer, encode func(*bufio.Writer)) error {
	b := bufio.NewWriter(w)
	encode(b)
	return b.Flush()
}

func (o *output) encoder(extension string) (func(*bufio.Writer), error) {
	if o.matrix == nil {
		return nil, errors.New("there are no values")
	}
	rows, cols := o.matrix.Dims()
	sparse, _ := o.matrix.(*linop.CSR)
	switch {
	case rows == 0 || cols == 0:
		return nil, errors.New("there are no values")
	case o.target != nil && len(o.target) != rows:
		return nil, fmt.Errorf("there are %s in X but %s in Y", count(rows, "row"), count(len(o.target), "value"))
	case o.names != nil && extension != ".csv" && extension != ".tsv":
		return nil, errors.New("only .csv and .tsv hold names: for other formats use Write on X and WriteVector on Y")
	case sparse != nil && extension == ".mtx":
		return func(w *bufio.Writer) { writeCoordinates(w, sparse) }, nil
	case sparse != nil && 8*float64(rows)*float64(cols) > DefaultMaxBytes:
		return nil, fmt.Errorf("with its zeros, the sparse matrix of %d x %d is beyond the limit of %s: use .mtx", rows, cols, byteCount(DefaultMaxBytes))
	}
	switch extension {
	case ".csv":
		return func(w *bufio.Writer) { o.writeTable(w, ",") }, nil
	case ".tsv":
		return func(w *bufio.Writer) { o.writeTable(w, "\t") }, nil
	case ".mtx":
		return o.writeMarketArray, nil
	case ".npy":
		return o.writeNPY, nil
	}
	return nil, errors.New("end the name in .csv, .tsv, .mtx or .npy, and then .gz if you like")
}

// replaceFile writes beside path and then renames, keeping links and permissions.
func replaceFile(path string, write func(io.Writer) error) error {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	temporary := filepath.Join(filepath.Dir(path), ".dataset-"+rand.Text())
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // The user's umask applies.
	if err != nil {
		return errors.Unwrap(err) // the cause, without the temporary name
	}
	if old, statErr := os.Stat(path); statErr == nil {
		err = f.Chmod(old.Mode().Perm())
	}
	if err = errors.Join(err, write(f), f.Close()); err == nil {
		err = errors.Unwrap(os.Rename(temporary, path))
	}
	if err != nil {
		return errors.Join(err, os.Remove(temporary))
	}
	return nil
}

func put(w *bufio.Writer, parts ...string) {
	for _, s := range parts {
		_, _ = w.WriteString(s)
	}
}

// quoteCell always quotes, so that no locale splits a text and a header of
// numbers is still a header. It guards what a spreadsheet would evaluate.
func quoteCell(text string) string {
	text = strings.TrimSpace(text)
	if _, number := parsePlain([]byte(text)); !number && strings.IndexAny(text, "=+-@") == 0 {
		text = "'" + text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

func (o *output) writeTable(w *bufio.Writer, separator string) {
	if strings.ContainsFunc(strings.Join(o.names, "")+strings.Join(o.classes, ""), func(r rune) bool { return r > unicode.MaxASCII }) {
		put(w, byteOrderMark) // without which Excel assumes a code page
	}
	var cells []string
	for _, name := range o.names {
		cells = append(cells, quoteCell(name))
	}
	if cells != nil {
		put(w, strings.Join(cells, separator), "\n")
	}
	rows, cols := o.matrix.Dims()
	for i := range rows {
		cells = cells[:0]
		for c := range cols {
			cells = append(cells, formatNumber(o.matrix.At(i, c)))
		}
		if i == 0 && o.names == nil && passesForHeader(cells, rows) {
			cells[0] += ".0"
		}
		if o.target != nil {
			cells = append(cells, o.targetCell(o.target[i]))
		}
		put(w, strings.Join(cells, separator), "\n")
	}
}

// passesForHeader reports whether a first row could be read as column
// numbers, as years, or as the size of the rest.
func passesForHeader(cells []string, rows int) bool {
	first, whole := parseIndex([]byte(cells[0]))
	return whole && rows > 1 && (len(cells) > 1 && counts(cells, first) || rows > 3 && first == rows-1)
}

func (o *output) targetCell(y float64) string {
	if len(o.classes) != 2 || math.Abs(y) != 1 {
		return formatNumber(y)
	}
	label := o.classes[int(y+1)/2]
	if _, number := parsePlain([]byte(label)); number {
		return label
	}
	return quoteCell(label)
}

func (o *output) writeMarketArray(w *bufio.Writer) {
	rows, cols := o.matrix.Dims()
	put(w, "%%MatrixMarket matrix array real general\n", fmt.Sprintln(rows, cols))
	for c := range cols {
		for i := range rows {
			put(w, formatNumber(o.matrix.At(i, c)), "\n")
		}
	}
}

func writeCoordinates(w *bufio.Writer, m *linop.CSR) {
	rows, cols := m.Dims()
	put(w, "%%MatrixMarket matrix coordinate real general\n", fmt.Sprintln(rows, cols, m.NNZ()))
	for i := range rows {
		index, values := m.Row(i)
		for k, c := range index {
			put(w, fmt.Sprintln(i+1, c+1, formatNumber(values[k])))
		}
	}
}

func (o *output) writeNPY(w *bufio.Writer) {
	const lead, alignment = 10, 64
	rows, cols := o.matrix.Dims()
	shape := fmt.Sprintf("(%d, %d)", rows, cols)
	if o.vector {
		shape = fmt.Sprintf("(%d,)", rows)
	}
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': " + shape + ", }"
	header += strings.Repeat(" ", alignment-1-(lead+len(header))%alignment) + "\n"
	put(w, npyMagic, "\x01\x00", string(binary.LittleEndian.AppendUint16(nil, uint16(len(header)))), header)
	for i := range rows {
		for c := range cols {
			_, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(o.matrix.At(i, c))))
		}
	}
}
