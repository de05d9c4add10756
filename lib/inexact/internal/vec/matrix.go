package vec

// A packed triangle holds the lower half of a symmetric matrix whose size is a multiple of Tile.
// It is a sequence of tiles of 4 rows and Tile columns, from left to right and then downwards, in
// the order in which a product reads them. A tile on the diagonal has zeros above the diagonal and
// half of each entry on it, so that it can be used for rows and columns like any other.
const (
	Tile     = 8
	tileRows = 4
)

// PackedIndex returns the place of entry (i, j), with j <= i, in a packed triangle.
// PackedIndex(n, 0) is the length of a triangle of n rows.
func PackedIndex(i, j int) int {
	band := i / Tile
	tile := band*(band+1) + i%Tile/tileRows*(band+1) + j/Tile
	return (tile*tileRows+i%tileRows)*Tile + j%Tile
}

// AddSymmetric adds to y what the rows first..end-1 of a packed triangle and their mirror image
// contribute to the product with x. Both bounds are multiples of Tile.
func AddSymmetric(y, packed, x []float64, first, end int) {
	if first%Tile != 0 || end%Tile != 0 {
		panic("vec: rows of a packed triangle must come in whole tiles")
	}
	symmetric(y[:end], packed[PackedIndex(first, 0):PackedIndex(end, 0)], x[:end], first, end)
}

// RowDots sets z = A x, where row i of A starts at a[i*stride].
func RowDots(z, a []float64, stride int, x []float64) {
	whole := wholeGroups(a, stride, len(z), len(x))
	rowDots(z[:whole], a, stride, x)
	for i := whole; i < len(z); i++ {
		z[i] = dot(x, a[i*stride:])
	}
}

// AddRows adds A'z to y, where row i of A starts at a[i*stride]. Meanwhile it asks the cache for
// the same number of rows, from ahead rows further on; those need not exist.
func AddRows(y, a []float64, stride int, z []float64, ahead int) {
	whole := wholeGroups(a, stride, len(z), len(y))
	addRows(y, a, stride, z[:whole], ahead*stride)
	for i := whole; i < len(z); i++ {
		combine(y, 1, y, z[i], a[i*stride:])
	}
}

// wholeGroups checks that a holds the matrix, and returns how many rows the kernels can take.
func wholeGroups(a []float64, stride, rows, cols int) int {
	if stride < cols || rows > 0 && len(a) < (rows-1)*stride+cols {
		panic("vec: the matrix does not fit its array")
	}
	return rows - rows%tileRows
}
