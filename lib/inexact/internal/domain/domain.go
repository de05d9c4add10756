// Package domain keeps track of promises that hold on a bounded set only.
package domain

import "fmt"

// Of returns the diameter of the largest sets on which the promise of an oracle
// holds, or 0 where it holds everywhere.
func Of(oracle any) float64 {
	if limited, ok := oracle.(interface{ MaxDiameter() float64 }); ok {
		return limited.MaxDiameter()
	}
	return 0
}

// Meet returns the stricter of two such limits.
func Meet(a, b float64) float64 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// Check reports a promise that does not cover a constraint of this diameter, 0 for an unbounded one.
func Check(oracle any, diameter float64) error {
	if limit := Of(oracle); limit > 0 && (diameter == 0 || diameter > limit*(1+1e-12)) {
		return fmt.Errorf("the oracle's promise holds only on a set of diameter %.4g, and Problem.Prox does not keep the run in one", limit)
	}
	return nil
}
