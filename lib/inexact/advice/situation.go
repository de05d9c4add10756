package advice

import (
	"errors"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/level"
)

// A situation is all that is known before a run.
type situation struct {
	promise   inexact.Promise
	promiseAt func(accuracy float64) inexact.Promise // nil for a fixed oracle
	setting   inexact.Setting
	quasar    float64
	hoelder   inexact.Hoelder

	r, drop      float64 // 0 where not known
	knowsMinimum bool
	composite    bool // there is a prox term
	trueFunction bool

	divergence, lGeometry float64 // d(x*) and L in a geometry; 0 without one
}

// complete adds what follows from the rest.
func (s *situation) complete(goal Goal) {
	s.trueFunction = goal.TrueFunction
	switch p := s.promise.(type) {
	case inexact.DeltaL:
		s.setting.Convex = true
	case inexact.DegreeQ:
		s.setting.Convex = s.setting.Convex || p.TwoSided
	}
	if s.setting.Convex || s.setting.Mu > 0 {
		s.setting.Convex, s.quasar = true, 1
	}
	if !s.knowsMinimum && !s.composite {
		s.drop = s.setting.L * s.r * s.r / 2
	}
}

func (s *situation) measure() inexact.Measure {
	if _, oneSided := s.promise.(inexact.OneSided); !oneSided && (s.setting.Convex || s.quasar > 0 && s.trueFunction) {
		return inexact.Gap
	}
	return inexact.Stationarity
}

func convert[P inexact.Promise](s situation) (P, error) {
	c, err := inexact.Convert[P](level.OfGradient(s.promise), s.setting)
	return c.Promise, err
}

// gradientError is a sure bound on the gradient's error, or if random is true one on its root mean square.
func (s *situation) gradientError() (delta float64, random bool, err error) {
	if p, ok := s.promise.(inexact.BoundedVariance); ok {
		return p.Sigma, p.Sigma > 0, nil
	}
	p, err := convert[inexact.AbsoluteError](*s)
	return p.Delta, false, err
}

func need(ok bool, reason string) error {
	if ok {
		return nil
	}
	return errors.New(reason)
}

func (s *situation) needR() error {
	return need(s.r > 0, "the distance to a minimiser is not known (set Problem.R)")
}

func (s *situation) needDrop() error {
	return need(s.drop > 0, "the minimum is not known (set Problem.FStar)")
}

func (s *situation) needSmoothConvex() error {
	return need(s.setting.Convex && s.setting.L > 0, "it needs a convex function with a known L")
}

func (s *situation) needStronglyConvex() error {
	return need(s.setting.Mu > 0 && s.setting.L > 0, "it needs a strongly convex function with a known L")
}

func (s *situation) needFree() error {
	return need(!s.composite, "it takes no constraint or regulariser")
}
