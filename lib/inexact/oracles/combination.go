package oracles

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A combination is weight times the sum of its terms.
type combination struct {
	weight float64
	terms  []inexact.Function
}

// A quadraticCombination has only terms that are [inexact.Quadratic].
type quadraticCombination struct{ combination }

func combine(weight float64, terms ...inexact.Function) inexact.Function {
	c := combination{weight, terms}
	for _, term := range terms {
		if !isQuadratic(term) {
			return c
		}
	}
	return quadraticCombination{c}
}

func isQuadratic(f inexact.Function) bool {
	_, ok := f.(inexact.Quadratic)
	return ok
}

func (c combination) Value(x []float64) float64 {
	value := 0.0
	for _, term := range c.terms {
		value += term.Value(x)
	}
	return c.weight * value
}

func (c combination) ValueGrad(grad, x []float64) float64 {
	value := 0.0
	c.accumulate(grad, func(dst []float64, term inexact.Function) { value += term.ValueGrad(dst, x) })
	return c.weight * value
}

func (c quadraticCombination) MulHessian(dst, v []float64) {
	c.accumulate(dst, func(dst []float64, term inexact.Function) {
		if q, ok := term.(inexact.Quadratic); ok {
			q.MulHessian(dst, v)
		}
	})
}

// accumulate writes to dst the weighted sum of the vectors that write gives for the terms.
func (c combination) accumulate(dst []float64, write func(dst []float64, term inexact.Function)) {
	write(dst, c.terms[0])
	if len(c.terms) > 1 {
		next := make([]float64, len(dst))
		for _, term := range c.terms[1:] {
			write(next, term)
			vec.Add(dst, dst, next)
		}
	}
	vec.Scale(dst, c.weight, dst)
}

func (c combination) Facts() inexact.Facts {
	facts, _ := factsOf(c.terms[0])
	names := []string{cmp.Or(facts.Name, "f")}
	quadratic := isQuadratic(c.terms[0])
	for _, term := range c.terms[1:] {
		next, _ := factsOf(term)
		names = append(names, cmp.Or(next.Name, "f"))
		lHessian := addKnown(facts.LHessian, next.LHessian)
		if quadratic || isQuadratic(term) {
			lHessian = facts.LHessian + next.LHessian
		}
		quadratic = quadratic && isQuadratic(term)
		facts = addFacts(facts, next)
		facts.LHessian = lHessian
	}
	facts.Name = strings.Join(names, " + ")
	if c.weight != 1 {
		facts.Name = fmt.Sprintf("%.4g × (%s)", c.weight, facts.Name)
	}
	for _, constant := range []*float64{&facts.L, &facts.LEntropy, &facts.LHessian, &facts.Hoelder.H, &facts.Mu} {
		*constant *= c.weight
	}
	if facts.FStar != nil {
		facts.FStar = new(c.weight * *facts.FStar)
	}
	return facts
}

// addFacts leaves out what a sum does not inherit, such as the minimiser.
func addFacts(a, b inexact.Facts) inexact.Facts {
	sum := inexact.Facts{N: a.N, L: addKnown(a.L, b.L), LEntropy: addKnown(a.LEntropy, b.LEntropy), Err: cmp.Or(a.Err, b.Err)}
	if a.Hoelder.Nu == b.Hoelder.Nu {
		sum.Hoelder = inexact.Hoelder{H: addKnown(a.Hoelder.H, b.Hoelder.H), Nu: a.Hoelder.Nu}
	}
	if a.Convex && b.Convex {
		sum.Convex, sum.Mu = true, a.Mu+b.Mu
	}
	return sum
}

// addKnown adds two constants of which 0 means "not known".
func addKnown(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a + b
}
