package problems

import (
	"cmp"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

const maxBlurEntries = 1 << 27

// Blur returns the Gaussian blur of a signal with n samples: A_ij is proportional to
// exp(-(i-j)^2/(2 sigma^2)), and each row sums to 1. Weights below 1e-16 of the largest are left out.
//
// The deblurring problem of NGN, section 5, is [LogLoss] of a blur and a blurred signal, on an l1 ball.
func Blur(n int, sigma float64) (*linop.CSR, error) {
	if err := cmp.Or(checkSize("the length", n, maxVariables), valid.Positive("sigma", sigma)); err != nil {
		return nil, fmt.Errorf("problems.Blur: %w", err)
	}
	reach := int(min(8.6*sigma, float64(n)))
	if entries := float64(n) * float64(min(n, 2*reach+1)); entries > maxBlurEntries {
		return nil, fmt.Errorf("problems.Blur: length %d and sigma %v make %.3g weights: the limit is %d", n, sigma, entries, maxBlurEntries)
	}
	start := make([]int, 1, n+1)
	var index []int32
	var weights []float64
	for i := range n {
		total := 0.0
		for j := max(0, i-reach); j <= min(n-1, i+reach); j++ {
			distance := float64(i-j) / sigma
			weight := math.Exp(-distance * distance / 2)
			index, weights, total = append(index, int32(j)), append(weights, weight), total+weight
		}
		row := weights[start[i]:]
		vec.Scale(row, 1/total, row)
		start = append(start, len(weights))
	}
	return linop.NewCSR(n, n, start, index, weights)
}

// Blur2D returns the Gaussian blur of a picture that is stored row by row: [Blur] along the
// rows and then along the columns. It is matrix-free.
func Blur2D(rows, cols int, sigma float64) (linop.Operator, error) {
	if err := checkPicture(rows, cols); err != nil {
		return nil, fmt.Errorf("problems.Blur2D: %w", err)
	}
	down, err := Blur(rows, sigma)
	if err != nil {
		return nil, err
	}
	across, err := Blur(cols, sigma)
	if err != nil {
		return nil, err
	}
	b := &planeBlur{rows: rows, cols: cols, down: down, across: across, centre: make([]float64, cols)}
	for j := range cols {
		b.centre[j] = across.At(j, j)
	}
	_, first := across.Row(0)
	b.kernel = make([]float64, len(first))
	vec.Scale(b.kernel, 1/first[0], first)
	return b, nil
}

func checkPicture(rows, cols int) error {
	return cmp.Or(checkSize("rows", rows, 1<<14), checkSize("cols", cols, 1<<14))
}

type planeBlur struct {
	rows, cols   int
	down, across *linop.CSR
	// across is a convolution with kernel, which starts at its middle, followed by a scaling with centre.
	kernel, centre []float64
	lines          vec.Pool[[]float64]
}

func (b *planeBlur) Dims() (rows, cols int) { return b.rows * b.cols, b.rows * b.cols }

func (b *planeBlur) Apply(dst, x []float64) {
	line := b.borrowLine(dst, x)
	defer b.lines.Put(line)
	for i := range b.rows {
		clear(line)
		index, weights := b.down.Row(i)
		for k, from := range index {
			vec.Axpy(line, weights[k], b.row(x, int(from)))
		}
		out := b.row(dst, i)
		b.convolve(out, line)
		b.normalise(out, out)
	}
}

func (b *planeBlur) ApplyT(dst, y []float64) {
	line := b.borrowLine(dst, y)
	defer b.lines.Put(line)
	scaled := b.borrowLine(dst, y)
	defer b.lines.Put(scaled)
	clear(dst)
	for i := range b.rows {
		b.normalise(scaled, b.row(y, i))
		b.convolve(line, scaled)
		index, weights := b.down.Row(i)
		for k, to := range index {
			vec.Axpy(b.row(dst, int(to)), weights[k], line)
		}
	}
}

func (b *planeBlur) convolve(dst, line []float64) {
	copy(dst, line)
	for shift := 1; shift < len(b.kernel); shift++ {
		vec.Axpy(dst[shift:], b.kernel[shift], line[:b.cols-shift])
		vec.Axpy(dst[:b.cols-shift], b.kernel[shift], line[shift:])
	}
}

func (b *planeBlur) normalise(dst, line []float64) {
	for j, scale := range b.centre {
		dst[j] = scale * line[j]
	}
}

func (b *planeBlur) row(picture []float64, i int) []float64 { return picture[i*b.cols:][:b.cols] }

func (b *planeBlur) borrowLine(dst, x []float64) []float64 {
	if n := b.rows * b.cols; len(dst) != n || len(x) != n {
		panic(fmt.Errorf("the blur of a %d x %d picture needs vectors of length %d, not %d and %d", b.rows, b.cols, n, len(dst), len(x)))
	}
	return b.lines.Get(func() []float64 { return make([]float64, b.cols) })
}

// Phantom returns a test picture, row by row: a disc, a ring, bars of falling width and four dots,
// with values up to 1 on a background of 0. It is nil unless both sizes are between 1 and 16384.
func Phantom(rows, cols int) []float64 {
	if checkPicture(rows, cols) != nil {
		return nil
	}
	picture := make([]float64, 0, rows*cols)
	for i := range rows {
		for j := range cols {
			picture = append(picture, phantomAt((float64(j)+0.5)/float64(cols), (float64(i)+0.5)/float64(rows)))
		}
	}
	return picture
}

func phantomAt(x, y float64) float64 {
	within := func(cx, cy, radius float64) bool { return math.Hypot(x-cx, y-cy) <= radius }
	switch {
	case within(0.27, 0.28, 0.15):
		return 0.7
	case within(0.72, 0.28, 0.17) && !within(0.72, 0.28, 0.11):
		return 1
	case within(0.72, 0.64, 0.05), within(0.86, 0.66, 0.03), within(0.72, 0.83, 0.035), within(0.84, 0.81, 0.02):
		return 1
	case y > 0.58 && y < 0.9:
		for _, bar := range [][2]float64{{0.1, 0.2}, {0.28, 0.35}, {0.41, 0.455}, {0.5, 0.53}} {
			if x >= bar[0] && x < bar[1] {
				return 0.85
			}
		}
	}
	return 0
}
