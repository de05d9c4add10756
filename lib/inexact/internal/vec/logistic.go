package vec

import "math"

// Logistic returns the sum of ln(1 + exp(-y z)) over the entries, and replaces each z by the
// derivative of its term. The labels y are 1 or -1.
func Logistic(z, y []float64) float64 {
	sameLength(z, y)
	return logistic(z, y)
}

func logisticGo(z, y []float64) (sum float64) {
	for i, label := range y {
		margin := label * z[i]
		e := math.Exp(-math.Abs(margin))
		sum += max(-margin, 0) + math.Log1p(e)
		if margin < 0 {
			z[i] = -label / (1 + e)
		} else {
			z[i] = -label * e / (1 + e)
		}
	}
	return sum
}
