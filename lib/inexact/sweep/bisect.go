package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

// Bisect finds where a property stops holding. It must hold at low and fail at
// high. The result is a value at which it was seen to hold, within tolerance of
// one at which it was seen to fail. If the property changes more than once, that
// is any one of the changes.
//
// With an error, Bisect returns the largest value seen to hold so far, or NaN.
func Bisect(ctx context.Context, low, high, tolerance float64, holds func(ctx context.Context, x float64) (bool, error)) (float64, error) {
	if ctx == nil || holds == nil {
		return math.NaN(), errors.New("the context or the function is nil: give both")
	}
	if err := cmp.Or(
		valid.Finite("low", low),
		valid.Require(high > low && finite(high-low), "high", high, fmt.Sprintf("a finite number above low, %v", low)),
		valid.Positive("tolerance", tolerance),
	); err != nil {
		return math.NaN(), err
	}
	halvings := max(0, int(math.Ceil(math.Log2(high-low)-math.Log2(tolerance))))
	task := progress.Start(ctx, "bisection", halvings+2)
	defer task.End()
	quiet, trials := progress.With(ctx, nil), 0
	try := func(x float64) (bool, error) {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		ok, err := holds(quiet, x)
		if err != nil {
			return false, fmt.Errorf("at %v: %w", x, err)
		}
		trials++
		task.Update(trials, fmt.Sprintf("from %.4g to %.4g", low, high))
		return ok, nil
	}

	if ok, err := try(low); !ok {
		return math.NaN(), cmp.Or(err, fmt.Errorf("the property already fails at low, %v: start lower", low))
	}
	if ok, err := try(high); ok {
		return high, fmt.Errorf("the property still holds at high, %v: end higher", high)
	} else if err != nil {
		return low, err
	}
	for mid := low + (high-low)/2; high-low > tolerance && low < mid && mid < high; mid = low + (high-low)/2 {
		switch ok, err := try(mid); {
		case err != nil:
			return low, err
		case ok:
			low = mid
		default:
			high = mid
		}
	}
	return low, nil
}
