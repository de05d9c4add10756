package methods

import (
	"cmp"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// A Schedule gives, for step k = 0, 1, ..., the accuracy to ask of a tunable
// oracle and the constant L_k. Where it gives 0, the default stands.
type Schedule func(k int) (accuracy, l float64)

// A stepModel is what one step asks of the oracle, and what it may then assume:
// that the answer is that of a (delta, l)-oracle.
type stepModel struct {
	accuracy, l, delta float64
	against            error // why it may not
}

// A modelSource gives the model of step k, or a reason to end the run.
type modelSource func(k int) (stepModel, error)

// deltaLFields are the fields that PGM, DGM and FGM share.
type deltaLFields struct {
	L        float64
	Schedule Schedule
}

func (f deltaLFields) source(run *inexact.Run, method string, s inexact.Setting) modelSource {
	return memoize(f.Schedule == nil, func(k int) (stepModel, error) {
		accuracy, l, field := 0.0, f.L, method+"."
		if f.Schedule != nil {
			scheduledAccuracy, scheduledL := f.Schedule(k)
			accuracy, l = scheduledAccuracy, cmp.Or(scheduledL, l)
			field = fmt.Sprintf("at step %d of %s.Schedule, ", k, method)
		}
		if err := cmp.Or(
			valid.NonNegative(field+"L", l),
			valid.NonNegative(field+"accuracy", accuracy),
			requireTunable(run, field+"accuracy", accuracy),
		); err != nil {
			return stepModel{}, err
		}
		model := deltaLModel(run, s, accuracy, l)
		if model.l == 0 {
			return model, errNoL(field + "L")
		}
		return model, nil
	})
}

// memoize asks a constant source once only.
func memoize(constant bool, source modelSource) modelSource {
	if !constant {
		return source
	}
	model, err := source(0)
	return func(int) (stepModel, error) { return model, err }
}

// deltaLModel finds the smallest delta for which the oracle is a (delta, l)-
// oracle. With l = 0 it takes the l of the conversion.
func deltaLModel(run *inexact.Run, s inexact.Setting, accuracy, l float64) stepModel {
	base := knownL(run, accuracy, s)
	if l > 0 {
		// All of l above the promise's own L goes to shrinking the error.
		s.Rho = max(l-base, 0)
		if p, ok := inexact.PromiseAt(run.Problem.Oracle, accuracy).(inexact.DegreeQ); ok && p.Q > 0 {
			s.Rho /= p.Q
		}
	}
	p, err := gradientPromise[inexact.DeltaL](run, accuracy, s)
	if err == nil && l > 0 && needL(l, p.L) != nil && s.Diameter > 0 {
		s.Mu = 0 // the way through the diameter needs no extra curvature
		p, err = gradientPromise[inexact.DeltaL](run, accuracy, s)
	}
	l = cmp.Or(l, p.L, base)
	return stepModel{accuracy: accuracy, l: l, delta: p.Delta, against: cmp.Or(err, needL(l, p.L))}
}

// composite marks a theorem of DGN as extended where h is not a constraint.
func composite(run *inexact.Run, theorem string) string {
	if _, isSet := run.Problem.Prox.(inexact.Set); run.Problem.Prox != nil && !isSet {
		return theorem + ", extended here to a regulariser"
	}
	return theorem
}
