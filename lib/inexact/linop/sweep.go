package linop

import (
	"math/bits"
	"sort"

	"github.com/inexactlab/inexact/lib/inexact/internal/parallel"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Work is counted in entries of a dense matrix.
const (
	minSharedWork = 3 << 15 // the least that is worth a second thread
	partWork      = 1 << 17 // the least in each of many parts
	denseBlock    = 1 << 11 // half of a first-level cache
	sparseBlock   = 1 << 13
	rowWork       = 16 // what a row costs beside its entries
	sparseWork    = 4  // what an entry of a sparse matrix costs
)

// split divides rows into parts of equal work, and returns their bounds, which are multiples of
// vec.Tile but for the last. Each part will add up a vector of length cols of its own.
// The parts depend on the matrix alone, so a sum is formed in one order on any number of threads.
func split(rows, cols int, workBefore func(row int) int) []int {
	work := workBefore(rows)
	parts := 1
	if work >= minSharedWork {
		parts = max(1, min(max(2, work/partWork), work/cols/32, parallel.MaxParts))
	}
	parts = 1 << (bits.Len(uint(parts)) - 1)
	bounds := make([]int, parts+1)
	for p := 1; p < parts; p++ {
		row := sort.Search(rows, func(row int) bool { return workBefore(row) >= work/parts*p })
		bounds[p] = row - row%vec.Tile
	}
	bounds[parts] = rows
	return bounds
}

// rowBlocks is a matrix that multiplies by the rows first..first+len(z)-1.
type rowBlocks interface {
	mulRows(z []float64, first int, x []float64)
	// addRows adds the transposed product to dst. The next block starts ahead rows on.
	addRows(dst []float64, first int, z []float64, ahead int)
}

// A sweeper runs products over the rows of a stored matrix.
type sweeper struct {
	matrix rowBlocks
	bounds []int
	block  int // rows that stay in the cache between their two uses in a fused pass
	sweeps vec.Pool[*sweep]
}

func newSweeper(matrix rowBlocks, rows, cols, blockWork int, workBefore func(row int) int) *sweeper {
	const maxBlock = 256
	block := min(maxBlock, blockWork/(workBefore(rows)/rows+1))
	return &sweeper{matrix: matrix, bounds: split(rows, cols, workBefore), block: max(4, block-block%4)}
}

// A product is one of z = A x; dst = A'z; and, with a loss, dst = A' loss'(A x), where dst may be nil.
type product struct {
	x, z, dst []float64
	loss      Loss
}

// A sweep is a product under way, with the work space of its parts.
type sweep struct {
	*sweeper
	product
	parts []sweepPart
	back  bool
}

type sweepPart struct {
	sum, z []float64
	value  float64
}

// run returns the value of the loss, if there is one.
func (s *sweeper) run(p product) (value float64) {
	w := s.sweeps.Get(func() *sweep { return &sweep{sweeper: s, parts: make([]sweepPart, len(s.bounds)-1)} })
	w.product = p
	parallel.Run(w, len(w.parts), w.back)
	w.back = !w.back
	for i, part := range w.parts {
		value += part.value
		if p.dst != nil && i > 0 {
			vec.Add(p.dst, p.dst, part.sum)
		}
	}
	w.product = product{}
	s.sweeps.Put(w)
	return value
}

func (w *sweep) Do(i int) {
	part, first, end := &w.parts[i], w.bounds[i], w.bounds[i+1]
	sum := w.dst
	if sum != nil && i > 0 {
		if part.sum == nil {
			part.sum = make([]float64, len(w.dst))
		}
		sum = part.sum
	}
	clear(sum)
	switch {
	case w.loss != nil:
		if part.z == nil {
			part.z = make([]float64, w.block)
		}
		part.value = w.fuse(sum, part.z, first, end)
	case sum != nil:
		w.matrix.addRows(sum, first, w.z[first:end], 4)
	default:
		w.matrix.mulRows(w.z[first:end], first, w.x)
	}
}

// fuse reads the rows from memory once: it uses a block for the gradient while it is still in the cache.
func (w *sweep) fuse(sum, z []float64, first, end int) (value float64) {
	for ; first < end; first += len(z) {
		z = z[:min(len(z), end-first)]
		w.matrix.mulRows(z, first, w.x)
		value += w.loss(first, z)
		if sum != nil {
			w.matrix.addRows(sum, first, z, len(z))
		}
	}
	return value
}
