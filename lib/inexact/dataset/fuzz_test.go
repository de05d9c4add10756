package dataset_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
)

// fuzzOptions makes options of the bits of a number.
func fuzzOptions(bits uint16) options {
	pick := func(n uint16) int { choice := bits % n; bits /= n; return int(choice) }
	return options{
		Target:      []string{"", "1", "-1"}[pick(3)],
		Missing:     dataset.Missing(pick(5)),
		Header:      dataset.Header(pick(3)),
		Decimal:     []rune{0, '.', ','}[pick(3)],
		Standardize: pick(2) == 1,
		Intercept:   pick(2) == 1,
		OneHot:      [][]string{nil, {"2"}}[pick(2)],
		Drop:        [][]string{nil, {"-2"}}[pick(2)],
		Separator:   []rune{0, 0, ' ', ','}[pick(4)],
		MaxBytes:    1 << 16,
	}
}

func fuzz(f *testing.F, wrap func(t *testing.T, content string) string, seeds ...string) {
	f.Helper()
	for i, seed := range seeds {
		f.Add(seed, uint16(0))
		f.Add(seed, uint16(138+3*i))
	}
	f.Fuzz(func(t *testing.T, content string, bits uint16) {
		checkAny(t, wrap(t, content), bits)
	})
}

// checkAny checks that content is refused, or gives finite numbers of a
// consistent shape that can be displayed.
func checkAny(t *testing.T, content string, bits uint16) {
	t.Helper()
	d, err := dataset.Parse(content, fuzzOptions(bits))
	if err != nil {
		return
	}
	rows, cols := d.X.Dims()
	if d.Y != nil && len(d.Y) != rows || len(d.Names()) != cols || d.String() == "" {
		t.Fatalf("X is %d x %d, with %d targets and %d names", rows, cols, len(d.Y), len(d.Names()))
	}
	zeros := make([]float64, rows) // NaN if a row is not finite
	d.X.Apply(zeros, make([]float64, cols))
	if slices.ContainsFunc(append(zeros, d.Y...), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		t.Fatalf("a value is not finite in %s", numbersOf(d))
	}
}

// Random runs of the tokens that the text readers know reach their corners
// sooner than random bytes do.
func TestTokenSoup(t *testing.T) {
	tokens := strings.Split("\n|\n|\n|\n|,|,|,|;| | |\t|\"|\"\"|1|1|2|0|2020|1.5|1,234|-|a|b|NA|#|# |%|:|1:|Total|inf|$|(|)|---|'|\xe9|sep=|e308", "|")
	rng := rand.New(rand.NewPCG(5, 6))
	for i := range 4000 {
		var content string
		for range 1 + rng.IntN(16) {
			content += tokens[rng.IntN(len(tokens))]
		}
		checkAny(t, content, uint16(i%2*rng.IntN(1<<16)))
	}
}

func asItIs(_ *testing.T, content string) string { return content }

func FuzzTable(f *testing.F) {
	fuzz(f, asItIs, "a,b,c\n1,x,2.5\nNA,y,3\n4,x,\"1,000\"\n", "Title\n\na;b\nkg;m\n1,5;2\n3;4\nTotal;6\n",
		"# a b\n1 2 # c\n3D0 (4)\n", "sep=|\n|a|b|\n|---|---|\n|$1|5%|\n", "\"a\" \"b\"\n\"1\" 2 3\n", ",0,1\n0,1,2\n", "\xff\xfe1\x00\t\x002\x00")
}

func FuzzLIBSVM(f *testing.F) {
	fuzz(f, asItIs, "+1 qid:1 1:0.5 3:2 # x\n-1 2:nan\n", "Title here\nyes 2:1 0:1,5\nno\n", "1:1 2:2\n")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzz(f, func(_ *testing.T, s string) string { return "%%MatrixMarket matrix " + s },
		"coordinate real symmetric\n3 3 2\n1 1 2\n3 1 nan\n", "coordinate pattern general\n2 3 2\n0 0\n1 2\n", "array real skew-symmetric\n3 3\n1\n2\n3\n")
}

func FuzzBinary(f *testing.F) {
	fuzz(f, asItIs, fixture(f, "f4-big-fortran.npy"), fixture(f, "version2.npy"), npy("<f2", "2,", "abcd"), fixture(f, "unnamed.npz"),
		gzipped(f, "1,2\n"), "P5\n2 1\n300\n\x00a\x01\x02", "P2\n# x\n2 1\n9\n1 2\n")
}

// FuzzNPZ changes the arrays inside a sound archive, past its checksums.
func FuzzNPZ(f *testing.F) {
	member := func(name, kind, shape, data string) string { return name + "=" + npy(kind, shape, data) + "&" }
	sparse := member("shape", "|i1", "2,", "\x02\x02") + member("data", "|i1", "2,", "\x07\x08")
	fuzz(f, func(t *testing.T, s string) string {
		t.Helper()
		files := map[string]string{}
		for part := range strings.SplitSeq(strings.TrimSuffix(s, "&"), "&") {
			name, content, _ := strings.Cut(part, "=")
			files[name[:min(len(name), 20)]+".npy"] = content
		}
		return zipped(t, files)
	},
		member("X", "|u1", "2, 1", "ab")+member("y", "|S1", "2,", "pq"),
		sparse+member("format", "|S3", "", "csc")+member("indices", "|i1", "2,", "\x01\x00")+member("indptr", "|i1", "3,", "\x00\x01\x02"),
		sparse+member("format", "|S3", "", "coo")+member("row", "|i1", "2,", "\x01\x00")+member("col", "|i1", "2,", "\x01\x01"))
}

// A dialect is one way to save a table.
type dialect struct {
	separator, decimal, thousands, end string
	header, title, quoted, gaps        bool
}

func randomDialect(rng *rand.Rand) dialect {
	one := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	d := dialect{
		separator: one(",", ";", "\t", " ", "|", ", "), decimal: one(".", ","), end: one("\n", "\r\n", "\r", " \n"),
		header: rng.IntN(3) > 0, title: rng.IntN(3) == 0, quoted: rng.IntN(4) == 0, gaps: rng.IntN(4) == 0,
	}
	d.thousands = one("", "", "\u00a0", "'", map[string]string{".": ",", ",": "."}[d.decimal])
	return d
}

func (d dialect) cell(v float64) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'f', -1, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + d.thousands + whole[i:]
	}
	if v < 0 {
		whole = "-" + whole
	}
	if fraction != "" {
		whole += d.decimal + fraction
	}
	if d.quoted || strings.Contains(whole, d.separator[:1]) {
		return `"` + whole + `"`
	}
	return whole
}

func (d dialect) save(m *mat.Dense) string {
	rows, cols := m.Dims()
	var lines []string
	if d.title {
		lines = append(lines, "Readings taken at the north station in May", "")
	}
	if d.header {
		lines = append(lines, strings.Join([]string{"a", "b", "c", "d"}[:cols], d.separator))
	}
	for i := range rows {
		var cells []string
		for _, v := range m.RawRowView(i) {
			cells = append(cells, d.cell(v))
		}
		if lines = append(lines, strings.Join(cells, d.separator)); d.gaps && i%3 == 0 {
			lines = append(lines, "", "# a remark")
		}
	}
	return strings.Join(lines, d.end)
}

// Under any dialect a table gives its numbers, or an error that names an
// option; and stating the dialect always gives the numbers.
func TestNoSilentMisread(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	const trials = 1500
	refusals := 0
	for range trials {
		m, scale := mat.NewDense(1+rng.IntN(12), 2+rng.IntN(3), nil), math.Pow(10, float64(rng.IntN(5)))
		m.Apply(func(_, _ int, _ float64) float64 {
			return float64(int(rng.NormFloat64()*math.Pow(10, float64(2+rng.IntN(5))))) / scale
		}, m)
		d := randomDialect(rng)
		content := d.save(m)
		got, err := dataset.Parse(content, options{})
		if err != nil {
			refusals++
			checkError(t, err, "line … Options.")
		} else if !mat.Equal(got.X, m) && !strings.Contains(fmt.Sprint(got.Notes), "Options.Decimal") {
			t.Fatalf("%q was read as %s\n%v", content, numbersOf(got), got)
		}
		stated := options{Separator: rune(d.separator[0]), Decimal: rune(d.decimal[0]), Header: dataset.NoHeader}
		if d.header {
			stated.Header = dataset.HasHeader
		}
		if got, err = dataset.Parse(content, stated); err != nil || !mat.Equal(got.X, m) {
			t.Fatalf("%q with its dialect stated gave %v\n%v", content, err, got)
		}
	}
	if refusals > trials/20 {
		t.Errorf("%d of %d tables were refused", refusals, trials)
	}
}
