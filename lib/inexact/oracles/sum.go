package oracles

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Scale is the oracle of c f that follows from one of f, for c > 0. Every
// constant of the promise but a relative error is multiplied by c (DGN section 2.2).
func Scale(c float64, o inexact.Oracle) inexact.Oracle {
	w := wrapper("Scale", o)
	if w.err = cmp.Or(w.err, valid.Positive("c", c)); w.err != nil || w.f == nil {
		return w
	}
	unit := c
	if _, ok := o.Promise().(inexact.RelativeError); ok {
		unit = 1
	}
	w.f = combine(c, w.f)
	return w.around(func(inner inexact.Query) inexact.Query {
		return func(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			answer, err := inner(ctx, grad, inexact.Request{X: req.X, Accuracy: req.Accuracy / unit})
			answer.Value *= c
			vec.Scale(grad, c, grad)
			return answer, err
		}
	}).following(func(accuracy float64) inexact.Promise { return scalePromise(c, inexact.PromiseAt(o, accuracy/unit)) }, o)
}

func scalePromise(c float64, promise inexact.Promise) inexact.Promise {
	switch p := promise.(type) {
	case inexact.DeltaL:
		return inexact.DeltaL{Delta: c * p.Delta, L: c * p.L}
	case inexact.OneSided:
		return inexact.OneSided{Controlled: c * p.Controlled, Uncontrolled: c * p.Uncontrolled, L: c * p.L}
	case inexact.DegreeQ:
		return inexact.DegreeQ{Q: p.Q, Delta: c * p.Delta, L: c * p.L, TwoSided: p.TwoSided, ValueDelta: c * p.ValueDelta}
	case inexact.AbsoluteError:
		return inexact.AbsoluteError{Delta: c * p.Delta, ValueDelta: c * p.ValueDelta}
	case inexact.RelativeError:
		return inexact.RelativeError{Alpha: p.Alpha, ValueDelta: c * p.ValueDelta}
	case inexact.BoundedVariance:
		return inexact.BoundedVariance{Sigma: c * p.Sigma, ValueDelta: c * p.ValueDelta}
	}
	return nil
}

// Sum is the oracle of the sum of the parts' functions, and adds up their
// constants (DGN section 2.2). Parts under different definitions are converted
// to that of the first inexact part to which all of them convert, or else to
// [inexact.OneSided]. Failing that the sum promises nothing, as with relative
// errors, since gradients can cancel.
//
// An accuracy is shared equally among the tunable parts.
func Sum(parts ...inexact.Oracle) inexact.Oracle {
	sum := oracle{name: "Sum"}
	functions, err := summands(parts)
	if sum.err = err; err != nil {
		return sum
	}
	parts = alike(slices.Clone(parts))
	shares := 0.0
	for _, part := range parts {
		if inexact.Tunable(part) {
			shares++
		}
	}
	shares = max(shares, 1)
	sum.f = combine(1, functions...)
	sum.open = func(n int) (inexact.Query, error) { return sumQuery(parts, n, shares) }
	return sum.following(func(accuracy float64) inexact.Promise {
		total := inexact.PromiseAt(parts[0], accuracy/shares)
		for _, part := range parts[1:] {
			total = addPromises(total, inexact.PromiseAt(part, accuracy/shares))
		}
		return total
	}, parts...)
}

func summands(parts []inexact.Oracle) ([]inexact.Function, error) {
	if len(parts) == 0 {
		return nil, errors.New("there are no parts: give one or more oracles")
	}
	functions := make([]inexact.Function, len(parts))
	for i, part := range parts {
		if part == nil {
			return nil, given(fmt.Sprint("part ", i+1), false)
		}
		functions[i] = part.Function()
		facts, err := factsOf(functions[i])
		if err != nil {
			return nil, fmt.Errorf("part %d: %w", i+1, err)
		}
		if n := functions[0].Facts().N; facts.N != n {
			return nil, fmt.Errorf("part %d has %d variables, but part 1 has %d: they must agree", i+1, facts.N, n)
		}
	}
	return functions, nil
}

func sumQuery(parts []inexact.Oracle, n int, shares float64) (inexact.Query, error) {
	queries := make([]inexact.Query, len(parts))
	for i, part := range parts {
		var err error
		if queries[i], err = part.Open(); err != nil {
			return nil, fmt.Errorf("oracles.Sum: part %d: %w", i+1, err)
		}
	}
	term := make([]float64, n)
	return func(ctx context.Context, grad []float64, req inexact.Request) (total inexact.Answer, _ error) {
		clear(grad)
		for _, query := range queries {
			answer, err := query(ctx, term, inexact.Request{X: req.X, Accuracy: req.Accuracy / shares})
			total.Value += answer.Value
			total.Work += answer.Work
			if err != nil {
				return total, err
			}
			vec.Add(grad, grad, term)
		}
		return total, nil
	}, nil
}

// alike returns the parts under one definition where it can, and otherwise as they are.
func alike(parts []inexact.Oracle) []inexact.Oracle {
	var models []inexact.Promise
	for _, part := range parts {
		if p := part.Promise(); p != nil && (p != inexact.AbsoluteError{} || inexact.Tunable(part)) {
			models = append(models, p)
		}
	}
	if models == nil {
		return parts
	}
	for _, model := range append(models, inexact.OneSided{}) {
		converted := make([]inexact.Oracle, len(parts))
		for i, part := range parts {
			converted[i] = convertLike(model, part)
		}
		if !slices.ContainsFunc(converted, func(o inexact.Oracle) bool { return o.Promise() == nil }) {
			return converted
		}
	}
	return parts
}

func convertLike(model inexact.Promise, o inexact.Oracle) inexact.Oracle {
	// A part's promise may hold on a set only, so no conversion may rely on the whole space.
	s := inexact.Setting{Constrained: true}
	switch p := model.(type) {
	case inexact.DeltaL:
		return Convert[inexact.DeltaL](o, s)
	case inexact.OneSided:
		return Convert[inexact.OneSided](o, s)
	case inexact.DegreeQ:
		s.Q = &p.Q
		return Convert[inexact.DegreeQ](o, s)
	case inexact.BoundedVariance:
		return Convert[inexact.BoundedVariance](o, s)
	}
	return Convert[inexact.AbsoluteError](o, s)
}

// addPromises returns nil unless the two are of one kind that can be added.
func addPromises(a, b inexact.Promise) inexact.Promise {
	switch p := a.(type) {
	case inexact.DeltaL:
		if q, ok := b.(inexact.DeltaL); ok {
			return inexact.DeltaL{Delta: p.Delta + q.Delta, L: p.L + q.L}
		}
	case inexact.OneSided:
		if q, ok := b.(inexact.OneSided); ok {
			return inexact.OneSided{Controlled: p.Controlled + q.Controlled, Uncontrolled: p.Uncontrolled + q.Uncontrolled, L: p.L + q.L}
		}
	case inexact.DegreeQ:
		if q, ok := b.(inexact.DegreeQ); ok && p.Q == q.Q {
			return inexact.DegreeQ{
				Q: p.Q, Delta: p.Delta + q.Delta, L: p.L + q.L,
				TwoSided: p.TwoSided && q.TwoSided, ValueDelta: p.ValueDelta + q.ValueDelta,
			}
		}
	case inexact.AbsoluteError:
		if q, ok := b.(inexact.AbsoluteError); ok {
			return inexact.AbsoluteError{Delta: p.Delta + q.Delta, ValueDelta: p.ValueDelta + q.ValueDelta}
		}
	case inexact.BoundedVariance:
		// The errors may be biased or share a seed, so their sizes add and not their squares.
		if q, ok := b.(inexact.BoundedVariance); ok {
			return inexact.BoundedVariance{Sigma: p.Sigma + q.Sigma, ValueDelta: p.ValueDelta + q.ValueDelta}
		}
	}
	return nil
}
