package vec

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestNormAtEveryScale(t *testing.T) {
	for _, unit := range []float64{0, 0x1p-1070, 0x1p-530, 1, 0x1p600, math.Inf(1)} {
		x := []float64{3 * unit, -4 * unit}
		if Norm(x) != 5*unit || Dist(x, []float64{0, 0}) != 5*unit {
			t.Errorf("the norm of %v is %v", x, Norm(x))
		}
	}
	if got := Norm([]float64{1, math.NaN()}); !math.IsNaN(got) {
		t.Errorf("a vector with NaN has norm %v", got)
	}
}

func TestAllFinite(t *testing.T) {
	x := slices.Repeat([]float64{1e300}, 45)
	for i := range x {
		if !AllFinite(x) {
			t.Fatal("large numbers are finite")
		}
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			if x[i] = bad; AllFinite(x) {
				t.Errorf("%v at %d was missed", bad, i)
			}
		}
		x[i] = 1
	}
}

func TestWrongLengthsPanic(t *testing.T) {
	short, long := make([]float64, 8), make([]float64, 9)
	for name, call := range map[string]func(){
		"Dot":          func() { Dot(long, short) },
		"Combine3":     func() { Combine3(long, 1, long, 1, long, 1, short) },
		"RowDots":      func() { RowDots(short[:4], long, 3, short[:3]) },
		"AddSymmetric": func() { AddSymmetric(short, long, short, 0, 8) },
	} {
		if !panics(call) {
			t.Errorf("%s did not panic", name)
		}
	}
}

// kolmogorov returns the largest distance of the empirical distribution from cdf, times sqrt n.
// It exceeds 1.95 with probability 0.001.
func kolmogorov(sample []float64, cdf func(float64) float64) (distance float64) {
	n := float64(len(sample))
	for i, v := range slices.Sorted(slices.Values(sample)) {
		distance = max(distance, math.Abs(cdf(v)-(float64(i)+0.5)/n))
	}
	return distance * math.Sqrt(n)
}

func TestRandHasTheRightLaws(t *testing.T) {
	const n = 400_000
	x, other := make([]float64, n), make([]float64, n)
	NewRand(1, 0).Uniform(x, -1, 3)
	if d := kolmogorov(x, distuv.Uniform{Min: -1, Max: 3}.CDF); d > 1.95 {
		t.Errorf("uniform: Kolmogorov statistic %v", d)
	}
	NewRand(1, 0).Normal(x)
	if d, k := kolmogorov(x, distuv.UnitNormal.CDF), stat.ExKurtosis(x, nil); d > 1.95 || math.Abs(k) > 0.03 {
		t.Errorf("normal: Kolmogorov statistic %v, excess kurtosis %v", d, k)
	}
	independent := func(what string, a, b []float64) {
		sums := make([]float64, 0, n/16)
		for i := 0; i+16 <= len(b); i += 16 {
			sums = append(sums, (a[i]+b[i])/math.Sqrt2)
		}
		if d, c := kolmogorov(sums, distuv.UnitNormal.CDF), stat.Correlation(a[:len(b)], b, nil); d > 1.95 || math.Abs(c) > 4/math.Sqrt(n) {
			t.Errorf("%s: Kolmogorov statistic of sums %v, correlation %v", what, d, c)
		}
	}
	independent("lanes", x, x[1:])
	independent("the two of a pair", x, x[4:])
	independent("blocks", x, x[8:])
	NewRand(2, 0).Normal(other)
	independent("seeds", x, other)
	NewRand(1, 1).Normal(other)
	independent("streams", x, other)
}

func TestMinusLog(t *testing.T) {
	for u := 1 - 0x1p-53; u > 0x1p-54; u *= 0.993 {
		if got, want := minusLog(u), -math.Log(u); math.Abs(got/want-1) > 2e-12 {
			t.Fatalf("-ln %v = %v, want %v", u, got, want)
		}
	}
}

func BenchmarkNormal(b *testing.B) {
	r, x := NewRand(1, 0), make([]float64, 1000)
	for b.Loop() {
		r.Normal(x)
	}
}

func BenchmarkCombine3(b *testing.B) {
	x, y := make([]float64, 1000), make([]float64, 1000)
	for b.Loop() {
		Combine3(x, 1, x, 2, y, 3, y)
	}
}
