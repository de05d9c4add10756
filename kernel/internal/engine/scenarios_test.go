package engine

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestScenarios plays testdata/*.txt. There, "=== name" starts a notebook and
// "---" another of its cells. A cell ends with lines that say what it must produce:
//
//	out> a line of its standard output
//	val> a line of its result
//	log> a regular expression for its standard error
//	err> a regular expression for its error
//
// What a cell does not mention, it must not produce.
func TestScenarios(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	if len(files) == 0 {
		t.Fatal("no scenarios")
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, scenario := range strings.Split("\n"+string(text), "\n=== ")[1:] {
			name, cells, _ := strings.Cut(scenario, "\n")
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				s := newPlayer(t)
				for text := range strings.SplitSeq(cells, "\n---\n") {
					play(t, s, text)
				}
			})
		}
	}
}

var expectation = regexp.MustCompile(`(?m)^(out|val|log|err)> ?(.*)\n?`)

func play(t *testing.T, s *player, text string) {
	t.Helper()
	lines := map[string][]string{}
	for _, m := range expectation.FindAllStringSubmatch(text, -1) {
		lines[m[1]] = append(lines[m[1]], m[2])
	}
	code := expectation.ReplaceAllString(text, "")
	o := s.run(code)
	for kind, got := range map[string]string{"out": o.stream("stdout"), "val": o.result(), "log": o.stream("stderr"), "err": o.failure} {
		want := strings.Join(lines[kind], "\n")
		matches := got == want
		if want != "" && (kind == "log" || kind == "err") {
			matches = regexp.MustCompile("(?s)" + want).MatchString(got)
		}
		if !matches || generatedCode.MatchString(got) {
			t.Errorf("In[%d]:\n%s\n%s> got\n%s\nwant\n%s", s.number, code, kind, got, want)
		}
	}
}

var generatedCode = regexp.MustCompile(`[ᐸᐳ]|cell-?[0-9a-f]{16}|generated|\brt\.`)
