package dataset

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
)

func TestPlainNumbersRoundAsStrconvDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		text := strconv.FormatFloat(rng.NormFloat64()*math.Pow(10, float64(rng.IntN(24)-8)), "feg"[rng.IntN(3)], rng.IntN(20), 64)
		checkPlain(t, text)
	}
}

var decimalSyntax = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func checkPlain(t *testing.T, text string) {
	t.Helper()
	got, ok := parsePlain([]byte(text))
	if !decimalSyntax.MatchString(text) {
		if ok && !strings.ContainsAny(text[1:], "dDqQ+-") {
			t.Fatalf("%q was read as %v", text, got)
		}
		return
	}
	if want, _ := strconv.ParseFloat(text, 64); !ok || math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("%q was read as %v (%v), want %v", text, got, ok, want)
	}
}

func FuzzPlainNumber(f *testing.F) {
	for _, seed := range []string{"-0", "1.5", ".5e-3", "1e999", "1_0", "1e1_0", "0x1p4", "123456789012345.6", "1.0D+03"} {
		f.Add(seed)
	}
	f.Fuzz(checkPlain)
}

var lineEnd = regexp.MustCompile("\r\n|\r|\n")

// Lines do not depend on how the bytes arrive.
func FuzzLines(f *testing.F) {
	f.Add("a\r\nb\rc\n\nd\r\r\ne")
	f.Add(strings.Repeat("x", 1023) + "\r\n" + strings.Repeat("y", 3000) + "\r")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, "\ufeff\x1a\x1b\x00") {
			t.Skip("marks that are removed or refused")
		}
		want := lineEnd.Split(text, -1)
		if want[len(want)-1] == "" {
			want = want[:len(want)-1]
		}
		j := &job{}
		for _, in := range []*lines{j.newLines(strings.NewReader(text)), j.newLines(iotest.OneByteReader(strings.NewReader(text)))} {
			var got []string
			for in.next() {
				got = append(got, string(in.text))
			}
			if !slices.Equal(got, want) {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
	})
}
