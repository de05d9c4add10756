package linop

import (
	"fmt"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/internal/parallel"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// maxSymmetric is the size at which the triangle takes 16 GiB.
const maxSymmetric = 1 << 16

// Symmetric is a symmetric matrix that stores one triangle, so that a product reads half the memory
// of a [Dense] one. It is also a mat.Symmetric.
type Symmetric struct {
	n        int
	packed   []float64 // in the layout of vec.PackedIndex, padded with zeros to whole tiles
	bounds   []int
	products vec.Pool[*symmetricProduct]
}

// NewSymmetric returns the n x n symmetric matrix with the entries at(i, j), which is called once for
// each j <= i. n is at most 65536.
func NewSymmetric(n int, at func(i, j int) float64) (*Symmetric, error) {
	if n < 1 || n > maxSymmetric {
		return nil, fmt.Errorf("linop: the matrix is %d x %d; a dense symmetric one has between 1 and %d rows", n, n, maxSymmetric)
	}
	padded := (n + vec.Tile - 1) / vec.Tile * vec.Tile
	a := &Symmetric{
		n:      n,
		packed: aligned(vec.PackedIndex(padded, 0)),
		bounds: split(padded, padded, func(row int) int { return row * row / 2 }),
	}
	for i := range n {
		for j := range i + 1 {
			a.packed[vec.PackedIndex(i, j)] = at(i, j)
		}
		a.packed[vec.PackedIndex(i, i)] /= 2
	}
	return a, nil
}

// aligned returns n zeros that start on a cache line.
func aligned(n int) []float64 {
	const line = 8
	s := make([]float64, n+line)
	askForHugePages(s)
	skip := -(uintptr(unsafe.Pointer(&s[0])) / 8) % line
	return s[skip:][:n]
}

// Dims returns the number of rows and columns.
func (a *Symmetric) Dims() (rows, cols int) { return a.n, a.n }

// SymmetricDim returns the number of rows.
func (a *Symmetric) SymmetricDim() int { return a.n }

// At returns the entry in row i and column j.
func (a *Symmetric) At(i, j int) float64 {
	checkIndex(i, j, a.n, a.n)
	if i == j {
		return 2 * a.packed[vec.PackedIndex(i, i)]
	}
	return a.packed[vec.PackedIndex(max(i, j), min(i, j))]
}

// T returns the matrix itself.
func (a *Symmetric) T() mat.Matrix { return a }

// Apply sets dst = A x.
func (a *Symmetric) Apply(dst, x []float64) {
	checkProduct(a.n, a.n, dst, x)
	p := a.products.Get(a.newProduct)
	copy(p.x, x)
	parallel.Run(p, len(p.sums), p.back)
	p.back = !p.back
	total := p.sums[len(p.sums)-1]
	for _, sum := range p.sums[:len(p.sums)-1] {
		vec.Add(total[:len(sum)], total[:len(sum)], sum)
	}
	copy(dst, total)
	a.products.Put(p)
}

// ApplyT is Apply.
func (a *Symmetric) ApplyT(dst, y []float64) { a.Apply(dst, y) }

// symmetricProduct holds the padded operand, and what each part of the rows contributes.
type symmetricProduct struct {
	a    *Symmetric
	x    []float64
	sums [][]float64
	back bool
}

func (a *Symmetric) newProduct() *symmetricProduct {
	p := &symmetricProduct{a: a, x: aligned(a.bounds[len(a.bounds)-1])}
	for _, end := range a.bounds[1:] {
		p.sums = append(p.sums, aligned(end))
	}
	return p
}

func (p *symmetricProduct) Do(part int) {
	clear(p.sums[part])
	vec.AddSymmetric(p.sums[part], p.a.packed, p.x, p.a.bounds[part], p.a.bounds[part+1])
}
