package dataset_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
)

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const rows = "1234.5,-2,0.5\n3,4000,0.25\n7,8,-0.125\n"
	forms := map[string]string{
		"clean":                "a,b,c\n" + rows,
		"tabs":                 "a\tb\tc\n1234.5\t-2\t0.5\n3\t4000\t0.25\n7\t8\t-0.125\n",
		"aligned":              "     a     b       c\n1234.5    -2     0.5\n     3  4000    0.25\n     7     8  -0.125\n",
		"aligned with tabs":    "a\t\tb\tc\n1234.5\t-2\t0.5\n3\t\t4000\t0.25\n7\t8\t\t\t-0.125\n",
		"markdown":             "```\n| a | b | c |\n|---|---:|---|\n| 1234.5 | -2 | 0.5 |\n| 3 | 4000 | 0.25 |\n| 7 | 8 | -0.125 |\n```\n",
		"decimal commas":       "a;b;c\n1234,5;-2;0,5\n3;4000;0,25\n7;8;-0,125\n",
		"commas and blanks":    "a b c\n1234,5 -2 0,5\n3,0 4000 0,25\n7,0 8 -0,125\n",
		"quoted commas":        "a,b,c\n\"1234,5\",-2,\"0,5\"\n3,4000,\"0,25\"\n7,8,\"-0,125\"\n",
		"thousands commas":     "a,b,c\n\"1,234.5\",-2,0.5\n3,\"4,000\",0.25\n7,8,-0.125\n",
		"thousands points":     "a;b;c\n1.234,5;-2;0,5\n3;4.000;0,25\n7;8;-0,125\n",
		"thousands spaces":     "a;b;c\n1\u202f234,5;-2;0,5\n3;4 000;0,25\n7;8;-0,125\n",
		"thousands Swiss":      "a;b;c\n1'234.5;-2;0.5\n3;4’000;0.25\n7;8;-0.125\n",
		"blanks around quotes": "\"a\" , \"b\" , \"c\" \n \"1234.5\" , -2 , 0.5 \n3,'4000',=\"0.25\"\n7,8,-0.125",
		"exponents":            "a,b,c\n1.2345D+03,-2.0d0,5E-1\n+3.,4Q3,.25\n7,8,-1.25e-1\n",
		"typeset":              "a,b,c\n１２３４.５,−2,0.5\n3,4000,0.25\n7,8,–0.125\n",
		"accounts":             "a,b,c\n\"$1,234.50\",(2),50%\n$3,4000,25%\n$7,8,12.5%-\n",
		"title":                "Survey of 2020, second wave\n\na,b,c\n" + rows,
		"padded title":         "Survey,,\n,,\nExported,,\na,b,c\n" + rows,
		"export details":       "Station: 7\nRows,3\nSource: lab\nDate: today\n\na,b,c\n" + rows,
		"group names":          "left,,right\na,b,c\n" + rows,
		"units":                "a,b,c\nkg,m,1/s\n" + rows,
		"declared separator":   "sep=:\na:b:c\n" + strings.ReplaceAll(rows, ",", ":"),
		"header in a comment":  "# made today\n# a,b,c\n" + rows,
		"comments":             "% one\na,b,c\n1234.5,-2,0.5 # first\n#9,9,9\n// it's \"odd\n3,4000,0.25\n7,8,-0.125\n",
		"empty rows":           "\n\na,b,c\n\n1234.5,-2,0.5\n,,\n  \n3,4000,0.25\n7,8,-0.125\n,,\n\x1a",
		"trailing separators":  "a,b,c\n" + strings.ReplaceAll(rows, "\n", ",\n"),
		"joined files":         "\ufeffa,b,c\n1234.5,-2,0.5\n\ufeffa,b,c\n3,4000,0.25\n7,8,-0.125\n",
		"footer":               "a,b,c\n" + rows + "Total,4006,0.625\n\nSource: lab\n",
		"pandas":               ",a,b,c\n0,1234.5,-2,0.5\n1,3,4000,0.25\n2,7,8,-0.125\n",
		"R":                    "\"a\" \"b\" \"c\"\n\"1\" 1234.5 -2 0.5\n\"2\" 3 4000 0.25\n\"3\" 7 8 -0.125\n",
		"terminal colours":     "\x1b[1ma,b,c\x1b[0m\n" + rows,
	}
	for name, content := range forms {
		t.Run(name, func(t *testing.T) {
			d := parse(t, content, options{Target: "-1"})
			if got, want := numbersOf(d), "[1234.5 -2] [3 4000] [7 8] | [0.5 0.25 -0.125]"; got != want {
				t.Errorf("got  %s\nwant %s\n%v", got, want, d)
			}
			if !slices.Equal(d.Names(), []string{"a", "b"}) || d.Target != "c" {
				t.Errorf("the names are %q and %q", d.Names(), d.Target)
			}
		})
	}
}

func TestTableLayouts(t *testing.T) {
	checkAccepted(t, []accepted{
		{"no header", "1,2,3\n4,5,6\n", options{}, "[1 2 3] [4 5 6]", "no header"},
		{"one row", "1 2 3", options{}, "[1 2 3]", ""},
		{"one number", "7", options{}, "[7]", ""},
		{"one column", "body mass\n1.5\n2\n", options{}, "[1.5] [2]", "line 1 is the header"},
		{"one column of decimal commas", "x\n1,5\n2\n3,25\n", options{Decimal: ','}, "[1.5] [2] [3.25]", ""},
		{"one column with a gap", "x\n1\n\"\"\n3\n", options{Missing: dataset.FillMean}, "[1] [2] [3]", "1 missing value"},
		{"two columns of whole numbers", "1,5\n2,5\n", options{}, "[1 5] [2 5]", "for one, set Options.Decimal"},
		{"semicolons without a header", "1,5;2,5\n3,5;4,5\n", options{}, "[1.5 2.5] [3.5 4.5]", "decimal mark is a comma"},
		{"title without a header", "Run 3 of 12\n1 2\n3 4\n", options{}, "[1 2] [3 4]", `title: "Run 3 of 12"`},
		{"pandas without names", ",0,1\n0,1.5,2\n1,3,4\n", options{}, "[1.5 2] [3 4]", "left out column 1"},
		{"quoted years", "\"2019\",\"2020\"\n1.5,2\n3,4\n", options{}, "[1.5 2] [3 4]", "line 1 is the header"},
		{"years, said to be names", "2019,2020\n1.5,2\n", options{Header: dataset.HasHeader}, "[1.5 2]", ""},
		{"years, said to be data", "2019,2020\n1.5,2\n", options{Header: dataset.NoHeader}, "[2019 2020] [1.5 2]", ""},
		{"only text", "cap,class\nx,e\nb,p\nx,p\n", options{Target: "class"}, "[0 1] [1 0] [0 1] | [-1 1 1]", "header"},
		{"only text, no header", "x,e\nb,p\nx,e\n", options{Target: "2"}, "[0 1] [1 0] [0 1] | [-1 1 -1]", "no header"},
		{"first row with a gap", "a,NA\nb,1\na,3\n", options{Missing: dataset.FillMean}, "[1 0 2] [0 1 1] [1 0 3]", ""},
		{"line break in a name", "\"mass\n(kg)\",y\n1,2\n3,4\n", options{Target: "mass (kg)"}, "[2] [4] | [1 3]", "line break"},
		{"bars inside a text", "1.5,a|b\n2.5,a|b\n", options{}, "[1.5 1] [2.5 1]", "commas"},
		{"R without quotes", "a\tb\n1\t5\t6\n2\t7\t8\n", options{}, "[5 6] [7 8]", "left out column 1"},
		{"a first name that is a mark", "#,y\n7,2\n9,4\n", options{Target: "y"}, "[7] [9] | [2 4]", ""},
		{"percent to the last bit", "a,b\n7.1%,(3)\n", options{}, "[0.071 -3]", `"(3)" are negative`},
		{"truth values", "a,b\nTRUE,1\nfalse,2\n", options{}, "[1 1] [0 2]", ""},
		{"Indian groups", "a\tb\n12,34,567\t1\n1,000\t2\n", options{}, "[1.234567e+06 1] [1000 2]", "groups thousands"},
		{"Fortran exponent without a letter", "0.1000-100 1\n2 3\n", options{}, "[1e-101 1] [2 3]", ""},
		{"stated decimal mark", "a;b\n1.234;2\n", options{Decimal: ','}, "[1234 2]", ""},
		{"stated lines", "9,9,9\n1,2\n3,4.5\nend\n", options{FirstLine: 2, LastLine: 3}, "[1 2] [3 4.5]", ""},
		{"stated comment", "a,b\n!x\n1,2 ! y\n", options{Comment: "!"}, "[1 2]", ""},
		{"no comments", "c,v\n#f00,1\nred,2\n", options{Comment: "none"}, "[1 0 1] [0 1 2]", ""},
		{"times of day", "t v\n12:30 1\n12:45 2\n", options{Drop: []string{"t"}}, "[1] [2]", ""},
		{"dates with times", "t,v\n2020-01-01 12:30,1\n2020-01-01 12:45,2\n", options{Drop: []string{"t"}}, "[1] [2]", ""},
		{"named like an image", "BMI,age,blood pressure\n20,30,80\n", options{}, "[20 30 80]", ""},
		{"replaced", "a,b\n-999,x\n2,X\n4,y\n", options{Replace: map[string]string{"-999": "", "X": "x"}, Missing: dataset.FillMean}, "[3 1 0] [2 1 0] [4 0 1]", ""},
		{"a total that is a category", "k,v\ntotal,1\npart,2\ntotal,3\n", options{}, "[0 1 1] [1 0 2] [0 1 3]", ""},
		{"a total without a label", "a\n1\n2\n3\n4\n5\n15\n", options{}, "[1] [2] [3] [4] [5] [15]", "sum of the others"},
		{"composed and not", "k,v\ncaf\u00e9,1\ncafe\u0301,2\n", options{}, "[1 1] [1 2]", ""},
		{"Western code page", encoded(t, charmap.Windows1252, "größe;y\n1,5;sí\n2;no\n"), options{Target: "y"}, "[1.5] [2] | [1 -1]", "Windows-1252"},
		{"stated code page", encoded(t, japanese.ShiftJIS, "表|値\n1|2\n"), options{Encoding: "cp932", Target: "表"}, "[2] | [1]", ""},
	})
}

func TestTablesThatAreAmbiguousOrWrong(t *testing.T) {
	var ids strings.Builder
	for i := range 70 {
		fmt.Fprintf(&ids, "id%d,1\n", i)
	}
	checkRefused(t, []refused{
		{"comma", "a;b\n1;2\n1,234;3\n", options{}, `line 3 … "1,234" … Options.Decimal`},
		{"point among semicolons", "a;b\n1.234;3\n", options{}, `line 2 … "1.234" … Options.Decimal`},
		{"both marks", "a;b\n1.5;1\n2,5;1\n", options{}, "line 3 … decimal comma … line 2"},
		{"against the stated mark", "a;b\n1.5;1\n", options{Decimal: ','}, "line 2 … Options.Decimal"},
		{"one column or two", "x\n1,5\n2,5\n", options{}, "line 2 … Options.Decimal … Options.Separator"},
		{"blanks or commas", "k v\nred 1,5\nred 2,5\n", options{}, "line 2 … Options.Separator"},
		{"needless zero", "1,5\n2,05\n", options{}, "line 2 … Options.Decimal"},
		{"some decimal commas", "1,5\n2\n3,5\n", options{}, "line 2 … Options.Decimal"},
		{"commas without quotes", "name,x\nAnn,1,5\nBob,2,5\n", options{}, "line 1 … 2 fields … needs quotes"},
		{"years", "country,2019,2020\nFrance,1.5,2.5\nPeru,3,7\n", options{}, "line 1 … Options.Header"},
		{"names and numbers", "id,10,20\n1,1.5,2.5\n2,3,7\n", options{}, "line 1 … Options.Header"},
		{"a name over classes", "class,400.5\n" + strings.Repeat("a,1.5\nb,2.5\n", 5), options{}, "line 1 … Options.Header"},
		{"short row", "a,b,c\n1,2,3\n4,5\n6,7,8\n", options{}, "line 3 … 2 fields … 3"},
		{"long row", "a,b\n1,2\n3,4,5\n6,7\n8,9\n", options{}, "line 3 … 3 fields"},
		{"short first row", "1,2\n1,2,3\n4,5,6\n", options{}, "line 1 … 2 fields"},
		{"cut short", "a,b,c\n1,2,3\n4,5,6\n7", options{}, "line 4 … 1 field"},
		{"numbers above the header", "3,2\na,b,c\n1,2,3\n4,5,6\n", options{}, "line 1 … Options.FirstLine"},
		{"sizes above a column", "2 2\n1\n2\n3\n4\n", options{}, "line 1 … Options.FirstLine"},
		{"entries without a banner", "3 3 3\n1 1 5\n2 2 6\n3 1 7\n", options{}, "line 1 … Matrix Market … Options.Format"},
		{"open quote", "a,b\n1,2\n\"3,4\n5,6\n", options{}, "line 3 … not closed"},
		{"stray quote", "a,b\n1,2\n\"3\"x,4\n5,6\n", options{}, "line 3 … closing quote"},
		{"word among numbers", "a,b\n1,2\nabout 3,4\n5,6\n", options{}, `line 3 … "about 3" … Options.Replace`},
		{"units", "a,b\n1 kg,2\n3 kg,4\n", options{}, `line 2 … "1 kg" … Options.Drop`},
		{"dates", "a,b\n01/02/2024,2\n01/02/2024,4\n", options{}, "line 2 … date"},
		{"superscript", "a,b\n1,2\n10²,4\n", options{}, `line 3 … "10²"`},
		{"hexadecimal", "a,b\n1,2\n0x10,4\n", options{}, `line 3 … "0x10"`},
		{"percent and not", "a,b\n5%,2\n3,4\n", options{}, "line 3 … unit"},
		{"infinite", "a,b\n1,2\n-inf,4\n", options{}, "line 3 … not finite"},
		{"overflow", "a,b\n1,2\n1e999,4\n", options{}, "line 3 … not finite"},
		{"identifiers", "id,v\n" + ids.String(), options{}, "line 2 … too many … Options.Drop"},
		{"spellings", "k,v\nmale,1\nMale,2\n", options{}, `line 3 … "male" on line 2 … Options.Replace`},
		{"comment or row", "c,v\nred,2\n#f00,1\nred,3\n", options{}, "line 3 … Options.Comment"},
		{"spreadsheet error first", "a,b\n1,2\n#N/A,4\n", options{}, "line 3 … 1 missing value"},
		{"labels in an unknown code page", encoded(t, charmap.Windows1251, "x,y\n1,да\n2,нет\n"), options{Target: "y"}, "line 3 … Options.Encoding"},
		{"header only", "a,b,c\n", options{}, "no rows"},
		{"blank", "\n \n", options{}, "no rows"},
	})
}

// The layout is found from the first rows, but every row counts.
func TestEvidenceFarDownTheFile(t *testing.T) {
	d := parse(t, "a;b\n"+strings.Repeat("1,234;1\n", 500)+"2,5;1\n", options{})
	if got := d.X.At(0, 0); got != 1.234 {
		t.Errorf("1,234 above 2,5 was read as %v", got)
	}
	d = parse(t, strings.Repeat("1.5,2,\n", 500)+"3,4,5\n", options{Target: "-1", Missing: dataset.DropRows})
	if got := numbersOf(d); got != "[3 4] | [5]" {
		t.Errorf("with a last column that begins empty, got %s", got)
	}
	_, err := dataset.Parse("a,b\n"+strings.Repeat("1,2\n", 500)+"x,2\n3,4\n", options{})
	checkError(t, err, `line 502 … "x"`)
}
