package problems

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// Laplace returns the inverse problem of VGDS, section 3.2, in closed form.
//
// A function u is harmonic on the unit square, with u(1, y) = q(y), no flux through x = 0, and u = 0
// at y = 0 and y = 1. The task is to recover q from b(y) = u(0, y), by minimising the integral of
// (u(0, y) - b(y))^2. The variables are the coefficients of a [SineSeries], and q holds the true ones:
//
//	f(x) = sum ((x_j - q_j)/cosh(j pi))^2,  j = 1..len(q)
//
// L is 2/cosh(pi)^2. Mode j reaches the data some 23^j times weaker, which makes the problem
// ill-posed, and its facts claim no strong convexity.
func Laplace(q []float64) inexact.Function {
	if err := checkVector("q", q); err != nil {
		return invalid("Laplace", err)
	}
	q = slices.Clone(q)
	curvature := make([]float64, len(q))
	for j := range curvature {
		curvature[j] = 2 * exactGain(j) * exactGain(j)
	}
	facts := inexact.Facts{Name: "Laplace inverse problem", N: len(q), L: curvature[0], LEntropy: curvature[0], Convex: true, XStar: q}
	return quadratic{separable(facts, func(j int, x float64) (float64, float64) {
		slope := curvature[j] * (x - q[j])
		return slope * (x - q[j]) / 2, slope
	}), diagonalHessian(curvature)}
}

// SineSeries returns the sum of c_j sqrt(2) sin(j pi y) over j = 1..len(c). These sines are
// orthonormal on [0, 1], so distances between coefficients are L2 distances between functions.
func SineSeries(c []float64, y float64) (sum float64) {
	for j, cj := range c {
		sum += cj * sineMode(j, y)
	}
	return sum
}

// sineMode and the gains count modes from 0.
func sineMode(j int, y float64) float64 { return math.Sqrt2 * math.Sin(float64(j+1)*math.Pi*y) }

// exactGain is the factor by which a mode of q shows in u(0, y).
func exactGain(j int) float64 { return 1 / math.Cosh(float64(j+1)*math.Pi) }

// meshGain is that factor under the five-point scheme. It serves the constants; gradients come from solves.
func meshGain(j, cells int) float64 {
	if j+1 >= cells {
		return 0
	}
	decay := 2 * math.Asinh(math.Sin(float64(j+1)*math.Pi/float64(2*cells)))
	return 1 / math.Cosh(float64(cells)*decay)
}

// LaplaceMesh returns [Laplace] as it is computed in practice, on a mesh of cells x cells squares,
// with cells between 2 and 256. A value costs one finite-difference solve of the forward problem, and
// a gradient one more of the adjoint problem. Their error falls as 1/cells^2.
//
// The data b are those of the continuous problem, so q is not the minimiser on the mesh. Modes from
// number cells on are too fine for the mesh, and have no effect.
func LaplaceMesh(q []float64, cells int) inexact.Function {
	if err := checkMesh(q, cells); err != nil {
		return invalid("LaplaceMesh", err)
	}
	forward, err := newMesh(len(q), cells)
	if err != nil {
		return invalid("LaplaceMesh", err)
	}
	observed := make([]float64, cells-1) // b at the nodes
	unseen := 0.0                        // the squared norm of the modes of b that the mesh cannot hold
	for j, qj := range q {
		if b := exactGain(j) * qj; j < len(forward.modes) {
			vec.Axpy(observed, b, forward.modes[j])
		} else {
			unseen += b * b
		}
	}
	h := 1 / float64(cells)
	misfit := linop.NewComposite(forward, func(_ int, u []float64) float64 {
		vec.Combine(u, 2*h, u, -2*h, observed)
		return vec.SqNorm(u)/(4*h) + unseen
	})
	L := 2 * math.Pow(meshGain(0, cells), 2) * (1 + meshRounding)
	facts := inexact.Facts{
		Name: fmt.Sprintf("Laplace inverse problem on %d x %d cells", cells, cells), N: len(q),
		L: L, LEntropy: L, Convex: true, FStar: &unseen,
	}
	return newFunction(facts, evalOf(misfit))
}

// meshRounding covers the relative rounding error of two solves on the finest mesh.
const meshRounding = 1e-10

func checkMesh(q []float64, cells int) error {
	return cmp.Or(checkVector("q", q), valid.Require(cells >= 2 && cells <= 256, "cells", cells, "between 2 and 256"))
}

// LaplaceOracle returns the oracle for [Laplace] that answers with [LaplaceMesh]. Each call counts
// its two solves as work.
//
// The error of the mesh grows with the point, so the oracle promises an [inexact.AbsoluteError] on the
// ball |x| <= radius, and refuses a point outside it. Constrain the problem to that ball, or choose
// a radius that the run will not reach.
func LaplaceOracle(q []float64, cells int, radius float64) inexact.Oracle {
	if err := cmp.Or(checkMesh(q, cells), valid.Positive("radius", radius)); err != nil {
		bad := invalid("LaplaceOracle", err)
		return &meshOracle{exact: bad, mesh: bad}
	}
	// The error of the gradient is D x - e, with D diagonal; that of the value is x'Dx/2 - e'x.
	slope, offset := 0.0, 0.0
	for j, qj := range q {
		exact, mesh := exactGain(j), meshGain(j, cells)
		slope = max(slope, 2*math.Abs(mesh*mesh-exact*exact))
		offset = math.Hypot(offset, 2*(mesh-exact)*exact*qj)
	}
	reach := radius + vec.Norm(q)
	return &meshOracle{
		exact: Laplace(q), mesh: LaplaceMesh(q, cells), radius: radius,
		promise: inexact.AbsoluteError{
			Delta:      slope*radius + offset + meshRounding*reach,
			ValueDelta: (slope*radius/2+offset)*radius + meshRounding*reach*reach,
		},
	}
}

type meshOracle struct {
	exact, mesh inexact.Function
	radius      float64
	promise     inexact.Promise
}

func (o *meshOracle) Function() inexact.Function { return o.exact }

func (o *meshOracle) Promise() inexact.Promise { return o.promise }

func (o *meshOracle) String() string {
	if err := o.mesh.Facts().Err; err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s: %v for |x| ≤ %.4g", o.mesh.Facts().Name, o.promise, o.radius)
}

func (o *meshOracle) Open() (inexact.Query, error) {
	if err := o.mesh.Facts().Err; err != nil {
		return nil, err
	}
	return func(_ context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
		if norm := vec.Norm(req.X); norm > o.radius*(1+1e-12) {
			return inexact.Answer{}, fmt.Errorf("problems.LaplaceOracle: the point has norm %.6g, but the promise holds up to radius %v: raise the radius, or constrain the problem to that ball", norm, o.radius)
		}
		return inexact.Answer{Value: o.mesh.ValueGrad(grad, req.X), Work: 2}, nil
	}, nil
}
