package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// onEveryKernel runs a test with each instruction set that the processor has.
func onEveryKernel(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	best := active
	defer func() { active = best }()
	for active = portable; active <= avx512; active++ {
		t.Run(Kernels(), func(t *testing.T) {
			if active > best {
				t.Skip("not available on this processor or in this build")
			}
			test(t)
		})
	}
}

// fenced is a vector between NaNs, which spoil any result that reads them.
type fenced struct {
	v, all []float64
}

// integers returns small whole numbers, on which every order of summation gives the same bits.
func integers(r *rand.Rand, n, offset int) fenced {
	all := slices.Repeat([]float64{math.NaN()}, offset+n+40)
	v := all[8+offset:][:n:n]
	for i := range v {
		v[i] = float64(r.IntN(2001) - 1000)
	}
	return fenced{v, all}
}

// fence replaces the NaNs by a number that a stray write would change, and returns a check of them.
func (f fenced) fence() (intact func() bool) {
	const post = 0.123
	posts := func() (count int) {
		for i, v := range f.all {
			if math.IsNaN(v) {
				f.all[i] = post
			} else if v == post {
				count++
			}
		}
		return count
	}
	posts()
	return func() bool { return posts() == len(f.all)-len(f.v) }
}

func everyLengthAndAlignment(longest int, test func(r *rand.Rand, n, offset int)) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range longest + 1 {
		for offset := range 8 {
			test(r, n, offset)
		}
	}
}

func TestReductions(t *testing.T) {
	onEveryKernel(t, func(t *testing.T) {
		everyLengthAndAlignment(140, func(r *rand.Rand, n, offset int) {
			x, y := integers(r, n, offset).v, integers(r, n, r.IntN(8)).v
			var product, distance float64
			for i := range x {
				product += x[i] * y[i]
				distance += (x[i] - y[i]) * (x[i] - y[i])
			}
			if Dot(x, y) != product || SqDist(x, y) != distance {
				t.Fatalf("length %d, offset %d: got %v and %v, want %v and %v", n, offset, Dot(x, y), SqDist(x, y), product, distance)
			}
		})
	})
}

func TestCombinations(t *testing.T) {
	cases := map[[3]float64]func(dst, x, y, z []float64){
		{3, 0, 0}:       func(dst, x, _, _ []float64) { Scale(dst, 3, x) },
		{1, -1, 0}:      func(dst, x, y, _ []float64) { Sub(dst, x, y) },
		{0.75, 0.25, 0}: func(dst, x, y, _ []float64) { Lerp(dst, 0.25, x, y) },
		{3, -5, 7}:      func(dst, x, y, z []float64) { Combine3(dst, 3, x, -5, y, 7, z) },
	}
	onEveryKernel(t, func(t *testing.T) {
		everyLengthAndAlignment(80, func(r *rand.Rand, n, offset int) {
			for c, run := range cases {
				for target := range 4 { // each operand in turn, then a vector of its own
					v := [4]fenced{integers(r, n, offset), integers(r, n, r.IntN(8)), integers(r, n, r.IntN(8)), integers(r, n, offset)}
					want := make([]float64, n)
					for i := range want {
						want[i] = c[0]*v[0].v[i] + c[1]*v[1].v[i] + c[2]*v[2].v[i]
					}
					intact := v[target].fence()
					run(v[target].v, v[0].v, v[1].v, v[2].v)
					if !slices.Equal(v[target].v, want) || !intact() {
						t.Fatalf("%v, length %d, offset %d, into vector %d: got %v, want %v", c, n, offset, target, v[target].all, want)
					}
				}
			}
		})
	})
}

func TestRowKernels(t *testing.T) {
	onEveryKernel(t, func(t *testing.T) {
		everyLengthAndAlignment(40, func(r *rand.Rand, cols, offset int) {
			for rows := range 14 {
				stride := cols + r.IntN(3)
				a := integers(r, max(0, (rows-1)*stride+cols), offset).v
				x, z, sum := integers(r, cols, r.IntN(8)).v, integers(r, rows, r.IntN(8)), integers(r, cols, r.IntN(8))
				wantZ, wantSum := make([]float64, rows), slices.Clone(sum.v)
				for i := range rows {
					for j := range cols {
						wantZ[i] += a[i*stride+j] * x[j]
					}
					for j := range cols {
						wantSum[j] += a[i*stride+j] * wantZ[i]
					}
				}
				zIntact, sumIntact := z.fence(), sum.fence()
				RowDots(z.v, a, stride, x)
				AddRows(sum.v, a, stride, z.v, 1000)
				if !slices.Equal(z.v, wantZ) || !slices.Equal(sum.v, wantSum) || !zIntact() || !sumIntact() {
					t.Fatalf("%d x %d, offset %d: got %v and %v, want %v and %v", rows, cols, offset, z.all, sum.all, wantZ, wantSum)
				}
			}
		})
	})
}

func TestSparseKernels(t *testing.T) {
	const rows, cols = 6, 24
	onEveryKernel(t, func(t *testing.T) {
		everyLengthAndAlignment(cols, func(r *rand.Rand, longest, offset int) {
			start, index := []int{offset}, make([]int32, offset)
			for range rows {
				for _, j := range r.Perm(cols)[:r.IntN(longest+1)] {
					index = append(index, int32(j))
				}
				start = append(start, len(index))
			}
			value, x, z, sum := integers(r, len(index), 0).v, integers(r, cols, offset).v, integers(r, rows, 0), integers(r, cols, offset)
			dense, wantZ, wantSum := make([]float64, rows*cols), make([]float64, rows), slices.Clone(sum.v)
			for i := range rows {
				for k := start[i]; k < start[i+1]; k++ {
					dense[i*cols+int(index[k])] = value[k]
				}
			}
			RowDots(wantZ, dense, cols, x)
			AddRows(wantSum, dense, cols, wantZ, 0)
			zIntact, sumIntact := z.fence(), sum.fence()
			SparseDots(z.v, start, index, value, x)
			AddSparseRows(sum.v, start, index, value, z.v)
			if !slices.Equal(z.v, wantZ) || !slices.Equal(sum.v, wantSum) || !zIntact() || !sumIntact() {
				t.Fatalf("rows %v: got %v and %v, want %v and %v", start, z.all, sum.all, wantZ, wantSum)
			}
		})
	})
}

func TestSparseKernelsCheckTheirIndices(t *testing.T) {
	onEveryKernel(t, func(t *testing.T) {
		v, z := make([]float64, 5), make([]float64, 1)
		check := func(start []int, index []int32) {
			if !panics(func() { SparseDots(z, start, index, v, v) }) || !panics(func() { AddSparseRows(v, start, index, v, z) }) {
				t.Errorf("start %v and index %v were accepted", start, index)
			}
		}
		for k := range 10 {
			index := []int32{0, 1, 2, 3, 4}
			index[k/2] = []int32{-1, 5}[k%2]
			check([]int{0, 5}, index)
		}
		for _, start := range [][]int{{-1, 2}, {0, 6}, {3, 2}} {
			check(start, []int32{0, 1, 2, 3, 4})
		}
	})
}

func panics(call func()) (panicked bool) {
	defer func() { panicked = recover() != nil }()
	call()
	return false
}

func TestAddSymmetric(t *testing.T) {
	onEveryKernel(t, func(t *testing.T) {
		everyLengthAndAlignment(9, func(r *rand.Rand, tiles, offset int) {
			n := tiles * Tile
			packed, x, y := integers(r, PackedIndex(n, 0), offset).v, integers(r, n, r.IntN(8)).v, integers(r, n, r.IntN(8))
			clear(packed)
			want := slices.Clone(y.v)
			for i := range n {
				for j := range i + 1 {
					entry := float64(r.IntN(200) - 100)
					packed[PackedIndex(i, j)] = entry
					want[i] += entry * x[j]
					want[j] += entry * x[i]
				}
			}
			middle, intact := r.IntN(tiles+1)*Tile, y.fence()
			AddSymmetric(y.v, packed, x, middle, n)
			AddSymmetric(y.v, packed, x, 0, middle)
			if !slices.Equal(y.v, want) || !intact() {
				t.Fatalf("size %d, offset %d: got %v, want %v", n, offset, y.all, want)
			}
		})
	})
}

func TestLogistic(t *testing.T) {
	near := func(got, want float64) bool { return math.Abs(got-want) <= 2e-15*math.Abs(want)+1e-305 }
	onEveryKernel(t, func(t *testing.T) {
		everyLengthAndAlignment(20, func(r *rand.Rand, n, offset int) {
			z, y := integers(r, n, offset), integers(r, n, r.IntN(8)).v
			for i := range y {
				y[i] = math.Copysign(1, y[i])
				z.v[i] *= math.Pow(10, -6*r.Float64())
			}
			slopes, intact := slices.Clone(z.v), z.fence()
			want, got := logisticGo(slopes, y), Logistic(z.v, y)
			if !near(got, want) || !slices.EqualFunc(z.v, slopes, near) || !intact() {
				t.Fatalf("got %v and %v, want %v and %v", got, z.v, want, slopes)
			}
		})
		for _, margin := range []float64{0, math.Copysign(0, -1), 1e-300, 0.3, 36, 700, 709, 1e300, -709, -1e300, math.Inf(1), math.Inf(-1), math.NaN()} {
			z, slope := slices.Repeat([]float64{margin}, 4), []float64{margin}
			got, want := Logistic(z, []float64{1, 1, 1, 1})/4, logisticGo(slope, []float64{1})
			bothNaN := math.IsNaN(margin) && math.IsNaN(got) && math.IsNaN(z[0])
			if agree := (got == want || near(got, want)) && near(z[0], slope[0]); !agree && !bothNaN {
				t.Errorf("margin %v: got %v and %v, want %v and %v", margin, got, z[0], want, slope[0])
			}
		}
	})
}

func TestNormalsAreTheSameOnEveryKernel(t *testing.T) {
	onEveryKernel(t, func(t *testing.T) {
		generator := NewRand(1, 0)
		reference := generator.state
		everyLengthAndAlignment(100, func(r *rand.Rand, n, offset int) {
			got, want := integers(r, n, offset), make([]float64, (n+7)/8*8)
			intact := got.fence()
			generator.Normal(got.v)
			normalsGo(want, &reference)
			if !slices.Equal(got.v, want[:n]) || !intact() {
				t.Fatalf("length %d: got %v, want %v", n, got.v, want)
			}
		})
	})
}
