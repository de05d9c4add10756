package dataset

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// csvReader reads a delimited table in two passes. The first learns what each
// column holds; the second fills a matrix of the exact size.
type csvReader struct {
	*job
	src      text
	layout   *layout
	profiles []profile
	legacy   bool // some text was not UTF-8
}

var separatorNames = map[byte]string{
	',': "commas", ';': "semicolons", '\t': "tabs", ' ': "blanks", '|': "bars",
}

func (j *job) readCSV(src text, declared byte) (*table, error) {
	s, err := j.findSeparator(src, declared)
	if err != nil {
		return nil, err
	}
	if name, ok := separatorNames[s.separator]; ok {
		j.note("fields are separated by %s", name)
	}
	r := &csvReader{job: j, src: src}
	if r.layout, err = j.findLayout(s); err != nil {
		return nil, r.firstSyntaxError(s, err)
	}
	t := newTable(CSV, 0, s.width)
	t.names, t.padding = r.layout.names, s.width-r.layout.needed
	for _, step := range []func(*table) error{r.startProfiles, r.profile, r.checkPadding, r.settle, r.fill, r.checkWhole} {
		if err := step(t); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// firstSyntaxError prefers a bad quote in the sample to what it led to.
func (r *csvReader) firstSyntaxError(s *sample, otherwise error) error {
	in, err := r.split(r.src, s.separator)
	for err == nil && len(s.records) > 0 && in.next() && in.line <= s.records[len(s.records)-1].line {
		err = in.err
	}
	if err != nil {
		return err
	}
	return otherwise
}

func (r *csvReader) startProfiles(t *table) error {
	if err := r.allow("a table of "+count(t.cols, "column"), columnBytes*float64(t.cols)); err != nil {
		return err
	}
	roles, err := r.assignRoles(t)
	if err != nil {
		return err
	}
	if t.cols > 1 && t.names != nil && (t.names[0] == "" || t.names[0] == "Unnamed: 0") && roles[0] == feature {
		if r.layout.namesRows(r.layout.first, false) {
			roles[0], t.unused = dropped, []int{0}
			r.note("left out column 1, which has no name and only tells the rows apart")
		}
	}
	r.profiles = make([]profile, t.cols)
	for c := range r.profiles {
		r.profiles[c] = profile{name: t.name(c), role: roles[c]}
	}
	return nil
}

// eachRecord calls f with the cells of every record of data, after Options.Replace.
func (r *csvReader) eachRecord(f func(cells [][]byte, line int) error) error {
	in, err := r.split(r.src, r.layout.separator)
	if err != nil {
		return err
	}
	var comments, headers, blanks, inside tally
	for in.next() {
		switch {
		case in.comment:
			if err := r.checkComment(in); err != nil {
				return err
			}
			comments.add(in.line)
		case in.err != nil:
			return in.err
		case in.line < r.layout.firstLine:
		case in.blank():
			blanks.add(in.line)
		case r.isHeader(in.cells):
			headers.add(in.line)
		default:
			for c, cell := range in.cells {
				in.cells[c] = r.replace(cell)
			}
			if err := f(in.cells, in.line); err != nil {
				return err
			}
			inside = blanks
		}
	}
	r.legacy = in.legacy.n > 0
	r.noteTally(comments, "skipped %s", "comment line")
	r.noteTally(inside, "skipped %s", "empty row")
	r.noteTally(headers, "skipped %s of the header", "repeat")
	r.noteTally(in.multiline, "found %s with a line break inside quotes", "row")
	r.noteTally(in.legacy, "took %s outside UTF-8 for Windows-1252 (Options.Encoding)", "cell")
	return in.in.err()
}

// checkComment refuses a comment that may be a row whose first text begins
// with the mark, such as "#1 seed" or the colour "#ff0000".
func (r *csvReader) checkComment(in *splitter) error {
	l := r.layout
	if r.Comment != "" || len(in.cells) != l.width || bytes.Contains(in.in.text[:min(len(in.in.text), 2)], []byte("# ")) {
		return nil
	}
	if columns, numbers, _ := l.weigh(r.cellTexts(in.cells)); !l.numeric[0] && 2*numbers > columns {
		return atLine(in.line, `%s may be a comment or a row: set Options.Comment to its mark or to "none"`, quote(in.in.text))
	}
	return nil
}

func (r *csvReader) isHeader(cells [][]byte) bool {
	names := r.layout.names
	return len(names) > 0 && len(cells) > 0 && string(cells[0]) == names[0] && r.Header != HasHeader &&
		slices.EqualFunc(cells, names, func(cell []byte, name string) bool { return string(cell) == name }) &&
		slices.ContainsFunc(names, isText) && slices.Contains(r.layout.numeric, true)
}

// A heldRow is a copy of a row that may turn out to belong to a footer.
type heldRow struct {
	cells [][]byte
	line  int
}

// profile is the first pass. It holds back rows that look like a footer,
// which count as data only if more data follows.
func (r *csvReader) profile(t *table) error {
	const mostFooter = 20
	var held []heldRow
	err := r.eachRecord(func(cells [][]byte, line int) error {
		if t.rows > 0 && len(held) < mostFooter && r.mayBeFooter(cells) {
			row := heldRow{line: line}
			for _, cell := range cells {
				row.cells = append(row.cells, bytes.Clone(cell))
			}
			held = append(held, row)
			return nil
		}
		for _, row := range append(held, heldRow{cells, line}) {
			if len(row.cells) < r.layout.needed || used(row.cells) > t.cols {
				return r.ragged(r.layout, row.line, len(row.cells))
			}
			for c, cell := range row.cells[:min(len(row.cells), t.cols)] {
				r.profiles[c].see(cell, row.line)
			}
			t.rows++
		}
		held = held[:0]
		return nil
	})
	for _, row := range held {
		r.note("skipped line %d, taken for a total or a footnote: %s", row.line, r.layout.quote(record{cells: r.cellTexts(row.cells)}))
	}
	return err
}

var totalLabel = regexp.MustCompile(`^(?i)((grand )?totals?|sum|summe|gesamt|totale|итого|合计|合計):?$`)

func (r *csvReader) mayBeFooter(cells [][]byte) bool {
	c := slices.IndexFunc(cells, func(cell []byte) bool { return len(cell) > 0 })
	if c < 0 || c >= len(r.profiles) || isDigit(cells[c][0]) || cells[c][0] == '-' {
		return false
	}
	if _, seen := r.profiles[c].levels.numbers[string(cells[c])]; seen {
		return false
	}
	remark := c == 0 && used(cells) == 1 && r.layout.needed > 1 && bytes.ContainsAny(cells[0], " :") && isText(string(cells[0]))
	return remark || len(cells[c]) < 16 && totalLabel.Match(cells[c])
}

// checkPadding starts again if a column at the end, empty in the sample, has
// values later: "-1" then means another column.
func (r *csvReader) checkPadding(t *table) error {
	before := t.padding
	for c := t.cols - t.padding; c < t.cols; c++ {
		if !r.profiles[c].empty() {
			t.padding = t.cols - c - 1
		}
	}
	if t.padding == before {
		return nil
	}
	t.rows = 0
	if err := r.startProfiles(t); err != nil {
		return err
	}
	return r.profile(t)
}

// settle decides how the second pass reads each column.
func (r *csvReader) settle(t *table) error {
	for c := range r.profiles {
		p := &r.profiles[c]
		if p.role == feature && p.empty() && (t.names == nil || t.names[c] == "") && t.cols > 1 {
			p.role, t.unused = dropped, append(t.unused, c)
			r.note("left out column %d, which has neither a name nor values", c+1)
		}
		if err := p.settleKind(); err != nil {
			return err
		}
		if !p.isText {
			continue
		}
		t.levels[c], p.place = p.levels.sorted()
		if p.role != oneHot && (p.role != target || len(p.place) > 2) {
			if err := p.checkSpelling(); err != nil {
				return err
			}
		}
		if r.legacy {
			if err := p.checkOrder(t.levels[c]); err != nil {
				return err
			}
		}
	}
	return r.settleDecimals(r.profiles, r.layout.separator)
}

var errChanged = errors.New("the file changed while it was read")

// fill is the second pass.
func (r *csvReader) fill(t *table) error {
	if t.rows == 0 {
		return errNoData
	}
	if err := r.allowDense(t.rows, t.cols); err != nil {
		return err
	}
	t.values = make([]float64, 0, t.rows*t.cols)
	err := r.eachRecord(func(cells [][]byte, line int) error {
		for c := 0; c < t.cols && len(t.values) < cap(t.values); c++ {
			var cell []byte
			if c < len(cells) {
				cell = cells[c]
			}
			v, ok := r.profiles[c].value(cell)
			if !ok {
				return errChanged
			}
			if math.IsNaN(v) {
				t.markGap(c, line)
			}
			t.values = append(t.values, v)
		}
		return nil
	})
	if err == nil && len(t.values) < cap(t.values) {
		return errChanged
	}
	return err
}

// checkWhole looks for what only the whole table shows.
func (r *csvReader) checkWhole(t *table) error {
	if t.cols == 3 && t.names == nil && r.layout.separator == ' ' && r.Format == "" && t.rows > 3 && isEntryList(t) {
		return atLine(r.layout.firstLine, "this looks like the size line of a Matrix Market file without its banner: "+
			"restore the banner, or set Options.Format to CSV")
	}
	if r.Header == DetectHeader && t.names == nil && t.rows > 3 && r.layout.statesSize(t.rows-1) {
		return atLine(r.layout.firstLine, "this may be the size of the table, or its first row: "+
			"skip it with Options.FirstLine, or keep it by setting Options.Header to NoHeader")
	}
	var totals []string
	for c := range t.cols {
		sum := 0.0
		for i := 0; i < t.rows-1 && t.levels[c] == nil; i++ {
			sum += t.at(i, c)
		}
		if math.Abs(sum-t.at(t.rows-1, c)) < 1e-9*math.Abs(sum) {
			totals = append(totals, strconv.Quote(t.name(c)))
		}
	}
	if t.rows > 5 && 2*len(totals) > t.cols {
		r.note("the last row was kept, but it is the sum of the others in %s: Options.LastLine leaves it out", list(totals))
	}
	return nil
}

// isEntryList reports whether the first row gives the sides and the count of
// the (row, column, value) triples below it.
func isEntryList(t *table) bool {
	for i := 1; i < t.rows; i++ {
		for c := range 2 {
			if v := t.at(i, c); v != math.Trunc(v) || v < 0 || v > t.at(0, c) {
				return false
			}
		}
	}
	return t.at(0, 2) == float64(t.rows-1)
}
