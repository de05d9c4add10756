package bounds

import (
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
)

// Adaptive holds the constants of Dvurechensky's method (DVU corollaries 1 and
// 2). Its methods count steps, each of which takes about two tests.
type Adaptive struct {
	// L is the oracle's constant. Where it is 0, Hoelder with Nu above 0 stands in.
	L       float64
	Hoelder inexact.Hoelder
	Drop    float64
	// L0 and Eps are the method's first trial constant and its tolerance.
	L0, Eps float64
	// Uncontrolled and ProxUncontrolled are the errors of oracle and prox that no request removes.
	Uncontrolled, ProxUncontrolled float64
}

// MaxL bounds every accepted constant M_k: 2 L, or (57). It is NaN where L0 is
// above that, as the corollaries then fail.
func (b Adaptive) MaxL() float64 {
	limit := 2 * b.L
	if nu := b.Hoelder.Nu; b.L == 0 && nu > 0 {
		p := (1 - nu) / (1 + nu)
		limit = math.Pow(2, (1+nu)/(2*nu)) * math.Pow(40*p/b.Eps, (1-nu)/(2*nu)) * math.Pow(b.Hoelder.H, 1/nu)
	}
	if limit == 0 || b.L0 > limit {
		return nan
	}
	return limit
}

// Stationarity is 2 MaxL Drop/steps + Floor: (53), or (55) for a Hoelder gradient.
func (b Adaptive) Stationarity(steps float64) float64 { return 2*b.MaxL()*b.Drop/steps + b.Floor() }

// Floor is the limit of Stationarity. The stopping test is sure to fire only if it is below Eps.
func (b Adaptive) Floor() float64 { return 2*b.MaxL()*(4*b.Uncontrolled+b.ProxUncontrolled) + b.Eps/2 }

// Steps is the number by which the stopping test has fired.
func (b Adaptive) Steps() float64 {
	if b.Floor() >= b.Eps {
		return inf
	}
	return math.Ceil(2 * b.MaxL() * b.Drop / (b.Eps - b.Floor()))
}

// Tests bounds the number of acceptance tests in so many steps.
func (b Adaptive) Tests(steps float64) float64 { return 2*steps - 1 + math.Log2(b.MaxL()/b.L0) }

// Mapping describes one proximal step from x to w, in the Euclidean set-up. Its
// methods say how nearly w is stationary for the true problem.
type Mapping struct {
	Norm float64 // of the gradient mapping (x - w)/Step
	Step float64
	// L or Hoelder is the continuity of the true gradient, and Delta the error of the one used.
	L       float64
	Hoelder inexact.Hoelder
	Delta   float64
}

// Subgradient bounds the distance from 0 to the subdifferential of f + h at w (NGN theorem 3).
func (m Mapping) Subgradient() float64 {
	move := m.Norm * m.Step
	return m.Norm + m.L*move + m.Hoelder.H*math.Pow(move, m.Hoelder.Nu) + m.Delta
}

// Descent bounds how far the linear model at w, with h, falls anywhere on a set
// of this diameter, when the prox had this error (DVU lemma 3).
func (m Mapping) Descent(diameter, proxError float64) float64 {
	return m.Subgradient()*diameter + proxError
}
