package oracles

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A FiniteSum is a function that is the sum of many terms f_i, as the losses of
// package problems are. One whose terms have bounded gradients also has a method
//
//	TermBound(i int) float64
//
// which returns the bound for term i, or +Inf.
type FiniteSum interface {
	inexact.Function
	// Terms returns the number of terms.
	Terms() int
	// AddTerm adds weight times the gradient of f_i at x to grad, and returns f_i(x).
	AddTerm(grad, x []float64, i int, weight float64) float64
}

// MiniBatch answers with size terms of a [FiniteSum], drawn afresh at each call
// without replacement, and scaled so that their mean is the whole sum (VGDS
// section 6.1, NGN (7)). Each term is one unit of work.
//
// With m terms whose gradients are bounded by B_i, it promises the
// [inexact.BoundedVariance] with Sigma^2 = m (m-size) / (size (m-1)) * sum B_i^2,
// and nothing of values. The full batch is exact. Otherwise it promises nothing:
// audit.EstimateErrors measures the variance on a region.
func MiniBatch(f inexact.Function, size int, seed uint64) inexact.Oracle {
	_, err := factsOf(f)
	sum, ok := f.(FiniteSum)
	o := oracle{name: "MiniBatch", f: f}
	o.err = cmp.Or(err, valid.Require(ok, "the function", "not a sum of terms", "a FiniteSum, such as problems.Logistic"))
	if o.err != nil {
		return o
	}
	m := sum.Terms()
	if o.err = valid.Require(size >= 1 && size <= m, "size", size, fmt.Sprintf("between 1 and the number of terms, %d", m)); o.err != nil {
		return o
	}
	o.promise = batchPromise(sum, size)
	o.open = func(int) (inexact.Query, error) {
		r, weight, order := vec.NewRand(seed, sampleStream), float64(m)/float64(size), make([]int, m)
		for i := range order {
			order[i] = i
		}
		return func(_ context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			clear(grad)
			value := 0.0
			for i := range size {
				j := i + r.IntN(m-i)
				order[i], order[j] = order[j], order[i]
				value += sum.AddTerm(grad, req.X, order[i], weight)
			}
			return inexact.Answer{Value: weight * value, Work: size}, nil
		}, nil
	}
	return o
}

func batchPromise(sum FiniteSum, size int) inexact.Promise {
	if size == sum.Terms() {
		return inexact.AbsoluteError{}
	}
	bounded, ok := sum.(interface{ TermBound(i int) float64 })
	if !ok {
		return nil
	}
	squares := 0.0
	for i := range sum.Terms() {
		bound := bounded.TermBound(i)
		squares += bound * bound
	}
	if math.IsInf(squares, 1) {
		return nil
	}
	m, b := float64(sum.Terms()), float64(size)
	return inexact.BoundedVariance{Sigma: math.Sqrt(m * (m - b) / (b * (m - 1)) * squares), ValueDelta: math.Inf(1)}
}
