package methods

import (
	"errors"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A quadraticSubsolver solves the subproblem in closed form. It keeps the
// products of the Hessian H with the directions, so that a step needs only the
// one with the new gradient.
type quadraticSubsolver struct {
	*subspace
	quadratic inexact.Quadratic

	hg, hTravel, hSum []float64
	hBasis            [3][]float64
	startGrad         []float64
	steps             int

	slope   coordinates    // the gradient in the basis
	hessian [3]coordinates // H in the basis
}

const (
	// Products that are kept by recurrence are computed afresh this often,
	refreshEvery = 64
	// and where orthogonalising leaves less than this share of a direction.
	reliableResidual = 1e-4
)

func newQuadraticSubsolver(s *subspace, f inexact.Quadratic) *quadraticSubsolver {
	run := s.run
	return &quadraticSubsolver{
		subspace: s, quadratic: f, startGrad: slices.Clone(s.grad),
		hg: zeros(run), hTravel: zeros(run), hSum: zeros(run),
		hBasis: [3][]float64{zeros(run), zeros(run), zeros(run)},
	}
}

func (q *quadraticSubsolver) multiply(dst, v []float64) {
	q.quadratic.MulHessian(dst, v)
	q.run.AddWork(1)
}

func (q *quadraticSubsolver) solve(w float64) (coordinates, error) {
	q.multiply(q.hg, q.g)
	vec.Axpy(q.hSum, w, q.hg)
	q.rank = 0
	q.include(q.g, q.hg)
	q.include(q.travel, q.hTravel)
	q.include(q.sum, q.hSum)

	q.slope, q.hessian = q.project(q.grad), [3]coordinates{}
	for i := range q.rank {
		for j := range i + 1 {
			q.hessian[i][j] = vec.Dot(q.basis[i], q.hBasis[j])
			q.hessian[j][i] = q.hessian[i][j]
		}
	}
	return q.minimiser()
}

// include extends the basis by a direction, whose product with H is image.
func (q *quadraticSubsolver) include(direction, image []float64) {
	norm, residual, overlap, added := q.extend(direction)
	if !added {
		return
	}
	last := q.rank - 1
	if residual < reliableResidual {
		q.multiply(q.hBasis[last], q.basis[last])
		return
	}
	switch h, scale := &q.hBasis, 1/(norm*residual); last {
	case 0:
		vec.Scale(h[0], scale, image)
	case 1:
		vec.Combine(h[1], scale, image, -overlap[0]/residual, h[0])
	default:
		vec.Combine3(h[2], scale, image, -overlap[0]/residual, h[0], -overlap[1]/residual, h[1])
	}
}

// minimiser searches exactly along conjugate directions, leaving out those in which f is flat.
func (q *quadraticSubsolver) minimiser() (t coordinates, err error) {
	scale := max(q.hessian[0][0], q.hessian[1][1], q.hessian[2][2], 0)
	var directions, images [3]coordinates
	for i := range q.rank {
		var d coordinates
		d[i] = 1
		for j := range i {
			d = d.plus(-d.dot(images[j]), directions[j])
		}
		image := q.times(d)
		curvature := d.dot(image)
		if size := scale * d.dot(d); curvature < -1e-6*size {
			return t, errors.New("the quadratic is unbounded below, so SESOP's subproblem has no minimum: use Adaptive or IPGM with a constraint")
		} else if curvature <= 1e-15*size {
			continue
		}
		directions[i], images[i] = d, coordinates{}.plus(1/curvature, image)
		t = t.plus(-(q.slope.dot(d)+t.dot(image))/curvature, d)
	}
	return t, nil
}

func (q *quadraticSubsolver) times(t coordinates) coordinates {
	return coordinates{q.hessian[0].dot(t), q.hessian[1].dot(t), q.hessian[2].dot(t)}
}

func (q *quadraticSubsolver) change(t coordinates) float64 {
	return q.slope.plus(0.5, q.times(t)).dot(t)
}

func (q *quadraticSubsolver) move(t coordinates) {
	q.shift(t)
	if q.steps++; q.steps%refreshEvery == 0 {
		q.value = q.f.ValueGrad(q.grad, q.x)
		q.run.AddWork(1)
		vec.Sub(q.hTravel, q.grad, q.startGrad)
		q.multiply(q.hSum, q.sum)
		return
	}
	q.value += q.change(t)
	q.addCombination(q.grad, t, &q.hBasis)
	q.addCombination(q.hTravel, t, &q.hBasis)
}
