package dataset

import (
	"archive/zip"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

func isNPZ(archive *zip.Reader) bool {
	return len(archive.File) > 0 &&
		!slices.ContainsFunc(archive.File, func(f *zip.File) bool { return !strings.HasSuffix(f.Name, ".npy") })
}

// npzReader reads an archive of named arrays.
type npzReader struct {
	*job
	files []*zip.File
	names []string
}

func (j *job) readNPZ(archive *zip.Reader) (*table, error) {
	r := &npzReader{job: j, files: archive.File}
	for _, f := range r.files {
		r.names = append(r.names, strings.TrimSuffix(f.Name, ".npy"))
	}
	if j.Array == "" && r.has("format") && r.has("shape") && r.has("data") {
		return r.readSciPy()
	}
	matrix, target, err := r.choose()
	if err != nil {
		return nil, err
	}
	var t *table
	err = r.with(matrix, func(a *array) (err error) {
		t, err = j.denseArray(a, NPZ)
		return err
	})
	if err != nil {
		return nil, err
	}
	j.note("X is the array %s", quote(matrix))
	others := slices.DeleteFunc(slices.Clone(r.names), func(s string) bool { return s == matrix || s == target })
	if len(others) > 0 {
		j.note("left unread: %s", quoteAll(others))
	}
	if target == "" {
		return t, nil
	}
	t.labelName, j.Target = target, ""
	return t, r.with(target, func(a *array) error { return readLabels(t, a) })
}

func (r *npzReader) has(name string) bool { return slices.Contains(r.names, name) }

// with opens the named array for f.
func (r *npzReader) with(name string, f func(*array) error) error {
	i := slices.Index(r.names, name)
	if i < 0 {
		return fmt.Errorf("there is no array %s among %s", quote(name), quoteAll(r.names))
	}
	s, err := r.member(r.files[i])
	var a *array
	if err == nil {
		a, err = r.openArray(s)
	}
	if err == nil {
		err = f(a)
	}
	if err != nil {
		return fmt.Errorf("array %s: %w", quote(name), err)
	}
	return nil
}

// choose names the arrays that become X and Y; there may be no Y.
func (r *npzReader) choose() (matrix, target string, err error) {
	matrix = r.Array
	if r.has(r.Target) {
		target = r.Target
	} else if _, ok := columnNumber(r.Target); !ok && r.Target != "" {
		return "", "", fmt.Errorf("there is no array %s for Options.Target among %s", quote(r.Target), quoteAll(r.names))
	}
	rest := slices.DeleteFunc(slices.Clone(r.names), func(s string) bool { return s == target })
	if matrix == "" && len(rest) == 1 {
		matrix = rest[0]
	}
	for _, usual := range [][2]string{{"X", "y"}, {"X", "Y"}, {"x", "y"}, {"A", "b"}, {"data", "target"}, {"features", "labels"}} {
		if r.has(usual[0]) && r.has(usual[1]) && (matrix == "" || matrix == usual[0]) && target != usual[0] {
			matrix = usual[0]
			if r.Target == "" && target == "" {
				target = usual[1]
			}
		}
	}
	if matrix == "" {
		err = fmt.Errorf("the archive holds the arrays %s: name the matrix with Options.Array, and any target with Options.Target", quoteAll(r.names))
	}
	return matrix, target, err
}

func readLabels(t *table, a *array) (err error) {
	if a.items != t.rows || len(a.shape) > 0 && slices.Max(a.shape) != t.rows {
		return fmt.Errorf("its shape is %v, but a target has one value for each of the %s of X", a.shape, count(t.rows, "row"))
	}
	if !a.isText() {
		t.labels, err = a.numbers()
		return err
	}
	var set levelSet
	t.labels = make([]float64, a.items)
	err = a.each(func(k int, item []byte) {
		t.labels[k] = math.NaN()
		if text := a.text(item); gapOf(text) != anyGap {
			t.labels[k] = float64(set.add(text, 0))
		}
	})
	if err == nil {
		t.setTextLabels(&set)
	}
	return err
}

// readSciPy reads a matrix saved by scipy.sparse.save_npz.
func (r *npzReader) readSciPy() (*table, error) {
	var layout []string
	if err := r.with("format", func(a *array) (err error) { layout, err = a.texts(); return err }); err != nil {
		return nil, err
	}
	shape, err := readIndices[int](r, "shape", math.MaxInt)
	if err != nil {
		return nil, err
	}
	if len(shape) != 2 || len(layout) != 1 {
		return nil, errors.New("the sparse array is not a matrix")
	}
	if !slices.Contains([]string{"coo", "csr", "csc"}, layout[0]) {
		return nil, fmt.Errorf("the sparse layout %s is not supported: convert it with tocsr()", quote(layout[0]))
	}
	t := newTable(NPZ, shape[0], shape[1])
	var values []float64
	err = r.with("data", func(a *array) (err error) {
		if err = r.allowSparse(t.rows, t.cols, float64(a.items)); err == nil {
			values, err = a.numbers()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	rows, cols, err := r.positions(layout[0], t, len(values))
	if err != nil {
		return nil, err
	}
	if len(rows) != len(values) || len(cols) != len(values) {
		return nil, errors.New("the arrays of the sparse matrix differ in length")
	}
	r.note("the archive is a SciPy %s matrix", layout[0])
	r.noteRepeats(t.setEntries(func(yield func(entry)) {
		for k, v := range values {
			yield(entry{rows[k], cols[k], v})
		}
	}))
	return t, nil
}

// positions returns the row and the column of each stored value.
func (r *npzReader) positions(layout string, t *table, stored int) (rows, cols []int32, err error) {
	var errRows, errCols error
	switch layout {
	case "coo":
		rows, errRows = readIndices[int32](r, "row", t.rows)
		cols, errCols = readIndices[int32](r, "col", t.cols)
	case "csr":
		rows, errRows = r.expandPointers(t.rows, stored)
		cols, errCols = readIndices[int32](r, "indices", t.cols)
	case "csc":
		rows, errRows = readIndices[int32](r, "indices", t.rows)
		cols, errCols = r.expandPointers(t.cols, stored)
	}
	return rows, cols, errors.Join(errRows, errCols)
}

// readIndices reads an array of whole numbers from 0 to below bound.
func readIndices[T int | int32](r *npzReader, name string, bound int) ([]T, error) {
	var out []T
	err := r.with(name, func(a *array) error {
		if a.kind != 'i' && a.kind != 'u' {
			return errors.New("want whole numbers")
		}
		out = make([]T, a.items)
		var outside error
		err := a.each(func(k int, item []byte) {
			v := a.number(item)
			if (v < 0 || v >= float64(bound)) && outside == nil {
				outside = fmt.Errorf("the index %.0f is outside the matrix", v)
			}
			out[k] = T(v)
		})
		return errors.Join(err, outside)
	})
	return out, err
}

// expandPointers turns the compressed side of a matrix into one index a value.
func (r *npzReader) expandPointers(side, stored int) ([]int32, error) {
	start, err := readIndices[int](r, "indptr", stored+1)
	if err != nil {
		return nil, err
	}
	if len(start) != side+1 || start[0] != 0 || !slices.IsSorted(start) {
		return nil, errors.New(`array "indptr" does not rise from 0 with one step for each row or column`)
	}
	out := make([]int32, start[side])
	for i := range side {
		for k := start[i]; k < start[i+1]; k++ {
			out[k] = int32(i)
		}
	}
	return out, nil
}
