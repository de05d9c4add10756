package engine

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// interrupt runs a cell, and interrupts it once it has printed "ready".
// If the worker says that it cannot stop, it interrupts again if insist is set.
func (s *player) interrupt(code string, insist bool) *outcome {
	s.tb.Helper()
	ctx, cancel := context.WithCancel(s.tb.Context())
	defer cancel()
	var once sync.Once
	return s.runWith(ctx, code, func(text string) {
		if strings.Contains(text, "ready") {
			once.Do(func() { time.AfterFunc(50*time.Millisecond, func() { s.Interrupt(); cancel() }) })
		}
		if insist && strings.Contains(text, "nterrupt") {
			s.Interrupt()
		}
	})
}

func TestInterruptKeepsVariables(t *testing.T) {
	t.Parallel()
	s := newPlayer(t)
	s.ok(`kept := 1
never := make(chan int)
func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }
func wait() int { return <-never }
func stubborn() { for { func() { defer func() { recover() }(); for {} }() } }`)
	for _, code := range []string{
		"kept = fib(200)",
		"sum := 0.0\nfor i := range 1 << 60 { sum += float64(i) }\nkept = 2",
		"x := make([]int, 100)\nfor i := 0; ; i++ { x[i%100]++ }",
		"spin: goto spin",
		"var f func(int) int\nf = func(n int) int { if n == 0 { return 1 }; return f(n-1) + f(n-1) }\nkept = f(200)",
		"stubborn()",
		"func isNever(struct{}) bool { return false }\nslices.ContainsFunc(make([]struct{}, 1<<60), isNever)",
		"kept := wait()",
		"!sleep 600",
	} {
		if o := s.interrupt("println(\"ready\")\n"+code, false); !strings.HasPrefix(o.failure, "Interrupted") {
			t.Errorf("%s\nends with %q", code, o.failure)
		}
	}
	s.want("close(never)\ntime.Sleep(50 * time.Millisecond)\nkept == 1 && sum > 0", "true")
}

func TestSecondInterruptReplacesStuckWorker(t *testing.T) {
	t.Parallel()
	s := newPlayer(t)
	s.ok("weights := 1\nfunc one() int { return 1 }")
	o := s.interrupt("println(\"ready\")\nnew(big.Int).Exp(big.NewInt(3), big.NewInt(1<<40), nil)", true)
	if !regexp.MustCompile(`(?s)second interrupt.*Lost variables: weights`).MatchString(o.failure) {
		t.Errorf("the cell ends with %q", o.failure)
	}
	s.want("one()", "1")
}

func TestInterruptedBuildChangesNothing(t *testing.T) {
	t.Parallel()
	s := newPlayer(t)
	s.ok("x := 1")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if o := s.runWith(ctx, `x := "text"`, nil); !strings.HasPrefix(o.failure, "Interrupted") {
		t.Errorf("the cell ends with %q", o.failure)
	}
	s.want("x", "1")
}

func TestWorkerKilledBetweenCells(t *testing.T) {
	t.Parallel()
	s := newPlayer(t)
	var pid int
	if _, err := fmt.Sscan(s.ok("pid := os.Getpid()\npid").result(), &pid); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Kill(pid, syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	for s.currentWorker().Err() == nil {
		time.Sleep(time.Millisecond)
	}
	if o := s.ok("1 + 1"); o.result() != "2" || !strings.Contains(o.stream("stderr"), "Lost variables: pid") {
		t.Errorf("the next cell gives %q and says %q", o.result(), o.stream("stderr"))
	}
}

func TestLocalPackagesAndDirectories(t *testing.T) {
	t.Parallel()
	s := newPlayer(t)
	for name, text := range map[string]string{
		"my lib/go.mod":   "module example.com/units\n\ngo 1.22\n",
		"my lib/units.go": "package units\n\ntype meter float64\n\nfunc (m meter) Feet() float64 { return float64(m) * 4 }\n\nfunc Meters(v float64) meter { return meter(v) }\n",
	} {
		file := filepath.Join(s.directory(), name)
		if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if o := s.ok("%cd my lib\n!ls"); !strings.HasSuffix(o.stream("stdout"), "my lib\ngo.mod\nunits.go") {
		t.Errorf("%%cd and !ls print %q", o.stream("stdout"))
	}
	s.want("import \"example.com/units\"\nd := units.Meters(2)\nfilepath.Base(must(os.Getwd()))", "my lib")
	s.want("%cd -\nd.Feet()", "8")
}

func TestTime(t *testing.T) {
	t.Parallel()
	s := newPlayer(t)
	for _, code := range []string{"%time x := max(1,\n\t2)\nx", "%time\nx := 2\nx", "%%time\nx"} {
		if o := s.ok(code); o.result() != "2" || !regexp.MustCompile(`^Wall time: [\d.]+\S?s \(.*\)$`).MatchString(o.stream("stdout")) {
			t.Errorf("%s\ngives %q and prints %q", code, o.result(), o.stream("stdout"))
		}
	}
}

func TestEvaluateAndSilent(t *testing.T) {
	t.Parallel()
	s := newPlayer(t)
	o := &outcome{streams: map[string]string{}}
	if err := s.Execute(t.Context(), frontend.Cell{Code: "x := 2\nx", Silent: true}, o); err != nil || o.result() != "" {
		t.Fatalf("a silent cell gives %q, %v", o.result(), err)
	}
	if b, err := s.Evaluate(t.Context(), "x * 3"); err != nil || b.Data["text/plain"] != "6" {
		t.Errorf("x * 3 is %v, %v", b, err)
	}
	for _, wrong := range []string{"x = 3", "nope", "%reset", "1 / (x - 2)"} {
		if _, err := s.Evaluate(t.Context(), wrong); err == nil {
			t.Errorf("%s has a value", wrong)
		}
	}
	s.want("x", "2")
}

func TestIsComplete(t *testing.T) {
	e := &Engine{}
	for state, codes := range map[frontend.Completeness][]string{
		frontend.Complete: {"", "x := 1", "// note", "func f() {}", "%who", "!echo '{'", "%time f()", "s := `\n%who\n`", "x := 7\n!ls"},
		frontend.Incomplete: {
			"func f() {", "x := 1 +", "s := `a", "/* a", "f(1,\n2,", "import (", "math.", "for {\nif x {\n}", "%time", "%time for {",
			"x := []int{1", "switch x {\ncase 1:", "type T struct {\n\ta int",
		},
		frontend.Invalid: {"x := 1 }", "1 +* /", `s := "a`, "f(1 2", "func f() {]", "x := )", "for {\nx := := 1"},
	} {
		for _, code := range codes {
			if got, _ := e.IsComplete(code); got != state {
				t.Errorf("%q is %s, want %s", code, got, state)
			}
		}
	}
	if _, indent := e.IsComplete("for {\nif x {"); indent != "        " {
		t.Errorf("the indent is %q", indent)
	}
}

func TestMagicsAreFoundOnlyWhereStatementsStart(t *testing.T) {
	e := &Engine{}
	for code, want := range map[string]string{
		"x := 7 -\n%who":                 "",
		"s := `\n!ls\n`":                 "",
		"ok := f(\n!ls,\n)":              "",
		"ok := true\n!ok":                "",
		"!strings.Contains(a, b)":        "",
		"!(a < b)":                       "",
		"!ls":                            "!",
		"!ls -l":                         "!",
		"!run.sh":                        "!",
		"!./run && ls":                   "!",
		"sort := 1\n!sort -n data":       "!",
		"// note\n  %who\nx := 1\n%help": "%who%help",
	} {
		got := ""
		for _, s := range e.steps(code) {
			got += s.magic
		}
		if got != want {
			t.Errorf("%q has the magics %q, want %q", code, got, want)
		}
	}
}

func TestStreamWriterKeepsCharactersWhole(t *testing.T) {
	var chunks []string
	w := &streamWriter{out: &outcome{streams: map[string]string{}, onStream: func(text string) { chunks = append(chunks, text) }}}
	for _, b := range []byte("aé€\xff") {
		_, _ = w.Write([]byte{b})
	}
	w.flush()
	if got := strings.Join(chunks, "|"); got != "a|é|€|\uFFFD" {
		t.Errorf("the chunks are %q", got)
	}
}

func FuzzSteps(f *testing.F) {
	for _, seed := range []string{"%time x := `\n!a`\n!ls\n%who", "ok := 1\n!ok &&\n%%time\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e := &Engine{}
		e.IsComplete(text)
		code := e.goCode(text)
		for i := range len(text) {
			if code[i] != text[i] && (code[i] != ' ' || text[i] == '\n') {
				t.Fatalf("byte %d of %q has moved: %q", i, text, code)
			}
		}
	})
}
