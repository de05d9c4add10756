package audit

import (
	"fmt"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// String gives the verdict in one sentence.
func (v *Verdict) String() string {
	if !v.Violated {
		return fmt.Sprintf("no violation found in %d calls", v.Calls)
	}
	return fmt.Sprintf("violated: the %s fails by %.4g", v.sideName(), v.Excess)
}

func (v *Verdict) sideName() string {
	if v.Side == Upper || v.Side == Lower {
		return string(v.Side)
	}
	return "bound on the " + string(v.Side)
}

// Show gives the verdict, the worst case of each side, and the picture.
func (v *Verdict) Show() show.Report {
	summary := show.NewTable().
		Add("claim", v.Promise.String()).
		Add("verdict", v.String()).
		Add("searched", fmt.Sprintf("%s, with %d calls and %d true values", v.region, v.Calls, v.Evaluations)).
		Add("asked at y", brief(v.Y))
	if !slices.Equal(v.X, v.Y) {
		summary.Add("tested at x", brief(v.X))
	}
	sides := show.NewTable("side", "worst found", "allowed", "excess", "|x − y|", "violated")
	for _, f := range v.Findings {
		// Adding 0 turns -0 into 0.
		sides.Add(string(f.Side), f.Actual+0, f.Allowed, f.Excess+0, f.pair.distance, f.outcome())
	}
	return show.Report{summary, sides, v.Figure()}
}

func (f Finding) outcome() string {
	switch {
	case f.Violated:
		return "yes"
	case f.Excess <= 0:
		return "not seen"
	case f.Side == Variance:
		return "within chance"
	}
	return "within rounding"
}

// Figure draws the function and the promise's envelopes along the line through
// the worst pair. Beside a promise on the gradient's error it shows the error
// of each call.
func (v *Verdict) Figure() *show.Figure {
	s := v.section
	tilted := s.plot(func(_, height float64) float64 { return height }, v.mark()).
		WithTitle("Less the oracle's linear model").WithLabels("distance from y", "f − v − ⟨g, x − y⟩")
	if _, isEnvelope := envelopeOf(v.Promise); isEnvelope {
		plain := s.plot(func(t, height float64) float64 { return s.value + s.slope*t + height }, v.mark()).
			WithTitle("Along the worst line").WithLabels("distance from y", "value")
		return show.Panels(plain, tilted).WithCaption("The promise is broken where f leaves the envelopes of the answer at y.")
	}
	errors := errorPlot(v.samples)
	switch p := v.Promise.(type) {
	case inexact.AbsoluteError:
		addLevel(errors, v.samples, "claimed", p.Delta, 0)
	case inexact.RelativeError:
		addLevel(errors, v.samples, "claimed", 0, p.Alpha)
	case inexact.BoundedVariance:
		addLevel(errors, v.samples, "claimed root mean square", p.Sigma, 0)
	}
	return show.Panels(tilted, errors).WithCaption(
		"Left: f along the worst error, and the envelopes that the claimed error and the curvature of f would keep it in. Right: the error of each call.")
}

// mark names the point to mark on a section, if there is one.
func (v *Verdict) mark() string {
	switch {
	case v.Side == Gradient || v.Side == Variance:
		return ""
	case v.Violated:
		return "worst violation"
	}
	return "nearest approach"
}

// plot draws a section, with each height above the model placed by at.
func (s section) plot(at func(t, height float64) float64, mark string) *show.Figure {
	line := func(label string, heights []float64) show.Layer {
		placed := make([]float64, len(heights))
		for i, h := range heights {
			placed[i] = at(s.t[i], h)
		}
		return show.Line(label, s.t, placed)
	}
	figure := show.Plot(line("f", s.f).WithColor(show.Black), line(string(Upper), s.upper).Dashed().WithColor(show.Red))
	if s.lower != nil {
		figure.Add(line(string(Lower), s.lower).Dashed().WithColor(show.Blue))
	}
	if mark != "" {
		figure.Add(show.Point(mark, s.worstT, at(s.worstT, s.worstHeight)).WithColor(show.Purple))
	}
	return figure
}

// errorPlot shows the gradient error of each call against the gradient's size.
func errorPlot(samples []sample) *show.Figure {
	var norms, errors []float64
	anyError := false
	for _, s := range samples {
		norms, errors = append(norms, s.gradNorm), append(errors, s.gradError)
		anyError = anyError || s.gradError > 0
	}
	figure := show.Plot(show.Points("calls", norms, errors).WithColor(show.Sky)).
		WithTitle("Error of each call").WithLabels("|∇f|", "|g − ∇f|").LogX()
	if anyError {
		figure.LogY()
	}
	return figure
}

// addLevel draws the error delta + alpha |grad f| over the samples' range.
func addLevel(figure *show.Figure, samples []sample, label string, delta, alpha float64) {
	var norms []float64
	for _, s := range samples {
		if s.gradNorm > 0 {
			norms = append(norms, s.gradNorm)
		}
	}
	if len(norms) == 0 || delta+alpha == 0 && figure.Y.Log {
		return
	}
	low, high := slices.Min(norms), slices.Max(norms)
	color := show.Red
	if len(figure.Layers) > 1 {
		color = show.Black
	}
	figure.Add(show.Line(label, []float64{low, high}, []float64{delta + alpha*low, delta + alpha*high}).Dashed().WithColor(color))
}
