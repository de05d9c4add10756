package render

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// ticks returns about n labelled ticks, and minor ones without labels. Their values are positions.
func (s scale) ticks(n int) []plot.Tick {
	n = max(n, 2)
	switch {
	case len(s.names) > 0:
		return s.namedTicks(n)
	case !s.log:
		return linearTicks(s.low, s.high, n, s.whole)
	}
	for _, labelled := range [][]float64{{1}, {1, 3}, {1, 2, 5}} {
		if ticks, labels := s.logTicks(n, labelled); labels >= 3 || labels == 2 && s.high-s.low > 2.2 {
			return ticks
		}
	}
	ticks := linearTicks(math.Pow(10, s.low), min(math.Pow(10, s.high), math.MaxFloat64), n, false)
	for i := range ticks {
		ticks[i].Value = math.Log10(ticks[i].Value)
	}
	return ticks
}

func (s scale) holds(position float64) bool {
	t := s.fraction(position)
	return t > -1e-9 && t < 1+1e-9
}

func (s scale) namedTicks(n int) (ticks []plot.Tick) {
	every := 1 + (len(s.names)-1)/(3*n)
	for i := 0; i < len(s.names); i += every {
		if s.holds(float64(i)) {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: s.names[i]})
		}
	}
	return ticks
}

// logTicks labels the given multiples of each power of ten, or of every few powers.
func (s scale) logTicks(n int, labelled []float64) (ticks []plot.Tick, labels int) {
	decades := s.high - s.low
	stride := 1
	for _, stride = range []int{1, 2, 3, 4, 5, 10, 20, 50, 100, 200, 500} {
		if decades/float64(stride) <= float64(n)+1 {
			break
		}
	}
	for e := int(math.Floor(s.low)); float64(e) <= s.high; e++ {
		for m := 1.0; m < 10; m++ {
			t := plot.Tick{Value: float64(e) + math.Log10(m)}
			for _, want := range labelled {
				if m == want && e%stride == 0 {
					t.Label = s.logLabel(m, e)
				}
			}
			minor := m == 1 && stride <= 5 || stride == 1 && decades <= 8
			if s.holds(t.Value) && (t.Label != "" || minor) {
				ticks = append(ticks, t)
				if t.Label != "" {
					labels++
				}
			}
		}
	}
	return ticks, labels
}

// logLabel writes plain decimals on a short axis near 1, and powers of ten otherwise.
func (s scale) logLabel(mantissa float64, exponent int) string {
	if s.low > -3 && s.high < 4 && s.high-s.low < 3 {
		return decimal(mantissa*math.Pow10(exponent), max(0, -exponent))
	}
	return scientific(decimal(mantissa, 0), exponent)
}

func linearTicks(low, high float64, n int, whole bool) (ticks []plot.Tick) {
	rough := (high - low) / float64(n)
	if !(rough > 1e-305) {
		return nil
	}
	exponent := int(math.Floor(math.Log10(rough)))
	multiple := 1.0
	switch r := rough / math.Pow10(exponent); {
	case r > 7:
		exponent++
	case r > 3:
		multiple = 5
	case r > 1.4:
		multiple = 2
	}
	if whole && exponent < 0 && high-low >= 2 {
		exponent, multiple = 0, 1
	}
	step := multiple * math.Pow10(exponent)
	magnitude := int(math.Floor(math.Log10(max(math.Abs(low), math.Abs(high)))))
	power := magnitude
	if magnitude-exponent == 1 && multiple < 5 {
		power = exponent // 2, 4, ... 12 rather than 0.2, 0.4, ... 1.2
	}
	first := math.Ceil(low/step - 1e-9)
	for i := range 3 * n {
		v := (first + float64(i)) * step
		if v > high+1e-9*step {
			break
		}
		text := decimal(v, max(0, -exponent))
		if v == 0 && (magnitude >= 6 || magnitude < -3) {
			text = "0"
		} else if magnitude >= 6 || magnitude < -3 {
			text = decimal(v/math.Pow10(power), max(0, power-exponent)) + "×" + scientific("1", power)
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: text})
	}
	return ticks
}

func decimal(v float64, decimals int) string {
	if v == 0 {
		v = 0 // no minus sign on a negative zero
	}
	return strings.Replace(strconv.FormatFloat(v, 'f', decimals, 64), "-", "−", 1)
}

var superscript = strings.NewReplacer(
	"-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹").Replace

func scientific(mantissa string, exponent int) string {
	power := "10" + superscript(strconv.Itoa(exponent))
	if mantissa == "1" {
		return power
	}
	return mantissa + "×" + power
}
