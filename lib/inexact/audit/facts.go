package audit

import "github.com/inexactlab/inexact/lib/inexact"

// restated is a function with other facts.
type restated struct {
	inexact.Function
	facts inexact.Facts
}

func (r restated) Facts() inexact.Facts { return r.facts }

type restatedQuadratic struct {
	inexact.Quadratic
	facts inexact.Facts
}

func (r restatedQuadratic) Facts() inexact.Facts { return r.facts }

func withFacts(f inexact.Function, facts inexact.Facts) inexact.Function {
	if q, ok := f.(inexact.Quadratic); ok {
		return restatedQuadratic{q, facts}
	}
	return restated{f, facts}
}
