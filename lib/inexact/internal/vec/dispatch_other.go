//go:build !amd64 || purego

package vec

func detect() instructionSet { return portable }

func dot(x, y []float64) float64 { return dotGo(x, y) }

func sqDist(x, y []float64) float64 { return sqDistGo(x, y) }

func scale(dst []float64, a float64, x []float64) { scaleGo(dst, a, x) }

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combineGo(dst, a, x, b, y)
}

func combine3(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	combine3Go(dst, a, x, b, y, c, z)
}

func symmetric(y, tiles, x []float64, first, end int) { symmetricGo(y, tiles, x, first, end) }

func rowDots(z, a []float64, stride int, x []float64) { rowDotsGo(z, a, stride, x) }

func addRows(y, a []float64, stride int, z []float64, _ int) { addRowsGo(y, a, stride, z) }

func normals(dst []float64, state *lanes) { normalsGo(dst, state) }

func logistic(z, y []float64) float64 { return logisticGo(z, y) }

func sparseDots(z []float64, start []int, index []int32, value, x []float64) {
	sparseDotsGo(z, start, index, value, x)
}

func addSparseRows(y []float64, start []int, index []int32, value, z []float64) {
	addSparseRowsGo(y, start, index, value, z)
}
