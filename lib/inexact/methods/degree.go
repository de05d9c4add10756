package methods

import (
	"cmp"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// degreeFields are the fields that the methods of NGN share.
type degreeFields struct {
	method  string
	l, rho  float64
	q       *float64
	tuneRho bool
}

func (f degreeFields) check(run *inexact.Run) error {
	err := cmp.Or(
		valid.NonNegative(f.method+".L", f.l),
		valid.Optional(valid.Degree, f.method+".Q", f.q),
		valid.NonNegative(f.method+".Rho", f.rho),
		valid.Require(!f.tuneRho || f.rho == 0, f.method+".Rho", f.rho, "0 when TuneRho is set"),
	)
	if err == nil && f.tuneRho {
		return requireHorizon(run, f.method+".TuneRho")
	}
	return err
}

// A degreeModel is the oracle as a method of NGN sees it.
type degreeModel struct {
	promised inexact.DegreeQ // what holds, unless against says why not
	against  error
	assumed  inexact.DegreeQ // what the steps assume: the same, but for the method's fields
}

func (f degreeFields) model(run *inexact.Run, accuracy float64) (degreeModel, error) {
	s := run.Problem.Setting()
	s.Q, s.Rho = f.q, f.rho
	p, against := gradientPromise[inexact.DegreeQ](run, accuracy, s)
	m := degreeModel{promised: p, against: against, assumed: p}
	m.assumed.Q = orDefault(f.q, p.Q)
	m.assumed.L = cmp.Or(f.l, p.L, knownL(run, accuracy, s))
	if m.assumed.L == 0 && (f.rho == 0 && !f.tuneRho || m.assumed.Q == 0) {
		return m, errNoL(f.method + ".L")
	}
	return m, nil
}

// curvature is L + q rho, where rho is L by default, and nothing for an exact oracle.
func (m degreeModel) curvature(rho float64) float64 {
	if rho == 0 && (m.against != nil || m.promised.Delta > 0) {
		rho = m.assumed.L
	}
	return m.assumed.L + m.assumed.Q*rho
}

// excess returns the smallest e for which f(x) is below the oracle's linear
// model plus l/2 r^2 + e, or why there is none.
func (m degreeModel) excess(l float64) (float64, error) {
	p := m.promised
	if err := cmp.Or(m.against, needL(l, p.L)); err != nil {
		return 0, err
	}
	if p.Q == 0 || p.Delta == 0 {
		return p.Delta + p.ValueDelta, nil
	}
	if l <= p.L {
		return 0, premise.Need(false, "with an error of degree above 0 the steps must be shorter than 1/L")
	}
	_, e := p.DegreeZero((l - p.L) / p.Q)
	return e + p.ValueDelta, nil
}

// requireR refuses to tune Rho without the distance to a minimiser.
func (f degreeFields) requireR(run *inexact.Run) error {
	return valid.Require(run.Problem.R > 0, "Problem.R", 0, "above 0 for "+f.method+".TuneRho: set it, or Problem.XStar")
}
