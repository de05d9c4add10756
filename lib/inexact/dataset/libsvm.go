package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
)

// libsvmLine matches the start of a line of index:value pairs. Its label is a
// number or a word, which a date before a time of day is not.
var libsvmLine = regexp.MustCompile(`^(?:(?:[-+−]?[\d.]+(?:,\d+)*(?:[eEdD][-+]?\d+)?|[^\s\d,;:][^\s,;:]*)\s+)?(?:qid:\S+\s+)?-?\d+:[^\s:;]+(?:\s+[^\s:]+:\S|\s*$)`)

// svmReader reads lines of the form "label [qid:n] index:value ...".
type svmReader struct {
	*job
	*table
	numbers machineNumbers
	texts   levelSet // of the labels, if they are text

	top, topLine int // the largest index
	allowed      int // no index up to this needs checking
	zeros        tally
	numeric      tally // labels that are numbers
	unlabelled   tally
	queries      tally
	titles       tally
}

func (j *job) readLIBSVM(src text) (*table, error) {
	if err := j.measure(src.source); err != nil {
		return nil, err
	}
	// A pair takes four bytes of the file at least, and a row two.
	entries, rows := min(src.census.colons, int(src.size/4)+1), min(src.census.lines, int(src.size/2)+1)
	if j.LastLine > 0 {
		entries, rows = 0, 0
	}
	if err := j.allow("a matrix of "+count(entries, "value"), 12*float64(entries)+8*float64(rows)); err != nil {
		return nil, err
	}
	t := newTable(LIBSVM, 0, 0)
	t.labelName = "label"
	t.start, t.labels = make([]int, 1, rows+1), make([]float64, 0, rows)
	t.index, t.values = make([]int32, 0, entries), make([]float64, 0, entries)
	r := &svmReader{job: j, table: t, numbers: machineNumbers{decimal: j.Decimal}}
	r.allowed = int(min(j.limit()/8, math.MaxInt32-2))

	in, err := j.lines(src)
	if err != nil {
		return nil, err
	}
	for in.next() {
		if line := content(in.text); line != nil {
			if err := r.readRow(line, in.number); err != nil {
				return nil, err
			}
		} else if r.rows == 0 && bytes.HasPrefix(in.text, []byte("# Column indices are zero-based")) {
			j.ZeroBased = true // as scikit-learn says it
			j.note("indices count from 0, as line %d says", in.number)
		}
	}
	if err := errors.Join(in.err(), r.numbers.settle(j)); err != nil {
		return nil, err
	}
	if err := r.finishColumns(); err != nil {
		return nil, err
	}
	return t, r.finishLabels()
}

func (r *svmReader) readRow(line []byte, number int) error {
	label, rest := nextField(line)
	if r.rows == 0 && len(rest) > 0 && isTitle(line) {
		r.titles.add(number)
		return nil
	}
	if bytes.IndexByte(label, ':') >= 0 {
		r.unlabelled.add(number)
		label, rest = nil, line
	}
	if err := r.readLabel(label, number); err != nil {
		return err
	}
	first := len(r.index)
	for len(rest) > 0 {
		var pair []byte
		pair, rest = nextField(rest)
		if err := r.readPair(pair, number); err != nil {
			return err
		}
	}
	index := r.index[first:]
	sortRow(index, r.values[first:])
	for k := 1; k < len(index); k++ {
		if index[k] == index[k-1] {
			return atLine(number, "index %d appears twice", index[k])
		}
	}
	r.start = append(r.start, len(r.index))
	r.rows++
	return nil
}

var anyPair = regexp.MustCompile(`^[-+.\d]+\s+[-+.\d]|\s(\d+|qid):\S+\s+\d+:|^\S+\s+(\d+|qid):|^\d+:`)

// isTitle reports whether a line above the data is free text.
func isTitle(line []byte) bool { return !anyPair.Match(line) }

func (r *svmReader) readLabel(label []byte, line int) error {
	v, ok := parsePlain(label)
	switch {
	case ok && r.Decimal != ',' && !math.IsInf(v, 0):
		r.numeric.add(line)
	case gapOf(label) == anyGap:
		v = math.NaN()
		r.markGap(labelColumn, line)
	case r.Decimal == 0 && bytes.IndexByte(label, ',') >= 0:
		return atLine(line, "the label %s may list several classes, which is not supported: if it is one number, %s", quote(label), setDecimal)
	case readNumber(label).isNumber():
		var err error
		if v, err = r.numbers.parse(label, line); err != nil {
			return err
		}
		r.numeric.add(line)
	default:
		label, _ = cleanText(label)
		v = float64(r.texts.add(unquote(label), line))
	}
	r.labels = append(r.labels, v)
	return nil
}

func (r *svmReader) readPair(pair []byte, line int) error {
	colon := 0
	for colon < len(pair) && pair[colon] != ':' {
		colon++
	}
	index, ok := parseIndex(pair[:colon])
	if !ok || colon == len(pair) {
		if bytes.HasPrefix(pair, []byte("qid:")) {
			r.queries.add(line)
			return nil
		}
		return atLine(line, "%s is not of the form index:value with an index of 0 or more; "+
			"to skip lines at the top set Options.FirstLine, and for a table Options.Format", quote(pair))
	}
	if index > r.top {
		if r.top, r.topLine = index, line; index > r.allowed {
			if err := r.allowShape(1, index, 0); err != nil {
				return atLine(line, "index %s: %w", quote(pair[:colon]), err)
			}
		}
	}
	if index == 0 {
		r.zeros.add(line)
	}
	v, err := r.numbers.parse(pair[colon+1:], line)
	if math.IsNaN(v) {
		r.markGap(index, line)
	}
	r.index, r.values = append(r.index, int32(index)), append(r.values, v)
	return err
}

// finishColumns settles where indices begin and how many columns there are.
func (r *svmReader) finishColumns() error {
	r.cols = r.top
	if r.zeros.n > 0 || r.ZeroBased {
		r.cols++
		if !r.ZeroBased {
			r.note("indices count from 0, since line %d has index 0", r.zeros.line)
		}
	} else {
		r.note("indices count from 1, since none is 0 (Options.ZeroBased)")
		r.shiftColumns()
	}
	if r.Features > 0 && r.Features < r.cols {
		return atLine(r.topLine, "index %d is beyond the %s of Options.Features", r.top, count(r.Features, "column"))
	}
	r.cols = max(r.cols, r.Features)
	r.noteTally(r.queries, "ignored %s", "qid field")
	r.noteTally(r.titles, "skipped %s above the data", "line")
	return r.allowSparse(r.rows, r.cols, float64(len(r.values)))
}

func (r *svmReader) shiftColumns() {
	for k := range r.index {
		r.index[k]--
	}
	shifted := map[int]int{}
	for c, line := range r.firstGap {
		shifted[max(c-1, labelColumn)] = line
	}
	r.firstGap = shifted
}

func (r *svmReader) finishLabels() error {
	switch {
	case r.rows > 3 && r.start[1] == 0 && r.labels[0] == float64(r.rows-1) && r.numeric.n == r.rows && r.Format == "":
		return atLine(r.numeric.line, "this may be the number of rows, or a row without features: "+
			"skip it with Options.FirstLine, or keep it by setting Options.Format to LIBSVM")
	case r.unlabelled.n == r.rows:
		r.labels = nil
		r.note("the lines have no labels")
	case len(r.texts.texts) > 0 && r.numeric.n > 0:
		return fmt.Errorf("line %d: the label %s is text, but line %d has a number; to skip a title, set Options.FirstLine",
			r.texts.lines[0], quote(r.texts.texts[0]), r.numeric.line)
	case len(r.texts.texts) > 0:
		r.setTextLabels(&r.texts)
	}
	return nil
}
