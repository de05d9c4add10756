package dataset

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A job is one call of Read: its options, and the assumptions made so far.
type job struct {
	Options
	notes []string
	noted map[string]bool
}

// note records an assumption, once.
func (j *job) note(format string, args ...any) {
	if j.noted == nil {
		j.noted = map[string]bool{}
	}
	if s := fmt.Sprintf(format, args...); !j.noted[s] {
		j.notes, j.noted[s] = append(j.notes, s), true
	}
}

func (j *job) limit() int64 { return cmp.Or(j.MaxBytes, DefaultMaxBytes) }

// allow refuses what needs more bytes than the limit. Sizes are floats so
// that no claim can overflow.
func (j *job) allow(what string, bytes float64) error {
	if bytes <= float64(j.limit()) {
		return nil
	}
	return fmt.Errorf("%s needs %s, beyond the limit of %s: if that is right, raise Options.MaxBytes",
		what, byteCount(bytes), byteCount(float64(j.limit())))
}

// allowShape checks a matrix of the given sides that stores the given bytes.
func (j *job) allowShape(rows, cols int, bytes float64) error {
	side := max(rows, cols)
	what := fmt.Sprintf("a matrix of %d x %d", rows, cols)
	if err := j.allow(what, max(bytes, 8*float64(side))); err != nil {
		return err
	}
	if side >= math.MaxInt32 {
		return fmt.Errorf("%s has a side beyond the limit of %d", what, math.MaxInt32-1)
	}
	return nil
}

// allowDense checks a dense matrix of the given sides.
func (j *job) allowDense(rows, cols int) error {
	return j.allowShape(rows, cols, 8*float64(rows)*float64(cols))
}

// allowSparse checks a sparse matrix of the given sides and entries.
func (j *job) allowSparse(rows, cols int, entries float64) error {
	return j.allowShape(rows, cols, 12*entries+8*float64(rows))
}

func byteCount(n float64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB", "TiB"}
	for n >= 1024 && len(units) > 1 {
		n, units = n/1024, units[1:]
	}
	return strconv.FormatFloat(n, 'g', 4, 64) + " " + units[0]
}

// atLine returns an error that begins with a line number.
func atLine(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

// quote returns the start of a user's text, quoted for a message.
func quote[T string | []byte](text T) string {
	const most = 60
	runes := []rune(string(text[:min(len(text), 4*most+4)]))
	if len(runes) > most {
		return strconv.Quote(string(runes[:most]) + "…")
	}
	return strconv.Quote(string(runes))
}

// quoteAll lists the first few texts, quoted.
func quoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, s := range texts {
		quoted[i] = quote(s)
	}
	return list(quoted)
}

// list joins the first few items.
func list(items []string) string {
	const most = 12
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// count returns "1 row", "2 rows" and the like.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// A tally counts events and remembers the line of the first.
type tally struct{ n, line int }

func (t *tally) add(line int) {
	if t.n == 0 {
		t.line = line
	}
	t.n++
}

// noteTally records the events of t, if any; format has a verb for their count.
func (j *job) noteTally(t tally, format, noun string) {
	if t.n > 0 {
		j.note(format+", the first on line %d", count(t.n, noun), t.line)
	}
}
