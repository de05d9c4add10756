package show

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/margin"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Envelopes asks the oracle about the point at, and draws what its answer and
// its promise say of the function: the linear model and the envelopes that must
// hold f between them (DGN figure 1).
//
// The picture follows the line through at and toward, as far on either side. A
// promise about the gradient's error gives an upper envelope if the function
// knows its L, and a lower one if it is convex or knows its L.
func Envelopes(ctx context.Context, o inexact.Oracle, at, toward []float64) *Figure {
	s, err := cut(ctx, o, at, toward)
	if err != nil {
		return &Figure{Err: fmt.Errorf("show.Envelopes: %w", err)}
	}
	above, below := margin.Of(o.Promise(), s.f.Facts(), s.gradNorm())
	f := Plot(s.curve("f", s.truth).WithColor(Black)).WithLabels(either(len(at) == 1, "x", "distance along the line"), "value")
	if above != nil {
		f.Add(s.curve("upper envelope", func(t float64) float64 { return s.model(t) + above(math.Abs(t)) }).WithColor(Red).Dashed())
	}
	if below != nil {
		f.Add(s.curve("lower envelope", func(t float64) float64 { return s.model(t) - below(math.Abs(t)) }).WithColor(Blue).Dashed())
	}
	if below == nil || below(s.reach) != 0 {
		f.Add(s.curve("linear model", s.model).WithColor(Gray).Dotted())
	}
	if o.Promise() != nil {
		f.Title = o.Promise().String()
	}
	return f.Add(Point("the oracle's answer", s.origin, s.value).WithColor(Green))
}

// A section is a function and an oracle's answer along a line, by the signed distance t from the query.
type section struct {
	f             inexact.Function
	at, direction []float64
	origin, reach float64 // where t = 0 lies on the axis, and the largest t
	value, slope  float64
}

func cut(ctx context.Context, o inexact.Oracle, at, toward []float64) (s section, err error) {
	if _, err := (inexact.Problem{Oracle: o}).Resolve(); err != nil {
		return s, err
	}
	n := o.Function().Facts().N
	if err := errors.Join(valid.Point("at", at, n), valid.Point("toward", toward, n)); err != nil {
		return s, err
	}
	if at == nil || toward == nil || vec.Dist(at, toward) == 0 {
		return s, errors.New("at and toward must be two different points")
	}
	s = section{f: o.Function(), at: at, direction: make([]float64, n), reach: vec.Dist(at, toward)}
	for i := range at {
		s.direction[i] = (toward[i] - at[i]) / s.reach
	}
	if n == 1 {
		s.origin, s.direction[0] = at[0], 1
	}
	query, err := o.Open()
	if err != nil {
		return s, err
	}
	grad := make([]float64, n)
	answer, err := query(ctx, grad, inexact.Request{X: at})
	s.value, s.slope = answer.Value, vec.Dot(grad, s.direction)
	return s, err
}

func (s section) model(t float64) float64 { return s.value + s.slope*t }

func (s section) truth(t float64) float64 {
	x := make([]float64, len(s.at))
	for i := range x {
		x[i] = s.at[i] + t*s.direction[i]
	}
	return s.f.Value(x)
}

func (s section) curve(label string, of func(t float64) float64) Layer {
	return Curve(label, func(x float64) float64 { return of(x - s.origin) }, s.origin-s.reach, s.origin+s.reach)
}

func (s section) gradNorm() float64 {
	grad := make([]float64, len(s.at))
	s.f.ValueGrad(grad, s.at)
	return math.Sqrt(vec.Dot(grad, grad))
}
