package dataset_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
)

type options = dataset.Options

// rowsOf prints a matrix as "[1 2] [3 4]", with every digit.
func rowsOf(m mat.Matrix) string {
	rows, _ := m.Dims()
	var out []string
	for i := range rows {
		out = append(out, fmt.Sprint(mat.Row(nil, i, m)))
	}
	return strings.Join(out, " ")
}

// numbersOf prints X, and then any Y after a bar.
func numbersOf(d *dataset.Dataset) string {
	if d.Y == nil {
		return rowsOf(d.X)
	}
	return fmt.Sprint(rowsOf(d.X), " | ", d.Y)
}

// An accepted file gives these numbers and, if note is set, says so.
type accepted struct {
	name, content string
	opt           options
	want, note    string
}

func checkAccepted(t *testing.T, cases []accepted) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			d := parse(t, c.content, c.opt)
			if got := numbersOf(d); got != c.want {
				t.Errorf("got  %s\nwant %s\n%v", got, c.want, d)
			}
			if notes := strings.Join(d.Notes, "\n"); !strings.Contains(notes, c.note) {
				t.Errorf("no note has %q:\n%s", c.note, notes)
			}
		})
	}
}

// A refused file gives an error with each of the phrases that " … " divides.
type refused struct {
	name, content string
	opt           options
	phrases       string
}

func checkRefused(t *testing.T, cases []refused) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			d, err := dataset.Parse(c.content, c.opt)
			if err == nil {
				t.Fatalf("read as %s\n%v", numbersOf(d), d)
			}
			checkError(t, err, c.phrases)
		})
	}
}

func checkError(t *testing.T, err error, phrases string) {
	t.Helper()
	for phrase := range strings.SplitSeq(phrases, " … ") {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error lacks %q: %v", phrase, err)
		}
	}
}

func parse(t *testing.T, content string, opt options) *dataset.Dataset {
	t.Helper()
	d, err := dataset.Parse(content, opt)
	check(t, err)
	return d
}

func read(t *testing.T, path string, opt options) *dataset.Dataset {
	t.Helper()
	d, err := dataset.Read(path, opt)
	check(t, err)
	return d
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func encoded(t testing.TB, enc encoding.Encoding, text string) string {
	t.Helper()
	s, err := enc.NewEncoder().String(text)
	check(t, err)
	return s
}

func gzipped(t testing.TB, content string) string {
	t.Helper()
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, err := z.Write([]byte(content))
	check(t, errors.Join(err, z.Close()))
	return b.String()
}

func zipped(t testing.TB, files map[string]string) string {
	t.Helper()
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		header := &zip.FileHeader{Name: name}
		if len(files[name]) > 1000 {
			header.Method = zip.Deflate
		}
		w, err := z.CreateHeader(header)
		check(t, err)
		_, err = w.Write([]byte(files[name]))
		check(t, err)
	}
	check(t, z.Close())
	return b.String()
}

// npy builds an .npy file from the parts of its header.
func npy(kind, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }\n", kind, shape)
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + data
}
