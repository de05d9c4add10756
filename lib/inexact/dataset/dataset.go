package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// Matrix is both an operator and a gonum matrix. It is a *linop.CSR for
// sparse data, and otherwise a *linop.Dense.
type Matrix interface {
	linop.Rows
	mat.Matrix
}

// A Dataset is the content of a file, as numbers. All of them are finite.
type Dataset struct {
	// X has a row for each sample and a column for each feature. For a file
	// that holds a matrix or an image, it is that matrix.
	X Matrix
	// Y is the target, or nil if there is none. Two classes are -1 and +1.
	Y []float64
	// Target is the name of Y.
	Target string
	// Classes holds the labels that became -1 and +1, in that order. It is
	// nil if Y holds the numbers of the file, to be fitted by regression.
	Classes []string
	// Center and Scale undo Options.Standardize: column j of the file is
	// Center[j] + Scale[j]*X[:, j]. They are nil without that option.
	Center, Scale []float64
	// Format is the kind of file that was read.
	Format Format
	// Notes lists what was assumed, skipped and changed.
	Notes []string

	path               string
	fileRows, fileCols int
	names              []string // nil, or empty where a column goes by its number
}

// Read reads the file at path, whose format it tells from the content.
func Read(path string, opt Options) (*Dataset, error) {
	f, err := os.Open(expandHome(path))
	if err != nil {
		return nil, fmt.Errorf("dataset: %w", err)
	}
	defer f.Close()
	j := &job{Options: opt}
	s, err := j.fileSource(f)
	var d *Dataset
	if err == nil {
		d, err = j.run(s)
	}
	if err != nil {
		return nil, fmt.Errorf("dataset: %s: %w", path, err)
	}
	d.path = path
	return d, nil
}

// Parse is [Read] for the content of a file, which it does not keep.
func Parse[T string | []byte](content T, opt Options) (*Dataset, error) {
	j := &job{Options: opt}
	d, err := j.run(plainSource(bytes.NewReader([]byte(content)), int64(len(content))))
	if err != nil {
		return nil, fmt.Errorf("dataset: %w", err)
	}
	return d, nil
}

func (j *job) run(s *source) (*Dataset, error) {
	if err := j.check(); err != nil {
		return nil, err
	}
	t, err := j.read(s)
	if err != nil {
		return nil, err
	}
	return j.prepare(t)
}

// expandHome reads a leading "~/" as a shell would.
func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

// fileSource streams a regular file. A pipe can be read only once, so it is held in memory.
func (j *job) fileSource(f *os.File) (*source, error) {
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case info.Mode().IsRegular():
		return plainSource(f, info.Size()), nil
	}
	data, err := io.ReadAll(io.LimitReader(f, max(j.limit(), j.limit()+1)))
	if err != nil {
		return nil, err
	}
	return plainSource(bytes.NewReader(data), int64(len(data))), j.allow("holding the stream", float64(len(data)))
}

// Names returns the names of the columns of X. One that the file does not
// name goes by its number there, and a one-hot column by "name=value".
func (d *Dataset) Names() []string {
	_, cols := d.X.Dims()
	names := make([]string, cols)
	for c := range names {
		names[c] = d.name(c)
	}
	return names
}

func (d *Dataset) name(c int) string {
	if c < len(d.names) && d.names[c] != "" {
		return d.names[c]
	}
	return strconv.Itoa(c + 1)
}

// Vector returns a copy of the entries of X, row by row and zeros included:
// the vector that a file of one row or column holds, or the pixels of an image.
func (d *Dataset) Vector() []float64 {
	rows, cols := d.X.Dims()
	v := make([]float64, rows*cols)
	for i := range rows {
		d.X.AddRow(v[i*cols:(i+1)*cols], i, 1)
	}
	return v
}
