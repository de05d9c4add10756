package dataset_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/dataset"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

// public returns the path of a public data file, which lies beside the clone.
func public(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("..", "..", "..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the public data is not in ../shared/data: %v", err)
	}
	return path
}

func TestPublicFilesHaveTheirShapes(t *testing.T) {
	for _, c := range []struct {
		name    string
		opt     options
		phrases string
	}{
		{"heart_scale", options{}, "270 × 13, sparse: 3378 values … (120 rows) … (150 rows)"},
		{"a1a.txt", options{}, "1604 × 119, sparse: 22235 values … (395 rows)"},
		{"agaricus.txt.test", options{}, `1611 × 126, sparse: 35442 values … "1" (776 rows) … "0" (835 rows)`},
		{"wdbc.data", options{Target: "2", Drop: []string{"1"}}, `569 rows of 32 columns … 569 × 30 … +1 for "M"`},
		{"longley.csv", options{}, "16 × 8"},
		{"randhie.csv", options{}, "20190 × 10"},
		{"penguins.csv", options{Missing: dataset.DropRows}, "344 rows of 8 columns … dropped 11 rows"},
		{"LFAT5.mtx", options{}, "14 × 14, sparse: 46 values"},
		{"karate.mtx", options{}, "34 × 34, sparse: 156 values"},
		{"lp_afiro.mtx", options{}, "27 × 51, sparse: 102 values"},
		{"Ragusa16.mtx", options{}, "24 × 24, sparse: 81 values"},
		{"full.mtx", options{}, "3 × 3, dense"},
		{"full_symmetric.mtx", options{}, "4 × 4, dense"},
		{"camera.png", options{}, "512 × 512, dense"},
	} {
		summary := read(t, public(t, c.name), c.opt).String()
		for phrase := range strings.SplitSeq(c.phrases, " … ") {
			if !strings.Contains(summary, phrase) {
				t.Errorf("the summary lacks %q:\n%s", phrase, summary)
			}
		}
	}
}

// The optima are LIBLINEAR's, for the sum of logistic losses plus |x|_1.
func TestPublicOptimaAreReached(t *testing.T) {
	for _, c := range []struct {
		name               string
		restarts, nonzeros int
		optimum            float64
	}{
		{"heart_scale", 1, 12, 102.66782753},
		{"agaricus.txt.test", 8, 18, 55.40506739},
	} {
		d := read(t, public(t, c.name), options{})
		p := inexact.Problem{Oracle: oracles.Exact(problems.Logistic(d.X, d.Y)), Prox: prox.L1(1)}
		// Restarts make STM converge linearly near the minimiser.
		var r *inexact.Result
		for range c.restarts {
			var err error
			r, err = inexact.Solve(t.Context(), p, methods.STM{}, inexact.Options{Calls: 3000})
			check(t, err)
			p.X0 = r.X
		}
		nonzeros := 0
		for _, x := range r.X {
			if math.Abs(x) > 1e-6 {
				nonzeros++
			}
		}
		if math.Abs(r.Value-c.optimum) > 1e-5 || nonzeros != c.nonzeros {
			t.Errorf("%s: reached %.8f with %d nonzeros, want %.8f with %d", c.name, r.Value, nonzeros, c.optimum, c.nonzeros)
		}
	}
}

// Longley's regression magnifies any error in the data.
func TestLongleyCoefficients(t *testing.T) {
	d := read(t, public(t, "longley.csv"), options{Target: "TOTEMP", Drop: []string{"Obs"}, Intercept: true})
	var x mat.VecDense
	check(t, x.SolveVec(d.X, mat.NewVecDense(len(d.Y), d.Y)))
	want := []float64{15.0618722714, -0.0358191792926, -2.02022980382, -1.03322686717, -0.0511041056536, 1829.15146461, -3482258.6346}
	if got := fmt.Sprintf("%.8g", x.RawVector().Data); got != fmt.Sprintf("%.8g", want) {
		t.Errorf("got %s, want %.8g", got, want)
	}
}
