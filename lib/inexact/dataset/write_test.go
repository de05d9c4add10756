package dataset_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
	"github.com/inexactlab/inexact/lib/inexact/linop"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

func fileText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func TestWhatIsWrittenReadsBackExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	values := []float64{math.MaxFloat64, math.SmallestNonzeroFloat64, 0, 1.234, 1e15, 0.1}
	for len(values) < 60 {
		values = append(values, rng.NormFloat64()*math.Pow(10, float64(rng.IntN(40)-20)))
	}
	sparse := parse(t, "1 1:0.1 9:-3\n1\n1 4:1e-30\n", options{}).X
	for _, name := range []string{"a.csv", "a.TSV", "a.mtx", "a.npy", "a.csv.gz", "a.mtx.gz", "a.npy.gz"} {
		path := filepath.Join(t.TempDir(), name)
		for _, m := range []mat.Matrix{mat.NewDense(12, 5, values), mat.NewDense(60, 1, values).T(), sparse} {
			check(t, dataset.Write(path, m))
			if got := read(t, path, options{}).X; !mat.Equal(got, m) {
				t.Errorf("%s: wrote %s\nread %s", name, rowsOf(m), rowsOf(got))
			}
		}
		if _, ok := read(t, path, options{}).X.(*linop.CSR); ok != strings.Contains(name, ".mtx") {
			t.Errorf("%s: sparse is %v", name, ok)
		}
		check(t, dataset.WriteVector(path, values))
		if got := read(t, path, options{}).Vector(); !slices.Equal(got, values) {
			t.Errorf("%s: the vector came back as %v", name, got)
		}
	}
}

func TestNPYIsAsNumPyWritesIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.npy")
	check(t, dataset.Write(path, mat.NewDense(2, 3, []float64{1, 0, 3, 0, 5, 6})))
	if got, want := fileText(t, path), fixture(t, "f8.npy"); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestNamesAndLabelsStayText(t *testing.T) {
	const table = "=1+1,\"<b>a;\"\"é\"\"\",$x_1$ & 5%,#\n1,2,3,@SUM(A1)\n4,5,6,-cmd\n"
	d := parse(t, table, options{Target: "#"})
	path := filepath.Join(t.TempDir(), "a.csv")
	check(t, d.Write(path))
	want := "\ufeff\"'=1+1\",\"<b>a;\"\"é\"\"\",\"$x_1$ & 5%\",\"#\"\n1,2,3,\"'@SUM(A1)\"\n4,5,6,\"'-cmd\"\n"
	if got := fileText(t, path); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	back := read(t, path, options{Target: "#"})
	if !slices.Equal(back.Names(), d.Names()) || !slices.Equal(back.Classes, d.Classes) || numbersOf(back) != numbersOf(d) {
		t.Errorf("read back\n%v", back)
	}
	columns, ok := d.Show()[1].(*show.Table)
	if !ok {
		t.Fatalf("the summary has no table of columns:\n%v", d)
	}
	if html := columns.HTML(); !strings.Contains(html, "&lt;b&gt;") {
		t.Errorf("markup is live in %s", html)
	}
	if tex := columns.LaTeX(); strings.Contains(tex, "$x_1$") || !strings.Contains(tex, `\&`) {
		t.Errorf("markup is live in %s", tex)
	}
}

func TestNumberedColumnsReadBackAsNames(t *testing.T) {
	d := parse(t, "1 1:0.5 2:7\n-1 2:3\n", options{})
	path := filepath.Join(t.TempDir(), "a.tsv")
	check(t, d.Write(path))
	if got := numbersOf(read(t, path, options{Target: "label"})); got != numbersOf(d) {
		t.Errorf("read back %s", got)
	}
}

func TestFailedWritesLoseNothing(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.csv")
	check(t, os.WriteFile(path, []byte("old"), 0o600))
	huge, err := linop.NewCSRFromEntries(100_000, 100_000, nil)
	check(t, err)
	check(t, os.Mkdir(filepath.Join(dir, "folder.csv"), 0o700))

	checkError(t, dataset.Write(path, huge), "limit … .mtx")
	checkError(t, dataset.WriteVector(path, nil), "no values")
	checkError(t, dataset.WriteVector(filepath.Join(dir, "a.xlsx"), []float64{1}), ".csv, .tsv, .mtx or .npy")
	checkError(t, dataset.WriteVector(filepath.Join(dir, "folder.csv"), []float64{1}), "folder.csv")
	checkError(t, dataset.WriteVector(filepath.Join(dir, "absent", "a.csv"), []float64{1}), "no such file")
	checkError(t, parse(t, "a\n1\n", options{}).Write(filepath.Join(dir, "a.npy")), "hold names")
	if left, err := os.ReadDir(dir); err != nil || len(left) != 2 || fileText(t, path) != "old" {
		t.Errorf("the folder holds %v (%v)", left, err)
	}

	check(t, dataset.WriteVector(path, []float64{1}))
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the permissions changed: %v (%v)", info, err)
	}
}
