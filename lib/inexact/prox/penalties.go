package prox

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// L1 is lambda |x|_1. Its step is soft thresholding.
func L1(lambda float64) inexact.Prox { return elasticNet{l1: lambda} }

// SquaredL2 is lambda/2 |x|^2.
func SquaredL2(lambda float64) inexact.Prox { return elasticNet{l2: lambda} }

// ElasticNet is l1 |x|_1 + l2/2 |x|^2.
func ElasticNet(l1, l2 float64) inexact.Prox { return elasticNet{l1, l2} }

type elasticNet struct{ l1, l2 float64 }

func (h elasticNet) Prox(dst, v []float64, step float64) {
	threshold, shrink := step*h.l1, 1/(1+step*h.l2)
	for i, vi := range v {
		dst[i] = shrink * soft(vi, threshold)
	}
}

func (h elasticNet) Value(x []float64) (value float64) {
	if h.l1 != 0 {
		value += h.l1 * floats.Norm(x, 1)
	}
	if h.l2 != 0 {
		value += h.l2 / 2 * vec.SqNorm(x)
	}
	return value
}

func (h elasticNet) Check(int) error {
	return cmp.Or(valid.NonNegative("the weight of the l1 penalty", h.l1), valid.NonNegative("the weight of the squared l2 penalty", h.l2))
}

func (h elasticNet) String() string {
	switch {
	case h.l2 == 0:
		return fmt.Sprintf("L1(%.4g)", h.l1)
	case h.l1 == 0:
		return fmt.Sprintf("SquaredL2(%.4g)", h.l2)
	}
	return fmt.Sprintf("ElasticNet(%.4g, %.4g)", h.l1, h.l2)
}

// soft moves v towards zero by threshold, and no further.
func soft(v, threshold float64) float64 {
	if math.Abs(v) <= threshold {
		return 0
	}
	return v - math.Copysign(threshold, v)
}

// WeightedL1 is the sum of weights[i] |x[i]|. A weight of 0 leaves a variable,
// such as an intercept, free.
func WeightedL1(weights []float64) inexact.Prox { return weightedL1{slices.Clone(weights)} }

type weightedL1 struct{ weights []float64 }

func (h weightedL1) Prox(dst, v []float64, step float64) {
	for i, vi := range v {
		dst[i] = soft(vi, step*h.weights[i])
	}
}

func (h weightedL1) Value(x []float64) (value float64) {
	for i, xi := range x {
		value += h.weights[i] * math.Abs(xi)
	}
	return value
}

func (h weightedL1) Check(n int) error {
	if len(h.weights) != n {
		return fmt.Errorf("WeightedL1 has %d weights for %d variables: give one for each", len(h.weights), n)
	}
	return valid.NonNegative("the smallest weight of WeightedL1", slices.Min(h.weights))
}

func (h weightedL1) String() string { return fmt.Sprintf("WeightedL1 of %d weights", len(h.weights)) }

// GroupL2 is lambda times the sum of the Euclidean norms of groups of variables,
// each given by its indices. The groups must not overlap; a variable in none is free.
func GroupL2(lambda float64, groups ...[]int) inexact.Prox {
	h := groupL2{lambda: lambda}
	for _, group := range groups {
		h.groups = append(h.groups, slices.Clone(group))
	}
	return h
}

type groupL2 struct {
	lambda float64
	groups [][]int
}

func (h groupL2) Prox(dst, v []float64, step float64) {
	copy(dst, v)
	for _, group := range h.groups {
		shrink := 0.0
		if norm := groupNorm(dst, group); !(norm <= step*h.lambda) {
			shrink = 1 - step*h.lambda/norm
		}
		for _, i := range group {
			dst[i] *= shrink
		}
	}
}

func (h groupL2) Value(x []float64) (value float64) {
	for _, group := range h.groups {
		value += h.lambda * groupNorm(x, group)
	}
	return value
}

func groupNorm(x []float64, group []int) (norm float64) {
	for _, i := range group {
		norm = math.Hypot(norm, x[i])
	}
	return norm
}

func (h groupL2) Check(n int) error {
	seen := make([]bool, n)
	for _, i := range slices.Concat(h.groups...) {
		if i < 0 || i >= n {
			return fmt.Errorf("GroupL2 has the index %d: it must be from 0 to %d", i, n-1)
		}
		if seen[i] {
			return fmt.Errorf("GroupL2 has the index %d twice: groups must not overlap", i)
		}
		seen[i] = true
	}
	return valid.NonNegative("the weight of GroupL2", h.lambda)
}

func (h groupL2) String() string {
	return fmt.Sprintf("GroupL2(%.4g) of %d groups", h.lambda, len(h.groups))
}
