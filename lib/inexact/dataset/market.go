package dataset

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// marketBanner is loose, since a file whose banner went unnoticed would pass for a table.
var marketBanner = regexp.MustCompile(`(?i)^\W*(?:%%\W*Matrix\W*Market|Matrix\W*Market(?:\W+matrix\W+(?:coordinate|array)))`)

// marketReader reads the Matrix Market exchange format.
type marketReader struct {
	*job
	in      *lines
	numbers machineNumbers

	coordinate, pattern bool
	mirror              float64 // the factor of an entry's mirror image; 0 if general
	rows, cols, entries int
	sizeLine            int
}

func (j *job) readMarket(src text) (*table, error) {
	in, err := j.lines(src)
	if err != nil {
		return nil, err
	}
	r := &marketReader{job: j, in: in, numbers: machineNumbers{decimal: j.Decimal}}
	if err := r.readBanner(); err != nil {
		return nil, err
	}
	if err := r.readSize(src.size); err != nil {
		return nil, err
	}
	t := newTable(MatrixMarket, r.rows, r.cols)
	if r.coordinate {
		err = r.readCoordinates(t)
	} else {
		err = r.readArray(t)
	}
	if err != nil {
		return nil, err
	}
	return t, errors.Join(in.err(), r.numbers.settle(j))
}

func (r *marketReader) readBanner() error {
	for !marketBanner.Match(r.in.text) {
		if !r.in.next() {
			return errors.Join(r.in.err(), errors.New("no line begins with %%MatrixMarket"))
		}
	}
	banner := strings.ToLower(string(r.in.text))
	_, banner, _ = strings.Cut(banner, "market")
	words := strings.FieldsFunc(banner, func(r rune) bool { return r != '-' && !unicode.IsLetter(r) })
	if len(words) < 4 {
		return atLine(r.in.number, "the banner must name an object, a format, a field and a symmetry")
	}
	for i, known := range [][]string{
		{"matrix"}, {"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "pattern"},
		{"general", "symmetric", "skew-symmetric", "skew", "hermitian"},
	} {
		if !slices.Contains(known, words[i]) {
			return atLine(r.in.number, "%s is not supported: only %s", quote(words[i]), list(known))
		}
	}
	r.coordinate, r.pattern = words[1] == "coordinate", words[2] == "pattern"
	switch {
	case r.pattern && !r.coordinate:
		return atLine(r.in.number, "an array cannot be a pattern")
	case strings.HasPrefix(words[3], "skew"):
		r.mirror = -1
	case words[3] != "general":
		r.mirror = 1
	}
	if r.pattern {
		r.note("the file gives a pattern: each entry is 1")
	}
	if r.mirror != 0 {
		r.note("the file is %s: the other triangle was filled in", words[3])
	}
	return nil
}

// nextLine returns the next line with content, or nil at the end.
func (r *marketReader) nextLine() []byte {
	for r.in.next() {
		if line := content(r.in.text); line != nil {
			return line
		}
	}
	return nil
}

// readSize checks what the size line claims against the limit and against
// the length of the file.
func (r *marketReader) readSize(fileSize int64) error {
	line := r.nextLine()
	if line == nil && r.in.err() != nil {
		return r.in.err()
	}
	r.sizeLine = r.in.number
	sizes, want := []*int{&r.rows, &r.cols}, "rows and columns"
	if r.coordinate {
		sizes, want = append(sizes, &r.entries), "rows, columns and entries"
	}
	fields := bytes.Fields(line)
	ok := len(fields) == len(sizes)
	for i := 0; ok && i < len(sizes); i++ {
		*sizes[i], ok = parseIndex(fields[i])
	}
	if !ok {
		return atLine(r.sizeLine, "want the numbers of %s, found %s", want, quote(line))
	}
	if r.mirror != 0 && r.rows != r.cols {
		return atLine(r.sizeLine, "a matrix of %d x %d cannot be symmetric", r.rows, r.cols)
	}
	err := r.allowSparse(r.rows, r.cols, float64(r.entries)*(1+math.Abs(r.mirror)))
	if !r.coordinate {
		err = r.allowDense(r.rows, r.cols)
		r.entries = r.rows * r.cols
		if r.mirror != 0 {
			r.entries = r.rows * (r.rows + int(r.mirror)) / 2
		}
	}
	if err != nil {
		return atLine(r.sizeLine, "%w", err)
	}
	if int64(r.entries) > fileSize/2 {
		return atLine(r.sizeLine, "%d entries cannot fit in a file of %d bytes: it is cut short", r.entries, fileSize)
	}
	return nil
}

func (r *marketReader) tooMany() error {
	return atLine(r.in.number, "there are more entries than the %d that line %d announces", r.entries, r.sizeLine)
}

func (r *marketReader) checkCount(found int) error {
	if found < r.entries {
		return errors.Join(r.in.err(), atLine(r.sizeLine, "%d entries are announced but %d follow: the file is cut short", r.entries, found))
	}
	return nil
}

// readArray reads values column by column: all, or those of the lower triangle.
func (r *marketReader) readArray(t *table) error {
	t.values = make([]float64, r.rows*r.cols)
	top := func(col int) int {
		if r.mirror == 0 {
			return 0
		}
		return col + int(1-r.mirror)/2
	}
	row, col, found := top(0), 0, 0
	for line := r.nextLine(); line != nil; line = r.nextLine() {
		if found++; found > r.entries {
			return r.tooMany()
		}
		if _, rest := nextField(line); len(rest) > 0 {
			return atLine(r.in.number, "want one value a line, column after column, found %s", quote(line))
		}
		v, err := r.numbers.parse(line, r.in.number)
		if err != nil {
			return err
		}
		if math.IsNaN(v) {
			t.markGap(col, r.in.number)
		}
		t.values[row*r.cols+col] = v
		if r.mirror != 0 && row != col {
			t.values[col*r.cols+row] = r.mirror * v
		}
		if row++; row == r.rows {
			col++
			row = top(col)
		}
	}
	return r.checkCount(found)
}

// A spread records where the indices of a coordinate file fall.
type spread struct{ zero, edge, above, below tally }

func (r *marketReader) readCoordinates(t *table) error {
	entries := make([]entry, 0, r.entries)
	var s spread
	gapLines := map[int32]int{}
	for line := r.nextLine(); line != nil; line = r.nextLine() {
		if len(entries) == r.entries {
			return r.tooMany()
		}
		e, err := r.readEntry(line, &s)
		if err != nil {
			return err
		}
		if math.IsNaN(e.value) && gapLines[e.col] == 0 {
			gapLines[e.col] = r.in.number
		}
		entries = append(entries, e)
	}
	if err := r.checkCount(len(entries)); err != nil {
		return err
	}
	base, err := r.base(s)
	if err != nil {
		return err
	}
	for col, line := range gapLines {
		t.markGap(int(col-base), line)
	}
	repeats := t.setEntries(func(yield func(entry)) {
		for _, e := range entries {
			yield(entry{e.row - base, e.col - base, e.value})
			if r.mirror != 0 && e.row != e.col {
				yield(entry{e.col - base, e.row - base, r.mirror * e.value})
			}
		}
	})
	if repeats > 0 && r.mirror != 0 && s.above.n > 0 && s.below.n > 0 {
		return atLine(s.above.line, `both triangles are stored, but the banner promises one: if the file holds the whole matrix, make the banner say "general"`)
	}
	r.noteRepeats(repeats)
	return nil
}

func (j *job) noteRepeats(repeats int) {
	if repeats > 0 {
		j.note("added up values given for the same position (%s)", count(repeats, "repeat"))
	}
}

// base returns the number from which indices count.
func (r *marketReader) base(s spread) (int32, error) {
	if s.zero.n == 0 && !r.ZeroBased {
		return 1, nil
	}
	if s.edge.n > 0 {
		return 0, atLine(s.edge.line, "an index equals the size of the matrix, but Options.ZeroBased or an index 0 (line %d) says that indices count from 0", s.zero.line)
	}
	if !r.ZeroBased {
		r.note("indices count from 0, since line %d has index 0", s.zero.line)
	}
	return 0, nil
}

func (r *marketReader) readEntry(line []byte, s *spread) (entry, error) {
	number := r.in.number
	first, rest := nextField(line)
	second, rest := nextField(rest)
	third, rest := nextField(rest)
	row, okRow := parseIndex(first)
	col, okCol := parseIndex(second)
	if !okRow || !okCol || len(rest) > 0 || r.pattern != (len(third) == 0) {
		if r.pattern {
			return entry{}, atLine(number, "want a row and a column, found %s", quote(line))
		}
		return entry{}, atLine(number, "want a row, a column and a value, found %s", quote(line))
	}
	if row > r.rows || col > r.cols {
		return entry{}, atLine(number, "entry (%d, %d) is outside the matrix of %d x %d", row, col, r.rows, r.cols)
	}
	if row == 0 || col == 0 {
		s.zero.add(number)
	}
	if row == r.rows || col == r.cols {
		s.edge.add(number)
	}
	if row < col {
		s.above.add(number)
	} else if row > col {
		s.below.add(number)
	}
	e := entry{int32(row), int32(col), 1}
	var err error
	if !r.pattern {
		e.value, err = r.numbers.parse(third, number)
	}
	if err == nil && r.mirror < 0 && row == col && e.value != 0 {
		err = atLine(number, "a skew-symmetric matrix has zeros on its diagonal")
	}
	return e, err
}
