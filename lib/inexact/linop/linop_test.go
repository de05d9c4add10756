package linop_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func normal(n int) []float64 {
	x := make([]float64, n)
	vec.NewRand(uint64(n), 0).Normal(x)
	return x
}

func dense(rows, cols int) *mat.Dense { return mat.NewDense(rows, cols, normal(rows*cols)) }

// sparse leaves every seventh row empty.
func sparse(rows, cols, perRow int) *linop.CSR {
	var entries []linop.Entry
	r := vec.NewRand(1, 0)
	for range rows * perRow {
		if i := r.IntN(rows); i%7 != 3 {
			entries = append(entries, linop.Entry{Row: i, Col: r.IntN(cols), Value: r.NormFloat64()})
		}
	}
	return must(linop.NewCSRFromEntries(rows, cols, entries))
}

// Each of the large ones is shared between threads.
func largeMatrices() []mat.Matrix {
	return []mat.Matrix{dense(3001, 203), dense(40001, 3), mat.NewSymDense(1101, normal(1101*1101)), sparse(9001, 150, 20)}
}

func smallMatrices() []mat.Matrix {
	all := []mat.Matrix{
		dense(9, 20).Slice(1, 8, 2, 15), dense(5, 7).T(), mat.NewVecDense(5, normal(5)), sparse(30, 11, 3), sparse(30, 11, 3).T(),
		mat.NewDiagDense(4, normal(4)), mat.NewTriDense(5, mat.Upper, normal(25)),
		mat.NewBandDense(6, 5, 1, 2, normal(24)), mat.NewSymBandDense(6, 2, normal(18)),
		mat.NewTridiag(4, normal(3), normal(4), normal(5)[:3]), mat.NewTriBandDense(6, 2, mat.Lower, normal(18)),
	}
	for n := 1; n < 20; n++ {
		all = append(all, dense(n, 21-n), mat.NewSymDense(n, normal(n*n)))
	}
	return all
}

// weighted is the loss sum (i+1) z_i^2/2.
func weighted(first int, z []float64) (sum float64) {
	for i, v := range z {
		z[i] *= float64(first + i + 1)
		sum += z[i] * v / 2
	}
	return sum
}

// products returns A x, A'y, the gradient of a composite and its value twice, from dirty buffers.
func products(a linop.Operator) [][]float64 {
	rows, cols := a.Dims()
	dirty := func(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
	ax, aty, grad := dirty(rows), dirty(cols), dirty(cols)
	a.Apply(ax, normal(cols))
	a.ApplyT(aty, normal(rows))
	c := linop.NewComposite(a, weighted)
	return [][]float64{ax, aty, grad, {c.ValueGrad(grad, normal(cols)), c.Value(normal(cols))}}
}

func byEntries(m mat.Matrix) linop.Func {
	mul := func(m mat.Matrix) func(dst, x []float64) {
		return func(dst, x []float64) {
			for i := range dst {
				for j := range x {
					dst[i] += m.At(i, j) * x[j]
				}
			}
		}
	}
	rows, cols := m.Dims()
	return linop.Func{Rows: rows, Cols: cols, Mul: mul(m), MulT: mul(m.T())}
}

func TestProductsMatchTheEntries(t *testing.T) {
	for _, m := range append(smallMatrices(), largeMatrices()...) {
		a := must(linop.From(m))
		rows, cols := a.Dims()
		if !mat.Equal(a.(mat.Matrix), m) {
			t.Errorf("%T, %d x %d: the entries changed", m, rows, cols)
		}
		want := products(byEntries(m))
		for k, got := range products(a) {
			if !(vec.Dist(got, want[k]) <= 1e-12*vec.Norm(want[k])) {
				t.Errorf("%T, %d x %d: product %d is off by %v", m, rows, cols, k, vec.Dist(got, want[k]))
			}
		}
	}
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, m := range largeMatrices() {
		a := must(linop.From(m))
		runtime.GOMAXPROCS(1)
		want := products(a)
		for threads := 2; threads <= 5; threads++ {
			runtime.GOMAXPROCS(threads)
			var callers sync.WaitGroup
			for range threads - 1 {
				callers.Go(func() {
					if !slices.EqualFunc(products(a), want, slices.Equal) {
						t.Errorf("%T: other bits on %d threads", m, threads)
					}
				})
			}
			callers.Wait()
		}
	}
}

func TestProductsAllocateNothing(t *testing.T) {
	for _, m := range largeMatrices() {
		a := must(linop.From(m))
		rows, cols := a.Dims()
		x, y, grad, c := normal(cols), normal(rows), normal(cols), linop.NewComposite(a, weighted)
		if allocs := testing.AllocsPerRun(5, func() { a.Apply(y, x); a.ApplyT(grad, y); c.ValueGrad(grad, x) }); allocs > 0 {
			t.Errorf("%T: %v allocations", m, allocs)
		}
	}
}

func TestRowsMatchTheProducts(t *testing.T) {
	for _, a := range []linop.Rows{must(linop.NewDense(9, 5, normal(45))), sparse(9, 5, 2)} {
		want, ax, aty := products(a), make([]float64, 9), make([]float64, 5)
		for i, y := range normal(9) {
			ax[i] = a.RowDot(i, normal(5))
			a.AddRow(aty, i, y)
		}
		if !floats.EqualApprox(ax, want[0], 1e-14) || !floats.EqualApprox(aty, want[1], 1e-14) {
			t.Errorf("%T: got %v and %v, want %v", a, ax, aty, want[:2])
		}
	}
}

func TestNormIsACloseUpperEstimate(t *testing.T) {
	check := func(m mat.Matrix, want float64) {
		if got := linop.Norm(must(linop.From(m))); !(got >= want && got <= 1.006*want) {
			t.Errorf("%T: got %v, want %v or a little more", m, got, want)
		}
	}
	for _, m := range append(smallMatrices(), dense(200, 160)) {
		var svd mat.SVD
		svd.Factorize(m, mat.SVDNone)
		check(m, svd.Values(nil)[0])
	}
	for _, scale := range []float64{0, 1e-200, 1, 1e200} {
		for _, spectrum := range []func(t float64) float64{
			func(float64) float64 { return 1 },
			math.Cos, // crowded at the top
			func(t float64) float64 { return 0.99*(1-t) + 0.01*math.Floor(1-t) }, // one value just above the crowd
			func(t float64) float64 { return math.Exp(-3000 * t) },
		} {
			d := make([]float64, 3000)
			for i := range d {
				d[i] = scale * spectrum(float64(i)/3000)
			}
			check(mat.NewDiagDense(len(d), d), scale)
		}
	}
	if got := linop.Norm(must(linop.NewDense(1, 2, []float64{1, math.Inf(1)}))); !math.IsNaN(got) {
		t.Errorf("a matrix with Inf has norm %v", got)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func panicOf(call func()) (err error) {
	defer func() { err, _ = recover().(error) }()
	call()
	return nil
}

func TestBadInputIsNamed(t *testing.T) {
	a, x := must(linop.NewDense(2, 2, normal(4))), normal(2)
	for want, err := range map[string]error{
		"the matrix is nil":             errorOf(linop.From(nil)),
		"Func.Mul is nil":               errorOf(linop.From(linop.Func{Rows: 1, Cols: 1})),
		"Func.MulT is nil":              errorOf(linop.From(&linop.Func{Rows: 1, Cols: 2, Mul: a.Apply})),
		"is 0 x 3":                      errorOf(linop.NewDense(0, 3, nil)),
		"5 entries do not make a 2 x 2": errorOf(linop.NewDense(2, 2, normal(5))),
		"between 1 and 65536":           errorOf(linop.NewSymmetric(1e6, nil)),
		"start has length 1":            errorOf(linop.NewCSR(1, 1, []int{0}, nil, nil)),
		"index has length 0":            errorOf(linop.NewCSR(1, 1, []int{0, 2}, nil, x)),
		"start must rise":               errorOf(linop.NewCSR(2, 2, []int{0, 3, 2}, []int32{0, 1}, x)),
		"row 0 has column 2":            errorOf(linop.NewCSR(1, 2, []int{0, 2}, []int32{0, 2}, x)),
		"row 0 has column 0":            errorOf(linop.NewCSR(1, 2, []int{0, 2}, []int32{1, 0}, x)),
		"entry (-1, 0) is outside":      errorOf(linop.NewCSRFromEntries(1, 1, []linop.Entry{{Row: -1}})),
		"entry (0, 2) is outside":       panicOf(func() { a.At(0, 2) }),
		"the operand has length 3":      panicOf(func() { a.Apply(x, normal(3)) }),
		"is its operand":                panicOf(func() { a.Apply(x, x) }),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func BenchmarkSymmetric(b *testing.B) {
	for _, n := range []int{100, 500, 1000, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			a, x, y := must(linop.From(mat.NewSymDense(n, normal(n*n)))), normal(n), normal(n)
			for b.Loop() {
				a.Apply(y, x)
			}
		})
	}
}

func BenchmarkLogistic(b *testing.B) {
	for name, m := range map[string]mat.Matrix{"dense": dense(5000, 500), "sparse": sparse(50000, 5000, 23)} {
		b.Run(name, func(b *testing.B) {
			rows, cols := m.Dims()
			labels, x, grad := slices.Repeat([]float64{1}, rows), normal(cols), normal(cols)
			c := linop.NewComposite(must(linop.From(m)), func(first int, z []float64) float64 {
				return vec.Logistic(z, labels[first:][:len(z)])
			})
			for b.Loop() {
				c.ValueGrad(grad, x)
			}
		})
	}
}
