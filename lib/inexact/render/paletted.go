package render

import (
	"cmp"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"maps"
	"slices"
)

// encodePaletted writes an opaque image with at most 256 colours, which makes
// the file a third of the size and is quicker to compress. Unless the image is
// smooth, the many shades along the edges of lines and letters are merged.
func encodePaletted(w io.Writer, img image.Image, smooth bool) error {
	src, ok := img.(*image.RGBA)
	if !ok {
		src = image.NewRGBA(img.Bounds())
		draw.Draw(src, src.Rect, img, src.Rect.Min, draw.Src)
	}
	counts := map[uint32]int{}
	eachRun(src.Pix, func(c uint32, start, end int) { counts[c] += end - start })
	tolerance := 20
	if smooth {
		tolerance = 2
	}
	chosen := choosePalette(counts, tolerance)
	indexOf := make(map[uint32]uint8, len(counts))
	for c := range counts {
		indexOf[c], _ = nearest(chosen, c)
	}
	out := image.NewPaletted(src.Rect, nil)
	for _, c := range chosen {
		out.Palette = append(out.Palette, color.Color(rgb(c)))
	}
	eachRun(src.Pix, func(c uint32, start, end int) {
		if index := indexOf[c]; index != 0 {
			for i := start; i < end; i++ {
				out.Pix[i] = index
			}
		}
	})
	return png.Encode(w, out)
}

// eachRun visits the stretches of pixels of one colour, given as 0xRRGGBB.
func eachRun(pix []byte, visit func(c uint32, start, end int)) {
	for start := 0; start < len(pix); {
		c, end := binary.BigEndian.Uint32(pix[start:]), start+4
		for end < len(pix) && binary.BigEndian.Uint32(pix[end:]) == c {
			end += 4
		}
		visit(c>>8, start/4, end/4)
		start = end
	}
}

// choosePalette takes colours, the commonest first, that differ from those taken
// by more than a tolerance, which grows until 256 are enough.
func choosePalette(counts map[uint32]int, tolerance int) []uint32 {
	const common = 1500 // pixels; such a colour is an area or a line, not an edge
	colors := slices.SortedFunc(maps.Keys(counts), func(a, b uint32) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
	for ; ; tolerance += 1 + tolerance/2 {
		var chosen []uint32
		for _, c := range colors {
			allowed := tolerance
			if counts[c] > common {
				allowed /= 4
			}
			if _, squared := nearest(chosen, c); squared > allowed*allowed {
				chosen = append(chosen, c)
			}
			if len(chosen) > 256 {
				break
			}
		}
		if len(chosen) <= 256 {
			return chosen
		}
	}
}

func nearest(chosen []uint32, c uint32) (index uint8, squaredDistance int) {
	squaredDistance = 1 << 30
	for i, other := range chosen {
		r, g, b := int(c>>16)-int(other>>16), int(c>>8&0xff)-int(other>>8&0xff), int(c&0xff)-int(other&0xff)
		if d := r*r + g*g + b*b; d < squaredDistance {
			index, squaredDistance = uint8(i&0xff), d
		}
	}
	return index, squaredDistance
}
