package inexact

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/internal/panics"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

var (
	inf = math.Inf(1)
	nan = math.NaN()
)

// A Problem asks for the minimum of f + h, where f is known through an oracle.
// Only Oracle is required.
type Problem struct {
	Oracle Oracle
	// Prox is h: a regulariser or a constraint. Nil means h = 0.
	Prox Prox
	// X0 is the start, zero by default. One outside a constraint is projected on it.
	X0 []float64

	// XStar and FStar are a minimiser and the minimum of f + h. They serve to
	// measure the gap and to state bounds. Those of the function are used where
	// h leaves them unchanged.
	XStar []float64
	FStar *float64
	// R is an upper bound on the distance from X0 to a minimiser. By default it
	// is the diameter of the constraint. Where XStar is known, the distance to it
	// is the default, and replaces an R that is too small.
	R float64
}

// Resolve checks p and returns it with its defaults filled in, as a method
// sees it. R stays 0 where it is not known, or where X0 is XStar.
func (p Problem) Resolve() (_ Problem, err error) {
	defer panics.Catch(&err, "checking the problem")
	facts, err := p.check()
	if err != nil {
		return p, err
	}
	start := make([]float64, facts.N)
	copy(start, p.X0)
	if p.Prox != nil && p.Prox.Value(start) == inf {
		outside := slices.Clone(start)
		p.Prox.Prox(start, start, 1)
		if _, isSet := p.Prox.(Set); !isSet && p.R > 0 {
			p.R += vec.Dist(start, outside) // only a projection is sure to come no further from the minimiser
		}
	}
	p.X0 = start
	p.inheritMinimum(facts)
	if p.FStar == nil && p.XStar != nil {
		p.FStar = new(p.value(p.XStar))
		if err := valid.Finite("the value at XStar", *p.FStar); err != nil {
			return p, err
		}
	}
	if p.XStar != nil {
		p.R = max(p.R, vec.Dist(p.X0, p.XStar))
	} else if p.R == 0 {
		p.R = p.diameter(facts.N)
	}
	return p, nil
}

func (p Problem) check() (Facts, error) {
	if p.Oracle == nil {
		return Facts{}, errors.New("Problem.Oracle is nil: give one, such as oracles.Exact(f)")
	}
	if p.Oracle.Function() == nil {
		return Facts{}, errors.New("the function of Problem.Oracle is nil: give one, such as an inexact.Func")
	}
	facts := p.Oracle.Function().Facts()
	if err := facts.Check(); err != nil {
		return facts, err
	}
	if h, ok := p.Prox.(interface{ Check(n int) error }); ok {
		if err := h.Check(facts.N); err != nil {
			return facts, fmt.Errorf("Problem.Prox: %w", err)
		}
	}
	return facts, cmp.Or(
		valid.Point("Problem.X0", p.X0, facts.N),
		valid.Point("Problem.XStar", p.XStar, facts.N),
		valid.Optional(valid.Finite, "Problem.FStar", p.FStar),
		valid.NonNegative("Problem.R", p.R),
	)
}

// inheritMinimum takes x* and f* from the function where they are those of f + h too.
func (p *Problem) inheritMinimum(facts Facts) {
	if p.Prox != nil {
		if _, isSet := p.Prox.(Set); !isSet || facts.XStar == nil || p.Prox.Value(facts.XStar) != 0 {
			return
		}
	}
	if p.XStar == nil {
		p.XStar = slices.Clone(facts.XStar)
	}
	p.FStar = cmp.Or(p.FStar, facts.FStar)
}

// diameter is that of the constraint, or 0 where there is no bounded one.
func (p Problem) diameter(n int) float64 {
	if set, ok := p.Prox.(Set); ok && set.Diameter(n) < inf {
		return set.Diameter(n)
	}
	return 0
}

func (p Problem) value(x []float64) float64 {
	v := p.Oracle.Function().Value(x)
	if p.Prox != nil {
		v += p.Prox.Value(x)
	}
	return v
}

// Setting returns what a problem offers to [Convert]. The problem must be one
// that [Problem.Resolve] accepts.
func (p Problem) Setting() Setting {
	facts := p.Oracle.Function().Facts()
	_, isSet := p.Prox.(Set)
	s := Setting{
		L: facts.L, Convex: facts.Convex || facts.Mu > 0, Mu: facts.Mu,
		Constrained: isSet, Diameter: p.diameter(facts.N),
	}
	if facts.Hoelder.Nu == 1 {
		s.L = cmp.Or(s.L, facts.Hoelder.H)
	}
	return s
}
