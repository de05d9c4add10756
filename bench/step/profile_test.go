package main

import (
	"testing"

	"github.com/inexactlab/inexact/lib/inexact/problems"
)

// BenchmarkStep is for profiles of whole steps at the papers' size.
func BenchmarkStep(b *testing.B) {
	f := problems.RandomQuadratic(500, 1)
	for _, method := range []string{"stm", "sesop"} {
		b.Run(method, func(b *testing.B) {
			b.ReportAllocs()
			runner(method, f)(b.N, 1e-3)
		})
	}
}
