package advice

import (
	"cmp"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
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
	onBoundary            error   // why the methods that work in it cannot start
}

// complete adds what follows from the rest.
func (s *situation) complete(goal Goal) {
	s.trueFunction = goal.TrueFunction
	if s.setting.Convex || s.setting.Mu > 0 {
		s.setting.Convex, s.quasar = true, 1
	}
	if !s.knowsMinimum && !s.composite {
		s.drop = s.setting.L * s.r * s.r / 2
	}
}

func (s *situation) measure() inexact.Measure {
	_, oneSided := s.promise.(inexact.OneSided)
	if hasLowerModel(s.promise) || !oneSided && (s.setting.Convex || s.quasar > 0 && s.trueFunction) {
		return inexact.Gap
	}
	return inexact.Stationarity
}

// hasLowerModel reports whether the promise itself keeps f above the oracle's line.
func hasLowerModel(promise inexact.Promise) bool {
	_, isDeltaL := promise.(inexact.DeltaL)
	degree, _ := promise.(inexact.DegreeQ)
	return isDeltaL || degree.TwoSided
}

func (s *situation) needR() error { return premise.Distance(s.r > 0) }

func (s *situation) needStronglyConvex() error {
	return cmp.Or(premise.StronglyConvex(s.setting.Mu), premise.Smooth(s.setting))
}

func (s *situation) needDrop() error {
	return premise.Need(s.drop > 0, "the minimum is not known (set Problem.FStar)")
}

func (s *situation) needFree() error {
	return premise.Need(!s.composite, "it takes no constraint or regulariser")
}
