package dataset_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
)

func TestFilesThatOtherToolsWrite(t *testing.T) {
	hasHeader, noHeader := options{Header: dataset.HasHeader}, options{Header: dataset.NoHeader}
	zero, one := strings.Repeat("\x00", 8), "\x00\x00\x00\x00\x00\x00\xf0\x3f"
	pair := zipped(t, map[string]string{"X.npy": npy("<f8", "1, 1", zero), "y.npy": npy("<f8", "1,", one)})
	checkAccepted(t, []accepted{
		{"pandas numbers the columns", "0,1,2\n1.5,2.0,-3.0\n", options{}, "[1.5 2 -3]", "line 1 is the header"},
		{"a range is data", "0,1,2\n3,4,5\n", options{}, "[0 1 2] [3 4 5]", "Options.Header"},
		{"a series or a grid", "0\n0.5\n", options{}, "[0] [0.5]", "if pandas wrote it"},
		{"R without quotes, as stated", "a b\n1 5 6\n2 7 8\n", hasHeader, "[5 6] [7 8]", "left out column 1"},
		{"one such column", "a\n1\t5\n2\t7\n", hasHeader, "[5] [7]", "left out column 1"},
		{"a title, as stated", "a b\n1 5 6\n2 7 8\n", noHeader, "[1 5 6] [2 7 8]", "title"},
		{"a title set apart", "a b\n\n1 5 6\n2 7 8\n", options{}, "[1 5 6] [2 7 8]", "title"},
		{"a size that is data", "3\n1.5\n2.5\n3.5\n", noHeader, "[3] [1.5] [2.5] [3.5]", ""},
		{"a countdown", "3\n2\n1\n0\n", options{}, "[3] [2] [1] [0]", ""},
		{"banners", "#######\n#Look!\n*******\nx y z\n1 2 3\n", options{}, "[1 2 3]", "line 4 is the header"},
		{"times after a number", "id\ttime\n1\t12:30\n2\t12:31\n", options{Drop: []string{"time"}}, "[1] [2]", ""},
		{"times before a comma", "t,v\n12:30,1\n12:31,2\n", options{Drop: []string{"t"}}, "[1] [2]", ""},
		{"pairs like times", "1 1:10\n-1 2:20\n", options{}, "[10 0] [0 20] | [1 -1]", ""},
		{"scikit-learn states the base", "# Column indices are zero-based\n3 1:5\n", options{}, "[0 5] | [3]", "as line 1 says"},
		{"a column named like an image", "P2\n1\n1\n9\n4\n7\n", options{}, "[1] [1] [9] [4] [7]", "header"},
		{"X is named, y is not", pair, options{Array: "X"}, "[0] | [1]", ""},
		{"padded with zeros", "k,v\nab\x00\x00,1\nab,2\n", options{}, "[1 1] [1 2]", ""},
		{"cut within a number", strings.Repeat("1.25\n", 11) + "1.2", options{}, strings.Repeat("[1.25] ", 11) + "[1.2]", "cut short"},
	})
	checkRefused(t, []refused{
		{"two numbered columns", "0,1\n1.5,2.0\n2.5,3.0\n", options{}, "line 1 … Options.Header"},
		{"R without quotes", "a b\n1 5 6\n2 7 8\n", options{}, "line 1 … row numbers … Options.Header"},
		{"a count above a vector", "3\n1.5\n2.5\n3.5\n", options{}, "line 1 … size … Options.FirstLine"},
		{"sides above a table", "3 2\n1.5 2.5\n3.5 4.5\n5.5 6.5\n", options{}, "line 1 … size … Options.FirstLine"},
		{"Fortran fields run together", " 1.000-2.000\n 3.000 4.000\n", options{}, "line 1"},
		{"Fortran repeats", " 3*0.0 1.0\n 1 2 3 4\n", options{}, "line 1"},
		{"Fortran overflows first", "***** *****\n2.0 3.0\n4.0 5.0\n", options{}, "line 1"},
		{"Fortran overflows below the header", "x y\n***** *****\n2.0 3.0\n4.0 5.0\n", options{}, `line 2 … "*****"`},
		{"below the limit of detection", "a,b\n<0.5,<0.5\n1,2\n3,4\n", options{}, `line 2 … "<0.5"`},
		{"a narrow column in Excel", "x,y\n1,2\n####,7\n2,3\n", options{}, `line 3 … "####"`},
		{"an error in German Excel", "x;y\n1;2\n#ZAHL!;7\n2;3\n", options{}, "line 3 … 1 missing value"},
		{"a number among words", "k,v\na,1\nb,1\na,1\n7,1\n", options{}, `line 5 … "7" is a number`},
		{"zeros after a crash", strings.Repeat("1.25,2.25\n", 99) + "1.25,2\x00\x00\x00", options{}, "line 100 … damaged"},
		{"zeros among pairs", strings.Repeat("1 1:2.25\n", 300) + "1 1:2\x00\x00\n", options{}, "line 301 … damaged"},
		{"UTF-16 appended", strings.Repeat("1.25,2.25\n", 99) + "1\x00,\x002\x00", options{}, "line 100 … encoding"},
		{"Octave's sparse text", "# name: A\n# type: sparse matrix\n1 1 5\n3 2 4\n", options{}, "Octave"},
		{"ARFF", "@relation r\n@attribute a numeric\n@data\n1\n", options{}, "ARFF … Options.FirstLine"},
		{"R object", gzipped(t, "X\n\x00\x00\x00\x03"), options{}, "write.csv"},
		{"PPM", "P6\n1 1\n255\nabc", options{}, "PPM"},
	})
}

func TestIdentifiersArePointedOut(t *testing.T) {
	var table strings.Builder
	for i := range 100 {
		fmt.Fprintf(&table, "%d,0.5\n", 5000+37*i%101)
	}
	if d := parse(t, table.String(), options{}); !strings.Contains(strings.Join(d.Notes, "\n"), "identifier") {
		t.Errorf("no note on the first column:\n%v", d)
	}
}

func TestWrittenRowsNeverPassForAHeader(t *testing.T) {
	for _, m := range []*mat.Dense{
		mat.NewDense(2, 3, []float64{0, 1, 2, 0.5, 0.5, 0.5}),
		mat.NewDense(2, 2, []float64{2019, 2020, 0.5, 7}),
		mat.NewDense(4, 1, []float64{3, 0.5, 0.5, 0.5}),
	} {
		path := filepath.Join(t.TempDir(), "m.csv")
		check(t, dataset.Write(path, m))
		if got := read(t, path, options{}).X; !mat.Equal(got, m) {
			t.Errorf("wrote %s, read %s", rowsOf(m), rowsOf(got))
		}
	}
}

func TestSmallFilesCannotCostMuch(t *testing.T) {
	var picture bytes.Buffer
	check(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 1, 1))))
	claim := picture.Bytes()
	binary.BigEndian.PutUint32(claim[16:], 16000)
	binary.BigEndian.PutUint32(claim[20:], 16000)
	binary.BigEndian.PutUint32(claim[29:], crc32.ChecksumIEEE(claim[12:29]))
	mebibyte := gzipped(t, strings.Repeat("1,2\n", 1<<18))
	checkRefused(t, []refused{
		{"gzip that hides its size", strings.Repeat(mebibyte, 4096), options{}, "first 32 … beyond the limit of 2 GiB"},
		{"an endless line", strings.Repeat("a", 2<<20), options{MaxBytes: 8 << 20}, "line 1 … limit of 1 MiB"},
		{"endless fields", strings.Repeat("1,", 5000) + "\n", options{MaxBytes: 1 << 20}, "line 1 … limit of 2048 columns"},
		{"pixels that are not there", string(claim), options{}, "16000 x 16000 pixels cannot fit"},
	})
}
