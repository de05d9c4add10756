package show

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestCellsHaveSensibleDigits(t *testing.T) {
	for want, cell := range map[string]any{
		"0.3333": 1.0 / 3, "123457": 123456.7, "1.235e+07": 12345678.0, "1.5e-09": 1.5e-9, "0.001": 0.001, "100": 99.999,
		"0": math.Copysign(0, -1), "NaN": math.NaN(), "Inf": math.Inf(1), "-Inf": math.Inf(-1), "4.941e-324": 5e-324,
		"1000000000": 1_000_000_000, "0.1": float32(0.1), "1.23s": 1234567890 * time.Nanosecond, "102.6678275": precise(102.66782753),
	} {
		if got, numeric := cellText(cell, 4); got != want || !numeric {
			t.Errorf("cellText(%v) = %q, %v; want the number %q", cell, got, numeric, want)
		}
	}
}

func TestTextAlignsWideLettersAndRaggedRows(t *testing.T) {
	got := NewTable("名前", "g̃").Add("a", 1, "extra").Add("line\nbreak", nil).Add().String()
	want := "名前        g̃\n----------  -  -----\na           1  extra\nline break\n"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

var hostile = []string{
	`<script>alert("x")</script>`, `$x^2$ & 100% #1 a_b {c} ~`, `\input{secret}`, "[link](x) *bold* `code` a|b",
	"=SUM(A1)", "+cmd", "-2+3", "@x", " \t=1", `a,"b"`,
}

func hostileTable() *Table {
	return NewTable(hostile...).Add(toAny(hostile)...).WithCaption(hostile[0])
}

func toAny(texts []string) (cells []any) {
	for _, text := range texts {
		cells = append(cells, text)
	}
	return cells
}

func TestHTMLKeepsTextAsText(t *testing.T) {
	source := hostileTable().HTML()
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(source)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok && string(data) != "\n" {
			texts = append(texts, string(data))
		}
	}
	want := slices.Concat(hostile[:1], hostile, hostile)
	for i := range want {
		want[i] = oneLine(want[i])
	}
	if !slices.Equal(texts, want) {
		t.Errorf("the HTML reads %q, want %q", texts, want)
	}
	if strings.ContainsAny(source, "$*`[\\") || strings.Contains(source, "\n\n") {
		t.Errorf("Markdown would read markup in %s", source)
	}
}

func TestLaTeXSpellsOutSigns(t *testing.T) {
	for text, want := range map[string]string{
		`\input{x}`:    `\textbackslash{}input\{x\}`,
		`$5 & 9% #a_b`: `\$5 \& 9\% \#a\_b`,
		"δ ≤ R²":       `\ensuremath{\delta} \ensuremath{\leq} R\textsuperscript{\ensuremath{2}}`,
		"xₖ":           `x\textsubscript{k}`,
		"g̃":           `\ensuremath{\tilde{\mbox{g}}}`,
		"[1]\n\n--x":   `{[}1{]}  -{}-x`,
	} {
		if got := escapeLaTeX(text); got != want {
			t.Errorf("escapeLaTeX(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestLaTeXWrapsProseAndBreaksLongTables(t *testing.T) {
	table := NewTable("n", "why").Add(1, strings.Repeat("word ", 40))
	if got := table.LaTeX(); !strings.Contains(got, `\begin{tabular}{r>{\raggedright\arraybackslash}p{`) {
		t.Errorf("prose is not wrapped in\n%s", got)
	}
	for i := range 50 {
		table.Add(i, "")
	}
	if got := table.LaTeX(); !strings.Contains(got, `\begin{longtable}`) || !strings.Contains(got, `\endhead`) {
		t.Errorf("51 rows cannot break across pages in\n%s", got)
	}
}

func TestMarkdownKeepsTextAsText(t *testing.T) {
	got := NewTable("a|b", "$x$").Add("<b>*c*", 2).WithCaption("1. first").Markdown()
	want := "1\\. first\n\n| a\\|b | \\$x\\$ |\n|:---|---:|\n| \\<b\\>\\*c\\* | 2 |\n"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	var file bytes.Buffer
	if err := hostileTable().Add(-1.5, -3, "-1", math.Inf(1), nil, 1500*time.Millisecond, 0.1+1e-16, "δ").WriteCSV(&file); err != nil {
		t.Fatal(err)
	}
	text, marked := strings.CutPrefix(file.String(), "\ufeff")
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || !marked {
		t.Fatalf("error %v, byte-order mark %v", err, marked)
	}
	inert := slices.Concat(hostile[:4], []string{"'=SUM(A1)", "'+cmd", "'-2+3", "'@x", "' \t=1", `a,"b"`})
	numbers := []string{"-1.5", "-3", "-1", "Inf", "", "1.5", "0.1000000000000001", "δ", "", ""}
	if want := [][]string{inert, inert, numbers}; !slices.EqualFunc(records, want, slices.Equal) {
		t.Errorf("got %q, want %q", records, want)
	}
}

func TestTableSaveChoosesByName(t *testing.T) {
	table := NewTable("x").Add(1)
	for name, want := range map[string]string{"t.csv": "x\n1\n", "t.TEX": `\toprule`, "t.md": "|---:|", "t.html": "<table", "t.txt": "x\n-\n1\n"} {
		path := filepath.Join(t.TempDir(), name)
		if err := table.Save(path); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(path); !strings.Contains(string(got), want) {
			t.Errorf("%s holds %q, want %q in it", name, got, want)
		}
	}
	if err := table.Save("t.xlsx"); err == nil || !strings.Contains(err.Error(), ".csv") {
		t.Errorf("an unknown format gave %v", err)
	}
}
