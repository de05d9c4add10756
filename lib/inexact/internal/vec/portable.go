package vec

// The kernels in plain Go. They run where there are no others, and are what those are tested against.

func dotGo(x, y []float64) float64 {
	var a, b, c, d float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		a, b, c, d = a+x[0]*y[0], b+x[1]*y[1], c+x[2]*y[2], d+x[3]*y[3]
	}
	for i, v := range x {
		a += v * y[i]
	}
	return (a + b) + (c + d)
}

func sqDistGo(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += (v - y[i]) * (v - y[i])
	}
	return sum
}

func scaleGo(dst []float64, a float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] = a * x[i]
	}
}

func combineGo(dst []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

func combine3Go(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	x, y, z = x[:len(dst)], y[:len(dst)], z[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i]
	}
}

func symmetricGo(y, tiles, x []float64, first, end int) {
	for row := first; row < end; row += tileRows {
		var s0, s1, s2, s3 float64
		x0, x1, x2, x3 := x[row], x[row+1], x[row+2], x[row+3]
		for j := 0; j <= row; j += Tile {
			t, xs, ys := (*[tileRows * Tile]float64)(tiles), (*[Tile]float64)(x[j:]), (*[Tile]float64)(y[j:])
			for k, xk := range xs {
				a0, a1, a2, a3 := t[k], t[Tile+k], t[2*Tile+k], t[3*Tile+k]
				s0, s1, s2, s3 = s0+a0*xk, s1+a1*xk, s2+a2*xk, s3+a3*xk
				ys[k] += a0*x0 + a1*x1 + a2*x2 + a3*x3
			}
			tiles = tiles[len(t):]
		}
		y[row], y[row+1], y[row+2], y[row+3] = y[row]+s0, y[row+1]+s1, y[row+2]+s2, y[row+3]+s3
	}
}

func rowDotsGo(z, a []float64, stride int, x []float64) {
	for i := range z {
		z[i] = dotGo(x, a[i*stride:])
	}
}

func addRowsGo(y, a []float64, stride int, z []float64) {
	n := len(y)
	for ; len(z) >= tileRows; z, a = z[tileRows:], a[min(tileRows*stride, len(a)):] {
		a0, a1, a2, a3 := a[:n], a[stride:][:n], a[2*stride:][:n], a[3*stride:][:n]
		z0, z1, z2, z3 := z[0], z[1], z[2], z[3]
		for j := range y {
			y[j] += z0*a0[j] + z1*a1[j] + z2*a2[j] + z3*a3[j]
		}
	}
}
