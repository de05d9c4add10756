package vec

func dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func sqDist(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += (v - y[i]) * (v - y[i])
	}
	return sum
}

func scale(dst []float64, a float64, x []float64) {
	for i, v := range x {
		dst[i] = a * v
	}
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i, v := range x {
		dst[i] = a*v + b*y[i]
	}
}

func combine3(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	for i, v := range x {
		dst[i] = a*v + b*y[i] + c*z[i]
	}
}

func normals(dst []float64, state *lanes) { normalsGo(dst, state) }
