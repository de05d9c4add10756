package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Options say where to look and for how long. The zero value searches the whole
// space with 2000 calls.
type Options struct {
	// Calls is the budget of oracle calls; 0 means 2000. Testing an answer also
	// takes up to about ten evaluations of the true function.
	Calls int
	// Seed fixes the search. The oracle's own noise has its own seed.
	Seed uint64

	// Set confines the search to a constraint. Nil means none.
	Set inexact.Set
	// Center is the middle of the search, the origin by default. One outside Set is projected on it.
	Center []float64
	// Radius confines the search to a ball around Center. The default takes in
	// all of a bounded Set. Without one it is 1000, or 1000 times the distance to
	// the function's minimiser if that is more.
	Radius float64
}

const (
	defaultCalls = 2000
	defaultReach = 1000
	// Distances are sampled down to this fraction of the radius.
	finestScale = 1e-9
)

// A region is where a search may go.
type region struct {
	set     inexact.Set
	center  []float64
	anchors [][]float64 // the points that samples gather around
	radius  float64
	strict  bool    // the radius is the user's, and not even a picture goes beyond it
	unit    float64 // a typical distance
}

func (opt Options) region(facts inexact.Facts) (region, error) {
	err := cmp.Or(
		valid.Count("Options.Calls", opt.Calls),
		valid.Point("Options.Center", opt.Center, facts.N),
		valid.NonNegative("Options.Radius", opt.Radius),
	)
	if err != nil {
		return region{}, err
	}
	r := region{set: opt.Set, center: make([]float64, facts.N), unit: 1, strict: opt.Radius > 0}
	copy(r.center, opt.Center)
	diameter := math.Inf(1)
	if set, ok := opt.Set.(interface{ Check(n int) error }); ok {
		if err := set.Check(facts.N); err != nil {
			return r, fmt.Errorf("Options.Set: %w", err)
		}
	}
	if opt.Set != nil {
		opt.Set.Prox(r.center, r.center, 1)
		diameter = cmp.Or(opt.Set.Diameter(facts.N), 1)
	}
	if facts.XStar != nil {
		r.unit = max(1, vec.Dist(r.center, facts.XStar))
	}
	if r.radius = min(cmp.Or(opt.Radius, math.Inf(1)), diameter); math.IsInf(r.radius, 1) {
		r.radius = defaultReach * r.unit
	}
	r.unit = min(r.unit, r.radius)
	r.anchors = [][]float64{r.center}
	if facts.XStar != nil {
		r.anchors = append(r.anchors, r.confine(slices.Clone(facts.XStar)))
	}
	return r, nil
}

// confine moves x into the region, and returns it. The centre is in the set, so
// the projection does not leave the ball.
func (r region) confine(x []float64) []float64 {
	if d := vec.Dist(x, r.center); d > r.radius {
		vec.Lerp(x, r.radius/d, r.center, x)
	}
	if r.set != nil {
		r.set.Prox(x, x, 1)
	}
	return x
}

// along returns from + t direction, confined to the region.
func (r region) along(from []float64, t float64, direction []float64) []float64 {
	x := make([]float64, len(from))
	vec.Combine(x, 1, from, t, direction)
	return r.confine(x)
}

// contains allows for the rounding of confine.
func (r region) contains(x []float64) bool {
	return (!r.strict || vec.Dist(x, r.center) <= r.radius*(1+1e-9)) && (r.set == nil || r.set.Value(x) == 0)
}

func (r region) String() string {
	where := "the origin"
	if vec.Norm(r.center) > 0 {
		where = "the centre"
	}
	if r.set == nil {
		return fmt.Sprintf("within %.4g of %s", r.radius, where)
	}
	return fmt.Sprintf("in the set, within %.4g of %s", r.radius, where)
}
