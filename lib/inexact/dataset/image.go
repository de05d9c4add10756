package dataset

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"regexp"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
)

// A codec decodes one kind of image.
type codec struct {
	name   string
	magic  func(head []byte) bool
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

func (c codec) failure(err error) error {
	if errors.As(err, new(tiff.UnsupportedError)) {
		err = fmt.Errorf("%w: save it as PNG, or its numbers as .npy", err)
	}
	return fmt.Errorf("cannot decode the %s image: %w", c.name, err)
}

func startsWith(prefixes ...string) func([]byte) bool {
	return func(head []byte) bool {
		for _, p := range prefixes {
			if bytes.HasPrefix(head, []byte(p)) {
				return true
			}
		}
		return false
	}
}

var codecs = []codec{
	{"PNG", startsWith("\x89PNG"), png.DecodeConfig, png.Decode},
	{"JPEG", startsWith("\xff\xd8\xff"), jpeg.DecodeConfig, jpeg.Decode},
	{"GIF", startsWith("GIF87a", "GIF89a"), gif.DecodeConfig, gif.Decode},
	{"TIFF", startsWith("II*\x00", "MM\x00*"), tiff.DecodeConfig, tiff.Decode},
	{"BMP", isBMP, bmp.DecodeConfig, bmp.Decode},
}

// isBMP looks past the letters, with which a column such as BMI also begins.
func isBMP(head []byte) bool {
	return len(head) > 18 && string(head[:2]) == "BM" && binary.LittleEndian.Uint32(head[14:]) < 256
}

// readImage returns the brightness of each pixel, from 0 for black to 1 for white.
func (j *job) readImage(s *source, c codec) (*table, error) {
	r, err := s.open()
	if err != nil {
		return nil, err
	}
	config, err := c.config(r)
	if err != nil {
		return nil, c.failure(err)
	}
	if err := j.allowDense(config.Height, config.Width); err != nil {
		return nil, err
	}
	// A byte holds 8 pixels at most.
	if c.name == "PNG" && int64(config.Height)*int64(config.Width) > 8*bestDeflate*s.size {
		return nil, damaged(fmt.Errorf("%d x %d pixels cannot fit in %d bytes", config.Height, config.Width, s.size))
	}
	if r, err = s.open(); err != nil {
		return nil, err
	}
	img, err := c.decode(r)
	if err != nil {
		return nil, c.failure(err)
	}
	j.note("%s: brightness runs from 0 (black) to 1 (white), and row 1 is the top", c.name)
	if c.name == "JPEG" {
		j.note("pixels are as stored: a camera's orientation tag is not applied")
	}
	return j.brightness(img), nil
}

func (j *job) brightness(img image.Image) *table {
	const full = 0xffff
	box := img.Bounds()
	t := newTable(Image, box.Dy(), box.Dx())
	t.values = make([]float64, 0, t.rows*t.cols)
	var coloured, transparent bool
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			r, g, b, a := img.At(x, y).RGBA()
			coloured, transparent = coloured || r != g || g != b, transparent || a != full
			t.values = append(t.values, float64(299*r+587*g+114*b+1000*(full-a))/(1000*full))
		}
	}
	if coloured {
		j.note("colour became gray: 0.299 red + 0.587 green + 0.114 blue")
	}
	if transparent {
		j.note("transparent pixels were laid over white")
	}
	return t
}

// pgmHeader matches the kind, width, height and white level of a portable map.
// The sides share a line, or else a column named P2 would pass for one.
var pgmHeader = regexp.MustCompile(`^P([2356])(?:[ \t]*[\r\n](?:\s|#.*)*| )(\d+) +(\d+)(?:\s|#.*)+(\d+)\s`)

// readPGM reads a portable gray map, in which the classic test images come.
func (j *job) readPGM(s *source, head []byte) (*table, error) {
	m := pgmHeader.FindSubmatch(head)
	header, fields := m[0], m[1:]
	if kind := fields[0][0]; kind == '3' || kind == '6' {
		return nil, errors.New("this is a PPM image: save it as PNG or PGM")
	}
	cols, _ := parseIndex(fields[1])
	rows, _ := parseIndex(fields[2])
	white, _ := parseIndex(fields[3])
	if err := j.allowDense(rows, cols); err != nil {
		return nil, err
	}
	if white < 1 || white > 0xffff || int64(rows*cols) > s.size {
		return nil, damaged(errors.New("the PGM header does not fit the file"))
	}
	r, err := s.open()
	if err != nil {
		return nil, err
	}
	in := bufio.NewReader(r)
	if _, err := in.Discard(len(header)); err != nil {
		return nil, damaged(err)
	}
	t := newTable(Image, rows, cols)
	t.values = make([]float64, rows*cols)
	for k := range t.values {
		level, err := readGray(in, fields[0][0] == '2', white)
		if err != nil {
			return nil, damaged(err)
		}
		t.values[k] = float64(level) / float64(white)
	}
	j.note("PGM: brightness runs from 0 (black) to 1 (white), and row 1 is the top")
	return t, nil
}

func readGray(in *bufio.Reader, plain bool, white int) (level int, err error) {
	if plain {
		var word string
		_, err = fmt.Fscan(in, &word)
		var ok bool
		if level, ok = parseIndex([]byte(word)); !ok && err == nil {
			err = fmt.Errorf("%s is not a level of gray", quote(word))
		}
	} else {
		for rest := white; rest > 0 && err == nil; rest >>= 8 {
			var c byte
			c, err = in.ReadByte()
			level = level<<8 | int(c)
		}
	}
	if level > white && err == nil {
		err = fmt.Errorf("a pixel of %d is brighter than white, %d", level, white)
	}
	return level, err
}
