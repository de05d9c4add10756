package dataset_test

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math"
	"os"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// fixture returns a file that NumPy or SciPy wrote; see testdata/make.py.
func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	check(t, err)
	return string(data)
}

func TestNumPy(t *testing.T) {
	const a = "[1 0 3] [0 5 6]"
	var cases []accepted
	for _, name := range []string{"f8.npy", "f4-big-fortran.npy", "f2.npy", "u1.npy", "version2.npy", "csr.npz", "csc.npz", "coo.npz"} {
		cases = append(cases,
			accepted{name, fixture(t, name), options{}, a, ""},
			accepted{name + ".gz", gzipped(t, fixture(t, name)), options{}, a, ""})
	}
	checkAccepted(t, append(cases, []accepted{
		{"signed", fixture(t, "i2-negative.npy"), options{}, "[-1 0 -3] [0 -5 -6]", ""},
		{"truth values", fixture(t, "bool.npy"), options{}, "[1 0 1] [0 1 1]", ""},
		{"vector", npy("|i1", "2,", "\x01\xff"), options{}, "[1] [-1]", ""},
		{"tiny half", npy("<f2", "", "\x01\x80"), options{}, "[-5.960464477539063e-08]", ""},
		{"X and y", fixture(t, "xy.npz"), options{Positive: "été"}, a + " | [1 -1]", `X is the array "X"`},
		{"named target", fixture(t, "unnamed.npz"), options{Target: "arr_1"}, a + " | [2.5 7]", ""},
		{"named matrix", fixture(t, "unnamed.npz"), options{Array: "arr_0", Target: "1"}, "[0 3] [5 6] | [1 -1]", `left unread: "arr_1"`},
	}...))
	if _, ok := parse(t, fixture(t, "csc.npz"), options{}).X.(*linop.CSR); !ok {
		t.Error("a SciPy matrix did not stay sparse")
	}
}

func TestNumPyErrors(t *testing.T) {
	scipy := func(indices, pointers string) string {
		return zipped(t, map[string]string{
			"format.npy": npy("|S3", "", "csr"), "shape.npy": npy("|i1", "2,", "\x02\x02"), "data.npy": npy("|i1", "1,", "\x07"),
			"indices.npy": npy("|i1", "1,", indices), "indptr.npy": npy("|i1", "3,", pointers),
		})
	}
	checkRefused(t, []refused{
		{"complex", fixture(t, "complex.npy"), options{}, `"c16" is not supported`},
		{"three dimensions", fixture(t, "cube.npy"), options{}, "2 x 2 x 2 … reshape"},
		{"fields", fixture(t, "fields.npy"), options{}, "named fields"},
		{"objects", npy("|O", "1,", "anything"), options{}, "pickled"},
		{"cut short", npy("<f8", "2,", "12345678"), options{}, "16 bytes … cut short"},
		{"two arrays", fixture(t, "u1.npy") + fixture(t, "u1.npy"), options{}, "several arrays"},
		{"no rows", npy("<f8", "0, 3", ""), options{}, "0 x 3"},
		{"missing", npy("<f2", "2,", "\x00\x3c\x00\x7e"), options{}, "row 2 … 1 missing value"},
		{"infinite", npy("<f2", "1,", "\x00\x7c"), options{}, "row 1 … not finite"},
		{"which array", fixture(t, "unnamed.npz"), options{}, `"arr_0", "arr_1" … Options.Array`},
		{"no such array", fixture(t, "xy.npz"), options{Target: "z"}, `"z" … "X", "y"`},
		{"target of another length", zipped(t, map[string]string{"A.npy": fixture(t, "u1.npy"), "b.npy": npy("|u1", "3,", "abc")}), options{}, `"b" … 2 rows`},
		{"sparse index outside", scipy("\x02", "\x00\x01\x01"), options{}, `"indices" … outside`},
		{"sparse pointers fall", scipy("\x01", "\x00\x01\x00"), options{}, `"indptr"`},
	})
}

func TestImages(t *testing.T) {
	gray := image.NewGray(image.Rect(0, 0, 3, 2))
	copy(gray.Pix, []byte{0, 51, 102, 153, 204, 255})
	palette := image.NewPaletted(gray.Rect, nil)
	for i, level := range gray.Pix {
		palette.Palette, palette.Pix[i] = append(palette.Palette, color.Gray{level}), byte(i)
	}
	for name, c := range map[string]struct {
		encode    func(*bytes.Buffer) error
		tolerance float64
	}{
		"PNG":  {func(b *bytes.Buffer) error { return png.Encode(b, gray) }, 0},
		"GIF":  {func(b *bytes.Buffer) error { return gif.Encode(b, palette, nil) }, 0},
		"TIFF": {func(b *bytes.Buffer) error { return tiff.Encode(b, gray, nil) }, 0},
		"BMP":  {func(b *bytes.Buffer) error { return bmp.Encode(b, gray) }, 0},
		"JPEG": {func(b *bytes.Buffer) error { return jpeg.Encode(b, gray, &jpeg.Options{Quality: 100}) }, 0.01},
		"PGM": {func(b *bytes.Buffer) error {
			_, err := b.WriteString("P5\n# x\n3 2\n255\n" + string(gray.Pix))
			return err
		}, 0},
		"plain PGM": {func(b *bytes.Buffer) error { _, err := b.WriteString("P2\n3 2\n5\n0 1 2\n3 4 5\n"); return err }, 0},
	} {
		var b bytes.Buffer
		check(t, c.encode(&b))
		d := parse(t, b.String(), options{})
		if rows, _ := d.X.Dims(); rows != 2 || floats.Distance(d.Vector(), []float64{0, 0.2, 0.4, 0.6, 0.8, 1}, math.Inf(1)) > c.tolerance {
			t.Errorf("%s was read as %s", name, numbersOf(d))
		}
	}

	colour := image.NewNRGBA(image.Rect(0, 0, 2, 1))
	colour.Set(0, 0, color.NRGBA{R: 255, A: 255})
	var b bytes.Buffer
	check(t, png.Encode(&b, colour))
	checkAccepted(t, []accepted{
		{"red and clear", b.String(), options{}, "[0.299 1]", "colour became gray"},
		{"16 bits", "P5 2 1 1000\n\x01\xf4\x03\xe8", options{}, "[0.5 1]", ""},
	})
	checkRefused(t, []refused{
		{"PNG cut short", b.String()[:40], options{}, "cannot decode the PNG"},
		{"PGM cut short", "P5\n2 2\n255\nabc", options{}, "cut short"},
	})
}
