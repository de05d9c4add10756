package inexact

// A Prox is a convex term h of the objective that has a cheap proximal step: a
// regulariser, or the indicator of a constraint. It must be safe for concurrent use.
//
// One that can be made with bad arguments also has a method
//
//	Check(n int) error
//
// which Solve calls first, with the number of variables.
type Prox interface {
	// Prox writes the minimiser of step h(x) + |x - v|^2/2 to dst, which may be v.
	Prox(dst, v []float64, step float64)
	// Value returns h(x), which is +Inf outside a constraint.
	Value(x []float64) float64
}

// A Set is a Prox that is 0 on a closed convex set and +Inf outside. Its
// proximal step is the projection.
type Set interface {
	Prox
	// Diameter returns the Euclidean diameter in n variables, which may be +Inf.
	Diameter(n int) float64
	// Support returns the largest <dir, x> over the set, which may be +Inf.
	Support(dir []float64) float64
}

// A Geometry is a Set with a prox set-up of its own: a norm, and a function d
// that is 1-strongly convex in it. V[z](x) = d(x) - d(z) - <d'(z), x - z> is its
// divergence. FGM and Adaptive work in the set-up; other methods project.
//
// The norm must be at least the Euclidean one, so that every Euclidean promise
// holds in it too.
type Geometry interface {
	Set
	// Smoothness returns the Lipschitz constant in this norm of a function's
	// gradient, or 0 where the facts do not give one: the Euclidean then serves.
	Smoothness(facts Facts) float64
	// Distance returns the norm of x - y.
	Distance(x, y []float64) float64
	// Divergence returns V[from](x), and with a nil x its maximum over the set.
	Divergence(x, from []float64) float64
	// MirrorStep writes the minimiser of <g, x> + l V[from](x) over the set to dst.
	MirrorStep(dst, from, g []float64, l float64)
	// GradientStep writes the minimiser of <g, x> + l/2 |x - from|^2 over the set to dst.
	GradientStep(dst, from, g []float64, l float64)
}

// An InexactProx computes its step only as well as it is asked to (DVU
// definition 2). The Adaptive method asks; other methods call Prox, which must
// then be as exact as the term can be.
type InexactProx interface {
	Prox
	// ProxWithin writes to dst a point w such that, for some subgradient p of h
	// at w and all u in the domain of h,
	//
	//	<(w - v)/step + p, u - w> >= -accuracy - Uncontrolled().
	//
	// It returns the inner work that this took.
	ProxWithin(dst, v []float64, step, accuracy float64) (work int)
	// Uncontrolled returns the error that no request can remove.
	Uncontrolled() float64
}
