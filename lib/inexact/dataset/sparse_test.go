package dataset_test

import (
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
)

func TestLIBSVM(t *testing.T) {
	const want = "[0.5 0 2] [0 -3 0] | [1 -1]"
	checkAccepted(t, []accepted{
		{"clean", "+1 1:0.5 3:2\n-1 2:-3\n", options{}, want, "count from 1"},
		{"0 and 1", "1 1:0.5 3:2\n0 2:-3\n", options{}, want, `"0" became -1`},
		{"1 and 2", "2 1:0.5 3:2\n1 2:-3\n", options{}, want, `"2" became +1`},
		{"text", "spam 1:0.5 3:2\nham 2:-3\n", options{}, want, `"spam" became +1`},
		{"from zero", "1 0:0.5 2:2\n-1 1:-3\n", options{}, want, "count from 0"},
		{"queries", "1 qid:7 1:0.5 3:2\n-1 qid:8 2:-3\n", options{}, want, "2 qid fields"},
		{"unsorted", "1 3:2 1:0.5\n-1 2:-3\n", options{}, want, ""},
		{"comments", "# made today\n\n1\t1:0.5  3:2 # 4:9 \n \n-1 2:-3 #x", options{}, want, ""},
		{"title", "Heart data, scaled\n1 1:0.5 3:2\n-1 2:-3\n", options{}, want, "skipped 1 line"},
		{"Fortran", "1.0D0 1:5.0D-01 3:2d0\n-1 2:-3\n", options{}, want, ""},
		{"decimal comma", "1 1:0,5 3:2,000\n-1 2:-3\n", options{}, want, "decimal comma"},
		{"said to be from zero", "1 1:5\n", options{ZeroBased: true}, "[0 5] | [1]", ""},
		{"more features", "1 1:5\n", options{Features: 3}, "[5 0 0] | [1]", ""},
		{"rows without features", "1\n-1\n1\n1\n-1 1:2\n", options{}, "[0] [0] [0] [0] [2] | [1 -1 1 1 -1]", ""},
		{"no labels", "1:5 2:6\n2:7\n", options{}, "[5 6] [0 7]", "no labels"},
		{"regression", "2.5 1:1\n7 1:2\n", options{}, "[1] [2] | [2.5 7]", ""},
		{"a line longer than the buffer", "1 1:2" + strings.Repeat(" ", 200_000) + "2:3\n", options{}, "[2 3] | [1]", ""},
	})
	checkRefused(t, []refused{
		{"repeated index", "1 1:1\n1 2:1 2:3\n", options{}, "line 2 … index 2 appears twice"},
		{"negative index", "1 1:1\n1 -2:1\n", options{}, `line 2 … "-2:1"`},
		{"bare value", "1 1:1\n1 2:1 3\n", options{}, `line 2 … "3" … index:value`},
		{"bare values first", "1 5 6\n1 1:1\n1 2:1\n", options{}, `line 1 … "5"`},
		{"count of rows first", "3\n1 1:1\n1 2:1\n-1 1:2\n", options{}, "line 1 … Options.FirstLine"},
		{"cut short", "1 1:1\n1 2:", options{}, "line 2 … not a number"},
		{"bad value", "1 1:1\n1 2:1x\n", options{}, `line 2 … "1x"`},
		{"infinite", "1 1:1\n1 2:inf\n", options{}, "line 2 … not finite"},
		{"missing value", "1 1:1\n1 2:nan\n", options{}, `line 2: column "2" … 1 missing value`},
		{"missing label", "1 1:1\n2:5\n", options{}, `line 2: column "label"`},
		{"several labels", "1,2 1:1\n3 1:2\n", options{}, "line 1 … several classes"},
		{"mixed labels", "1 1:1\nyes 1:2\n", options{}, `line 2 … "yes"`},
		{"comma", "1 1:1,234\n", options{}, "line 1 … Options.Decimal"},
		{"too few features", "1 1:1\n1 4:1\n", options{Features: 3}, "line 2 … Options.Features"},
		{"another target", "1 1:1 2:2\n", options{Target: "1"}, "labels are the target"},
	})
}

func TestMatrixMarket(t *testing.T) {
	const banner = "%%MatrixMarket matrix "
	checkAccepted(t, []accepted{
		{"general", banner + "coordinate real general\n% x\n\n2 3 2\n2 3 1.5D0\n1 1 -2\n", options{}, "[-2 0 0] [0 0 1.5]", ""},
		{"integer symmetric", banner + "coordinate integer symmetric\n2 2 2\n1 1 4\n2 1 3\n", options{}, "[4 3] [3 0]", "other triangle"},
		{"upper triangle", banner + "coordinate real symmetric\n2 2 1\n1 2 3\n", options{}, "[0 3] [3 0]", ""},
		{"skew", banner + "coordinate real skew-symmetric\n2 2 1\n2 1 3\n", options{}, "[0 -3] [3 0]", ""},
		{"pattern", banner + "coordinate pattern general\n2 2 1\n2 1\n", options{}, "[0 0] [1 0]", "each entry is 1"},
		{"pattern symmetric", banner + "coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", options{}, "[0 1] [1 1]", ""},
		{"repeats", banner + "coordinate real general\n2 2 3\n1 2 1\n2 1 5\n1 2 2\n", options{}, "[0 3] [5 0]", "added up"},
		{"from zero", banner + "coordinate real general\n2 2 2\n0 0 1\n1 0 5\n", options{}, "[1 0] [5 0]", "count from 0"},
		{"no entries", banner + "coordinate real general\n1 2 0\n", options{}, "[0 0]", ""},
		{"array", banner + "array real general\n2 3\n1\n2\n3\n4\n5\n6\n", options{}, "[1 3 5] [2 4 6]", ""},
		{"array symmetric", banner + "array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", options{}, "[1 2 3] [2 4 5] [3 5 6]", ""},
		{"array skew", banner + "array real skew-symmetric\n3 3\n1\n2\n3\n", options{}, "[0 -1 -2] [1 0 -3] [2 3 0]", ""},
		{"loose banner", "\n%matrixmarket\u00a0MATRIX Array Real General \n2 1\n1\n2\n", options{}, "[1] [2]", ""},
		{"with a target", banner + "coordinate real general\n2 2 2\n1 1 4\n2 2 3\n", options{Target: "-1"}, "[4] [0] | [0 3]", ""},
	})
	checkRefused(t, []refused{
		{"complex", banner + "coordinate complex general\n1 1 1\n1 1 1 0\n", options{}, `line 1 … "complex"`},
		{"short banner", "%%MatrixMarket\n1 1\n1\n", options{}, "line 1 … banner"},
		{"no sizes", banner + "coordinate real general\n2 2\n", options{}, "line 2 … rows, columns and entries"},
		{"too few", banner + "coordinate real general\n2 2 2\n1 1 1\n", options{}, "line 2 … 2 entries … 1 follow"},
		{"too many", banner + "array real general\n1 1\n1\n2\n", options{}, "line 4 … more entries"},
		{"by rows", banner + "array real general\n2 2\n1 2\n3 4\n", options{}, "line 3 … one value a line"},
		{"outside", banner + "coordinate real general\n2 2 1\n3 1 1\n", options{}, "line 3 … outside"},
		{"both bases", banner + "coordinate real general\n2 2 2\n0 1 1\n2 2 1\n", options{}, "line 4 … line 3"},
		{"both triangles", banner + "coordinate real symmetric\n2 2 2\n2 1 3\n1 2 3\n", options{}, "line 4 … both triangles"},
		{"not square", banner + "array real symmetric\n2 3\n", options{}, "line 2 … symmetric"},
		{"skew diagonal", banner + "coordinate real skew-symmetric\n2 2 1\n1 1 3\n", options{}, "line 3 … diagonal"},
		{"pattern with values", banner + "coordinate pattern general\n2 2 1\n1 1 3\n", options{}, "line 3 … a row and a column"},
		{"missing", banner + "coordinate real general\n2 2 1\n1 2 NaN\n", options{}, "line 3 … 1 missing value"},
		{"an option for tables", banner + "array real general\n1 1\n1\n", options{Header: dataset.HasHeader}, "Options.Header does not apply"},
	})
}
