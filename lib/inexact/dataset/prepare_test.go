package dataset_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

func TestColumnsAndLabels(t *testing.T) {
	const table = "id,Body mass,kind,y\n7,1,b,0\n8,5,a,1\n9,1,c,0\n10,5,a,1\n"
	drop := []string{"id", "kind"}
	checkAccepted(t, []accepted{
		{"by name", table, options{Target: "y", Drop: drop}, "[1] [5] [1] [5] | [-1 1 -1 1]", `dropped "id", "kind"`},
		{"by number", table, options{Target: "2", Drop: []string{"1", "-2"}}, "[0] [1] [0] [1] | [1 5 1 5]", ""},
		{"loose name", table, options{Target: "body_mass", Drop: drop}, "[0] [1] [0] [1] | [1 5 1 5]", ""},
		{"labels kept", table, options{Target: "y", Drop: drop, KeepLabels: true}, "[1] [5] [1] [5] | [0 1 0 1]", ""},
		{"other class positive", table, options{Target: "y", Drop: drop, Positive: "0.0"}, "[1] [5] [1] [5] | [1 -1 1 -1]", ""},
		{"one against the rest", table, options{Target: "kind", Drop: []string{"id", "y"}, Positive: "B"}, "[1] [5] [1] [5] | [1 -1 -1 -1]", "every other"},
		{"one-hot numbers", table, options{Target: "y", Drop: drop, OneHot: []string{"2"}}, "[1 0] [0 1] [1 0] [0 1] | [-1 1 -1 1]", ""},
		{"one-hot mixture", "n,v\n1,1\n3+,2\n1,3\n", options{OneHot: []string{"n"}}, "[1 0 1] [0 1 2] [1 0 3]", ""},
		{
			"everything", table, options{Target: "y", Drop: drop[:1], Standardize: true, Intercept: true},
			"[-1 0 1 0 1] [1 1 0 0 1] [-1 0 0 1 1] [1 1 0 0 1] | [-1 1 -1 1]", "mean 0",
		},
		{"signs as labels", "x,y\n1,+\n2,-\n", options{Target: "y", Positive: "+"}, "[1] [2] | [1 -1]", ""},
		{"constant column", "a,b\n0.1,1\n0.1,3\n", options{Standardize: true}, "[0 -1] [0 1]", `not scaled: "a"`},
		{"huge values", "a\n1e308\n-1e308\n", options{Standardize: true}, "[1] [-1]", ""},
		{"a name that is a number", "\"2\",\"x\"\n1.5,3\n4,5\n", options{Target: "2"}, "[3] [5] | [1.5 4]", `"#2" would be column 2`},
		{"a number that is a name", "\"2\",\"x\"\n1.5,3\n4,5\n", options{Target: "#2"}, "[1.5] [4] | [3 5]", ""},
		{"dropped columns are not examined", "a,b\n1,x\n2,\n3,inf\n4,5\n", options{Drop: []string{"b"}}, "[1] [2] [3] [4]", ""},
	})
	checkRefused(t, []refused{
		{"unknown name", table, options{Target: "mass"}, `Options.Target … "mass" … "Body mass"`},
		{"column 0", table, options{Drop: []string{"0"}}, "Options.Drop … from 1 to 4"},
		{"no names", "1,2,3\n", options{Target: "y"}, "no names"},
		{"two of a name", "a,a\n1,2\n", options{Target: "a"}, "columns 1 and 2"},
		{"two roles", table, options{Target: "y", Drop: []string{"4"}}, "more than one"},
		{"three classes", table, options{Target: "kind"}, `3 labels … "a", "b", "c" … Options.Positive`},
		{"unknown class", table, options{Target: "kind", Positive: "d"}, `no label "d"`},
		{"class without a target", table, options{Positive: "a"}, "Options.Target"},
		{"nothing left", "a\n1\n", options{Target: "a"}, "no column is left"},
	})

	d := parse(t, table, options{Target: "y", Drop: drop[:1], Standardize: true, Intercept: true})
	got := fmt.Sprint(d.Names(), d.Classes, d.Center, d.Scale)
	if want := "[Body mass kind=a kind=b kind=c intercept] [0 1] [3 0 0 0 0] [2 1 1 1 1]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestMissingValues(t *testing.T) {
	const table = "x,k,y\n1,a,5\nNA,a,6\n2,?,7\n9,b,8\n100,b,\n"
	const sparse = "5 1:nan\n6 1:-3\n7 2:1\n8 1:9\nnan 1:50\n9 1:6\n"
	with := func(m dataset.Missing) options { return options{Target: "y", Missing: m} }
	checkAccepted(t, []accepted{
		{"drop", table, with(dataset.DropRows), "[1 1 0] [9 0 1] | [5 8]", "dropped 3 rows"},
		{"mean", table, with(dataset.FillMean), "[1 0 1 0] [4 0 1 0] [2 1 0 0] [9 0 0 1] | [5 6 7 8]", "1 row without a target"},
		{"median", table, with(dataset.FillMedian), "[1 0 1 0] [2 0 1 0] [2 1 0 0] [9 0 0 1] | [5 6 7 8]", `"(missing)"`},
		{"zero", table, with(dataset.FillZero), "[1 0 1 0] [0 0 1 0] [2 1 0 0] [9 0 0 1] | [5 6 7 8]", ""},
		{"none is a fair label", "k,v\nnone,1\nsome,2\nnone,3\n", options{}, "[1 0 1] [0 1 2] [1 0 3]", ""},
		{"sparse drop", sparse, options{Missing: dataset.DropRows}, "[-3 0] [0 1] [9 0] [6 0] | [6 7 8 9]", ""},
		{"sparse mean", sparse, options{Missing: dataset.FillMean}, "[3 0] [-3 0] [0 1] [9 0] [6 0] | [5 6 7 8 9]", ""},
		{"sparse median", sparse, options{Missing: dataset.FillMedian}, "[3 0] [-3 0] [0 1] [9 0] [6 0] | [5 6 7 8 9]", ""},
	})
	checkRefused(t, []refused{
		{"by default", table, options{}, `line 3 … 3 missing values in 3 rows … "x" 1, "k" 1, "y" 1 … Options.Missing`},
		{"no row left", "a,b\n1,\n2,\n", options{Missing: dataset.DropRows}, "every row … Options.Drop"},
		{"nothing to fill from", "a,b\n1,\n2,\n", options{Missing: dataset.FillMean}, `"b" … Options.Drop`},
	})
}

func TestSparseDataStaysSparse(t *testing.T) {
	d := parse(t, "1 1:4 2:7 3:9\n-1 4:2\n", options{Standardize: true, Intercept: true, Drop: []string{"3"}, OneHot: []string{"2"}})
	if got, want := rowsOf(d.X), "[2 0 1 0 1] [0 1 0 2 1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if x, ok := d.X.(*linop.CSR); !ok || x.NNZ() != 6 || !slices.Equal(d.Names(), []string{"1", "2=0", "2=7", "4", "intercept"}) {
		t.Errorf("got a %T with the columns %q", d.X, d.Names())
	}

	var many strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&many, "town%d,%d\n", i, 1+2*(i%2))
	}
	d = parse(t, "town,v\n"+many.String(), options{OneHot: []string{"town"}, Standardize: true})
	if x, ok := d.X.(*linop.CSR); !ok || x.NNZ() != 2000 || x.At(0, 1000) > -0.999 {
		t.Errorf("a thousand categories gave\n%v", d)
	}
}
