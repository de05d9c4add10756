package oracles

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A Noise says which way a gradient error points, and how much of the size
// allowed it uses. The oracle that it is given to sets the size. Every run of a
// random kind starts again from its seed.
type Noise struct {
	seed uint64
	// gaussians counts the Gaussian draws that an error is chosen from; 0 for a bounded kind.
	gaussians float64
	open      func(n int, r *vec.Rand) (draw, error)
}

// A draw returns an error of the given size as scale times a vector, which
// stays the draw's own, or is grad. Leaving the product to the caller saves a pass.
type draw func(x, grad []float64, size float64) (scale float64, direction []float64)

// The streams of one seed that different purposes draw from.
const (
	gradientStream = iota
	valueStream
	sampleStream
)

func (z Noise) start(n int) (draw, error) {
	if z.open == nil {
		return nil, errors.New("the noise is empty: give one, such as oracles.Sphere(1)")
	}
	return z.open(n, vec.NewRand(z.seed, gradientStream))
}

// rms bounds the root mean square length of a Gaussian kind of size 1. The
// largest of m squared lengths has a mean of at most m, and lies on average no
// more than sqrt(m-1) standard deviations above 1.
func (z Noise) rms(n int) float64 {
	return math.Sqrt(min(z.gaussians, 1+math.Sqrt(2*(z.gaussians-1)/float64(max(n, 1)))))
}

// filling makes a kind from fill, which writes a direction and returns its scale for size 1.
func filling(seed uint64, fill func(e, x []float64, r *vec.Rand) float64) Noise {
	return Noise{seed: seed, open: func(n int, r *vec.Rand) (draw, error) {
		e := make([]float64, n)
		return func(x, _ []float64, size float64) (float64, []float64) { return size * fill(e, x, r), e }, nil
	}}
}

// inverse is 1/v, and 0 where a size times that could overflow.
func inverse(v float64) float64 {
	if v < 1e-200 {
		return 0
	}
	return 1 / v
}

// Sphere is uniform on the sphere: a random direction, and the full size.
func Sphere(seed uint64) Noise {
	return filling(seed, func(e, _ []float64, r *vec.Rand) float64 {
		r.Normal(e)
		return inverse(vec.Norm(e))
	})
}

// Ball is uniform in the ball.
func Ball(seed uint64) Noise {
	return filling(seed, func(e, _ []float64, r *vec.Rand) float64 {
		r.Normal(e)
		return math.Pow(r.Float64(), 1/float64(len(e))) * inverse(vec.Norm(e))
	})
}

// Cube is uniform in the cube whose corners lie on the sphere.
func Cube(seed uint64) Noise {
	return filling(seed, func(e, _ []float64, r *vec.Rand) float64 {
		r.Uniform(e, -1, 1)
		return 1 / math.Sqrt(float64(len(e)))
	})
}

// Gaussian has independent normal elements, and the size is its root mean
// square length. A single error can be of any length, so absolute Gaussian noise
// promises only an [inexact.BoundedVariance], and relative Gaussian noise nothing.
func Gaussian(seed uint64) Noise {
	z := filling(seed, func(e, _ []float64, r *vec.Rand) float64 {
		r.Normal(e)
		return 1 / math.Sqrt(float64(len(e)))
	})
	z.gaussians = 1
	return z
}

// Bias always points the same way, at the full size. A nil direction is (1, ..., 1).
func Bias(direction []float64) Noise {
	direction = slices.Clone(direction)
	return Noise{open: func(n int, _ *vec.Rand) (draw, error) {
		if err := valid.Point("the direction of Bias", direction, n); err != nil {
			return nil, err
		}
		e := direction
		if e == nil {
			e = slices.Repeat([]float64{1}, n)
		}
		scale := inverse(vec.Norm(e))
		if scale == 0 {
			return nil, errors.New("the direction of Bias is zero: give one that points somewhere, or nil")
		}
		return func(_, _ []float64, size float64) (float64, []float64) { return size * scale, e }, nil
	}}
}

// Against points against the gradient, at the full size. As relative noise it
// multiplies the gradient by 1 - alpha.
func Against() Noise { return parallel(-1) }

// Along points along the gradient, at the full size. As relative noise it
// multiplies the gradient by 1 + alpha.
func Along() Noise { return parallel(1) }

func parallel(sign float64) Noise {
	return Noise{open: func(int, *vec.Rand) (draw, error) {
		return func(_, grad []float64, size float64) (float64, []float64) {
			return sign * size * inverse(vec.Norm(grad)), grad
		}, nil
	}}
}

// Rotating pushes sideways around the origin, at the full size: along
// (-x[1], x[0], -x[3], x[2], ...). It feeds the momentum of a fast method, which
// then spirals outward. It is zero at the origin and in an odd last variable.
func Rotating() Noise {
	return filling(0, func(e, x []float64, _ *vec.Rand) float64 {
		for i := 0; i+1 < len(x); i += 2 {
			e[i], e[i+1] = -x[i+1], x[i]
		}
		return inverse(vec.Norm(e))
	})
}

// NoiseFunc makes a kind of noise from a closure, which writes a direction to e,
// all zeros on entry. It is given the point, the true gradient and the run's
// generator. Length 1 is the full size; a longer e is shortened to that, so the
// oracle's promise holds whatever the closure does.
func NoiseFunc(seed uint64, fill func(e, x, grad []float64, r *rand.Rand)) Noise {
	return Noise{seed: seed, open: func(n int, r *vec.Rand) (draw, error) {
		e := make([]float64, n)
		return func(x, grad []float64, size float64) (float64, []float64) {
			clear(e)
			fill(e, x, grad, r.Rand)
			return size / max(1, vec.Norm(e)), e
		}, given("the closure of NoiseFunc", fill != nil)
	}}
}

// WorstOf draws m errors of a random kind at each call, and keeps the one with
// the highest score. The score is given the noisy gradient, which it may
// overwrite, and the point.
func WorstOf(m int, noise Noise, score func(noisy, x []float64) float64) Noise {
	return Noise{seed: noise.seed, gaussians: noise.gaussians * float64(max(m, 1)), open: func(n int, _ *vec.Rand) (draw, error) {
		next, err := noise.start(n)
		err = cmp.Or(err, valid.Require(m > 0, "m", m, "1 or more"), given("the score", score != nil))
		if err != nil {
			return nil, fmt.Errorf("in WorstOf, %w", err)
		}
		noisy, worst := make([]float64, n), make([]float64, n)
		return func(x, grad []float64, size float64) (float64, []float64) {
			highest := math.NaN()
			for range m {
				scale, e := next(x, grad, size)
				vec.Combine(noisy, 1, grad, scale, e)
				if s := score(noisy, x); s > highest || math.IsNaN(highest) {
					highest = s
					vec.Scale(worst, scale, e)
				}
			}
			return 1, worst
		}, nil
	}}
}

// LongestMove is the score for [WorstOf] of NGN section 5: the length of the
// proximal gradient step that the noisy gradient causes. A nil h is 0.
func LongestMove(h inexact.Prox, step float64) func(noisy, x []float64) float64 {
	return func(noisy, x []float64) float64 {
		vec.Combine(noisy, 1, x, -step, noisy)
		if h != nil {
			h.Prox(noisy, noisy, step)
		}
		return vec.Dist(noisy, x)
	}
}
