package vec

// A compressed matrix has the entries value[start[i]:start[i+1]] in row i, in the distinct columns
// index[start[i]:start[i+1]]. An index out of range panics.

// SparseDots sets z = A x, for the first len(z) rows of a compressed matrix.
func SparseDots(z []float64, start []int, index []int32, value, x []float64) {
	sparseDots(z, start[:len(z)+1], index, value[:len(index)], x)
}

// AddSparseRows adds A'z to y, for the first len(z) rows of a compressed matrix.
func AddSparseRows(y []float64, start []int, index []int32, value, z []float64) {
	addSparseRows(y, start[:len(z)+1], index, value[:len(index)], z)
}

func sparseDotsGo(z []float64, start []int, index []int32, value, x []float64) {
	for i := range z {
		z[i] = gather(index[start[i]:start[i+1]], value[start[i]:], x)
	}
}

func addSparseRowsGo(y []float64, start []int, index []int32, value, z []float64) {
	for i, alpha := range z {
		scatter(y, alpha, index[start[i]:start[i+1]], value[start[i]:])
	}
}

func gather(index []int32, value, x []float64) float64 {
	value = value[:len(index)]
	var even, odd float64
	k := 0
	for ; k < len(index)-3; k += 4 {
		j, v := (*[4]int32)(index[k:k+4]), (*[4]float64)(value[k:k+4])
		even += v[0]*x[j[0]] + v[2]*x[j[2]]
		odd += v[1]*x[j[1]] + v[3]*x[j[3]]
	}
	for ; k < len(index); k++ {
		even += value[k] * x[index[k]]
	}
	return even + odd
}

// scatter reads four entries of dst before it writes them, which distinct columns allow.
func scatter(dst []float64, alpha float64, index []int32, value []float64) {
	value = value[:len(index)]
	k := 0
	for ; k < len(index)-3; k += 4 {
		j, v := (*[4]int32)(index[k:k+4]), (*[4]float64)(value[k:k+4])
		a, b, c, d := &dst[j[0]], &dst[j[1]], &dst[j[2]], &dst[j[3]]
		*a, *b, *c, *d = *a+alpha*v[0], *b+alpha*v[1], *c+alpha*v[2], *d+alpha*v[3]
	}
	for ; k < len(index); k++ {
		dst[index[k]] += alpha * value[k]
	}
}
