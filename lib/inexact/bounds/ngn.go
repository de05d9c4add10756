package bounds

import (
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
)

// IPGM holds the constants of the inexact proximal gradient method on a
// one-sided oracle of degree Q, for a function that need not be convex.
type IPGM struct {
	Q, Delta, L float64
	Rho         float64 // 0 means L, as in corollary 1.1
	Drop        float64
	// Beta and Zeta, in [0, 1), are the rates at which the error and the step decay.
	Beta, Zeta float64
}

// Stationarity is NGN theorem 2, without its needless factor 1/(1-Zeta). With
// constant steps it is 2 (L + Q Rho) (Drop/calls + e).
func (b IPGM) Stationarity(calls float64) float64 {
	if !(b.Beta >= 0 && b.Beta < 1 && b.Zeta >= 0 && b.Zeta < 1) {
		return nan
	}
	l, e := inexact.DegreeQ{Q: b.Q, Delta: b.Delta, L: b.L}.DegreeZero(b.Rho)
	return 2 * l * (b.Drop/math.Pow(calls, 1-b.Zeta) + e/((1-b.Beta)*math.Pow(calls, b.Beta-b.Zeta)))
}

// Tuned returns b with the Rho of corollary 1.2 for a horizon. With Q = 1 the
// floor is then Delta^2; with Q above 1 there is none.
func (b IPGM) Tuned(calls float64) IPGM {
	b.Rho = b.Delta * math.Pow(b.L*math.Pow(calls, 1-b.Beta)/(2*b.Drop*(1-b.Beta)), (2-b.Q)/2)
	return b
}

// HoelderIPGM holds the constants of I-PGM with Rho = L(delta) on an exact
// (H, Nu)-Hoelder gradient, 0 < Nu < 1, seen as an oracle of degree Q < 1 + Nu.
type HoelderIPGM struct {
	H, Nu, Q float64
	Drop     float64
}

// Delta is the best error to declare for a horizon.
func (b HoelderIPGM) Delta(calls float64) float64 {
	if !(b.Nu > 0 && b.Nu < 1 && b.Q >= 0 && b.Q < 1+b.Nu) {
		return nan
	}
	c := b.curvature(1)
	first, second := 2*(b.Q+1)*b.Drop*c, (b.Q+1)*(2-b.Q)*math.Pow(c, (2-2*b.Q)/(2-b.Q))
	return math.Pow((1-b.Nu)*first/(2*b.Nu*second*calls), (1+b.Nu-b.Q)/(1+b.Nu))
}

// Stationarity is the bound with that Delta, of order calls^(-2 Nu/(1+Nu)).
func (b HoelderIPGM) Stationarity(calls float64) float64 {
	delta := b.Delta(calls)
	return IPGM{Q: b.Q, Delta: delta, L: b.curvature(delta), Drop: b.Drop}.Stationarity(calls)
}

func (b HoelderIPGM) curvature(delta float64) float64 {
	lam := (1 + b.Nu - b.Q) / (2 - b.Q)
	return 2 * lam * math.Pow(b.H/(1+b.Nu), 1/lam) * math.Pow((1-lam)/delta, 1/lam-1)
}

// ConvexIPGM holds the constants of I-PGM with averaging on a two-sided oracle
// of degree Q (NGN corollary 2). It says nothing about noisy gradients.
type ConvexIPGM struct {
	Q, Delta, L float64
	Rho         float64 // 0 means L
	R           float64
}

// Gap is the bound of [PGM] for the constants that [inexact.DegreeQ.DegreeZero] gives.
func (b ConvexIPGM) Gap(calls float64) float64 { return b.degreeZero().Gap(calls) }

func (b ConvexIPGM) degreeZero() PGM {
	l, e := inexact.DegreeQ{Q: b.Q, Delta: b.Delta, L: b.L}.DegreeZero(b.Rho)
	return PGM{L: l, R: b.R, Delta: e}
}

// Tuned returns b with the best Rho for a horizon. Gap there is
// L R^2/(2 calls) + Delta R^Q/calls^(Q/2).
func (b ConvexIPGM) Tuned(calls float64) ConvexIPGM {
	b.Rho = b.Delta * math.Pow(calls/(b.R*b.R), (2-b.Q)/2)
	return b
}

// FIPGM holds the constants of the fast method on a two-sided oracle of degree
// Q (NGN corollary 3, sharpened). It says nothing about noisy gradients.
type FIPGM struct {
	Q, Delta, L float64
	Rho         float64 // 0 means L
	R           float64
}

// Gap is the bound of [FGM] for the constants that [inexact.DegreeQ.DegreeZero] gives.
func (b FIPGM) Gap(calls float64) float64 { return FGM(ConvexIPGM(b).degreeZero()).Gap(calls) }

// Tuned returns b with the best Rho for a horizon. The error's share of Gap
// there is of order calls^(1 - 3Q/2): it stops growing at Q = 2/3.
func (b FIPGM) Tuned(calls float64) FIPGM {
	b.Rho = b.Delta * math.Pow(fastReach(b.R, calls), -(2-b.Q)/2)
	return b
}
