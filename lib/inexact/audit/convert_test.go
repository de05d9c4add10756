package audit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

// Every row of every table is audited, on oracles that attain their promises.
func TestEveryConversionSurvivesAnAudit(t *testing.T) {
	f := bowl(2)
	noisy := oracles.AbsoluteNoise(f, 0.1, oracles.Sphere(1))
	sources := []inexact.Oracle{
		oracles.Exact(f), noisy, oracles.ValueNoise(noisy, 0.05, 1),
		oracles.AbsoluteNoise(problems.Cosine(2), 0.1, oracles.Bias(nil)),
		oracles.RelativeNoise(f, 0.3, oracles.Along()),
		oracles.AbsoluteNoise(f, 0.1, oracles.Gaussian(1)),
		oracles.ShiftedPoint(f, 0.2, oracles.Sphere(1)),
		oracles.ValueNoise(oracles.Convert[inexact.OneSided](noisy, inexact.Setting{}), 0.05, 1),
		oracles.Convert[inexact.DegreeQ](noisy, inexact.Setting{}),
		oracles.ValueNoise(oracles.Convert[inexact.DegreeQ](noisy, inexact.Setting{}), 0.05, 1),
		oracles.HoelderDegree(problems.Power(2, 0), 0.5, 0.1),
		oracles.HoelderDegree(problems.Power(2, 0.5), 1.25, 0.1),
		oracles.WithPromise(oracles.OffsetValues(oracles.Exact(f), -0.1), inexact.DegreeQ{Delta: 0.1, L: 1, TwoSided: true}),
	}
	audited := 0
	for _, o := range sources {
		free := inexact.Problem{Oracle: o}.Setting()
		steep, ball := free, free
		steep.Rho = 0.3
		ball.Diameter, ball.Mu, ball.MaxGradient, ball.Q = 2, 0, 1, new(0.25)
		for _, s := range []inexact.Setting{free, steep, ball} {
			opt := audit.Options{Calls: 150}
			if s.Diameter > 0 {
				opt.Set = prox.L2Ball(1)
			}
			for _, row := range must(audit.Convert(o.Promise(), s)).Rows {
				if row.Promise == nil {
					continue
				}
				audited++
				if v := check(t, oracles.OffsetValues(o, row.Shift), row.Promise, opt); v.Violated {
					t.Errorf("from %v in %+v by %s:\n%v", o.Promise(), s, row.Source, v.Show())
				}
			}
		}
	}
	if audited < 150 {
		t.Errorf("only %d conversions exist", audited)
	}
}

func TestConvertSaysWhatIsMissing(t *testing.T) {
	from := inexact.AbsoluteError{Delta: 0.1}
	rows := must(audit.Convert(from, inexact.Setting{L: 1, Convex: true})).Rows
	if first := rows[0]; first.Promise != nil || !strings.Contains(first.Missing, "diameter") || !strings.Contains(first.Missing, "Mu") {
		t.Errorf("without a set: %+v", first)
	}
	bounded := must(audit.Convert(from, inexact.Setting{L: 1, Convex: true, Diameter: 2}))
	if got := fmt.Sprint(bounded.Rows[0].Promise, bounded.Rows[0].Shift, " ", bounded.Rows[0].Source); got != "(δ, L)-oracle with δ = 0.4, L = 1 -0.2 DGN section 7" {
		t.Errorf("with a set: %s", got)
	}
	_, err := audit.Convert(nil, inexact.Setting{})
	wantError(t, err, "promise")
	_, err = audit.Convert(from, inexact.Setting{Mu: -1})
	wantError(t, err, "Setting.Mu is -1")
}
