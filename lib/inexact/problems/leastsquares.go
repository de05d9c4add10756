package problems

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// The most arithmetic that LeastSquares spends on singular values, and on forming A'A.
const (
	maxSVDWork  = 1e8
	maxGramWork = 4e9
)

var squares = loss{name: "least squares", convex: true, slope: math.Inf(1), curvature: 1, sum: func(z, b []float64) float64 {
	vec.Sub(z, z, b)
	return vec.SqNorm(z) / 2
}}

// LeastSquares returns |Ax - b|^2/2, with L = |A|^2.
//
// Where a factorisation takes at most a few seconds (up to about 10000 x 600 for a dense A), it also
// knows mu, f* and the shortest minimiser. Beyond about 10000 x 100 that needs independent columns.
func LeastSquares(a linop.Matrix, b []float64) inexact.Function {
	d, err := newData("A", a, "b", b)
	if err != nil {
		return invalid("LeastSquares", err)
	}
	gram := linop.NewComposite(d.a, func(int, []float64) float64 { return 0 })
	mulGram := func(dst, v []float64) { gram.ValueGrad(dst, v) }
	facts, ok := d.analyseBySVD()
	if !ok {
		facts = d.analyseByGram(mulGram)
	}
	f := quadratic{newFunction(facts, d.eval(squares)), mulGram}
	if t := d.terms(squares); t != nil {
		return quadraticSum{f, t}
	}
	return f
}

type quadraticSum struct {
	quadratic
	*terms
}

func (d data) analyseBySVD() (facts inexact.Facts, ok bool) {
	rows, cols := d.a.Dims()
	var svd mat.SVD
	if float64(rows)*float64(cols)*float64(min(rows, cols)) > maxSVDWork || rows*cols > 1e7 || !svd.Factorize(densify(d.a), mat.SVDThin) {
		return facts, false
	}
	values := svd.Values(nil)
	slack := rounding(max(rows, cols), values[0])
	facts = d.facts(squares, values[0]+slack)
	facts.XStar = make([]float64, cols)
	rank := svd.Rank(rounding(max(rows, cols), 1))
	if rank > 0 {
		svd.SolveVecTo(mat.NewVecDense(cols, facts.XStar), mat.NewVecDense(rows, d.targets), rank)
	}
	if rank == cols {
		least := values[cols-1] - slack
		facts.Mu = least * least
	}
	return facts, true
}

func (d data) analyseByGram(mulGram func(dst, v []float64)) inexact.Facts {
	rows, cols := d.a.Dims()
	facts := d.facts(squares, spectralNorm(d.a))
	if cols > min(rows, maxCholesky) || float64(d.entries)*float64(cols) > maxGramWork {
		return facts
	}
	moments := make([]float64, cols)
	d.a.ApplyT(moments, d.targets)
	normal := analyseQuadratic(linop.Func{Rows: cols, Cols: cols, Mul: mulGram}, moments)
	// Forming A'A squares the condition number, so a small eigenvalue is not to be trusted.
	if slack := rounding(rows, facts.L); normal.Mu > 100*slack {
		facts.Mu, facts.XStar = normal.Mu-slack, normal.XStar
	}
	return facts
}
