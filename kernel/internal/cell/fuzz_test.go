package cell

import (
	"errors"
	"flag"
	"go/token"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var rounds = flag.Int("mutants", 400, "the number of notebooks that TestMutants plays")

var seeds = []string{
	prelude,
	"func (p *point) norm() int { return 1 }; func() { go p.norm() }(); p.x",
	"type point[T any] struct{ v T }\nconst (a = iota; b; _)\nvar q, _ = point[int]{a}, b",
	"L: for i := range 3 { select { case <-ctx.Done(): break L; default: scale += float64(i); continue L } }",
	"package main\nimport (. \"math\"; s \"strings\")\nfunc init() {}\nfunc main() { defer fmt.Println(Pi, s.ToUpper(`a\nb`)) }",
	"var e fmt.Stringer\nswitch v := e.(type) { case time.Duration: v++; case nil: default: _ = v == e }\ne.(time.Month)",
	"ch := make(chan int, 1); ch <- 1<<len(data); v, ok := <-ch; x: goto x; must(fmt.Sscan(\"1\", &v))",
	"a := [...]int{2: 1}; const n = len(a); type T [n]struct{ point }; var t T; t[0].point.y",
	"var wg sync.WaitGroup; wg.Go(wg.Wait); m := map[any]func(...int){1: nil}; go m[1](1, 2); for scale = range map[float64]int{} {}",
	"func bodiless()",
	"'r' << 99",
	"type vector point\ntype same = point\nfunc (s *same) zero() { *s = point(vector{}) }",
	"goto end\nprintln(1)\nend:",
	"/* a\n*/ func f() {} // b\nscale := \"s\"; scale := 'r'; var _ float32 = 1 << 3; 1 << 99",
	"n := 9; for i := 0; i <= n; i++ { scale += data[i%2] / 2; if i == 3 { continue } }; for i := range n { data[i] = float64(n) }",
	"func f(n int) int { if n < 2 { return n }; for i := range data { scale *= data[i] }; return f(n - 1) }; g := f; g(2)",
	"type E struct{ error; *point }; func (e E) Unwrap() error { return e.error }; var err error = E{}; _, is := err.(E); err",
}

// accepted checks that a cell can be analysed, and is either refused at a
// position of its own or rewritten into valid Go.
func (b *book) accepted(t *testing.T, code string) bool {
	t.Helper()
	defer func() {
		if t.Failed() {
			return
		}
		if value := recover(); value != nil {
			t.Errorf("the cell\n%s", code)
			panic(value)
		}
	}()
	view, err := b.Analyze(b.importer, code)
	if err != nil {
		t.Fatal(err)
	}
	view.Path(len(code) / 2)
	view.Scope(len(code))
	_, _, _ = Unfinished(code)
	_, err = b.try(t, code)
	if refusal := (*Error)(nil); err != nil && (!errors.As(err, &refusal) || refusal.Problems[0].Line < 1) {
		t.Fatalf("%s\nfails with %#v", code, err)
	}
	return err == nil
}

func FuzzCells(f *testing.F) {
	for _, seed := range seeds {
		f.Add(prelude, seed)
		f.Add(seed, seed)
	}
	newBook := books(f)
	f.Fuzz(func(t *testing.T, first, second string) {
		b := newBook()
		b.accepted(t, first)
		b.accepted(t, second)
	})
}

// TestMutants plays notebooks of seeds in which tokens are changed, which
// leaves more of them valid than changing bytes does.
func TestMutants(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	newBook, valid := books(t), 0
	for range *rounds {
		b := newBook()
		b.run(t, prelude)
		for range 4 {
			if b.accepted(t, mutant(random)) {
				valid++
			}
		}
	}
	if valid < *rounds/2 {
		t.Errorf("only %d cells were valid", valid)
	}
}

func mutant(random *rand.Rand) string {
	seed, donor := seeds[random.IntN(len(seeds))], seeds[random.IntN(len(seeds))]
	words, _ := scan(seed)
	others, _ := scan(donor)
	w, other := words[random.IntN(len(words))], others[random.IntN(len(others))]
	switch random.IntN(6) {
	case 0:
		return seed[:w.start] + seed[w.end:]
	case 1:
		return seed[:w.start] + donor[other.start:]
	case 2:
		return seed[:w.start] + donor[other.start:other.end] + " " + seed[w.end:]
	}
	// One name becomes another throughout, which redefines things as other kinds.
	isOther := func(w word) bool { return w.tok != token.IDENT }
	words, others = slices.DeleteFunc(words, isOther), slices.DeleteFunc(others, isOther)
	if len(words) == 0 || len(others) == 0 {
		return seed
	}
	w, other = words[random.IntN(len(words))], others[random.IntN(len(others))]
	var renamed strings.Builder
	from := 0
	for _, same := range slices.DeleteFunc(words, func(v word) bool { return seed[v.start:v.end] != seed[w.start:w.end] }) {
		renamed.WriteString(seed[from:same.start] + donor[other.start:other.end])
		from = same.end
	}
	return renamed.String() + seed[from:]
}
