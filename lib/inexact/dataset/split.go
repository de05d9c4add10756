package dataset

import (
	"bytes"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A splitter streams the records of a delimited table. Unlike encoding/csv
// it allows blanks around quotes, runs of blanks as the separator and
// comments after a number, while a stray quote stays an error.
type splitter struct {
	cells   [][]byte // cleaned; valid until the next call of next
	line    int      // where the record begins
	comment bool     // the line begins with a comment mark, which is cut off
	quoted  int      // cells that were in quotes
	err     error    // of this record

	legacy    tally // cells that were not UTF-8
	multiline tally // records of several lines

	in        *lines
	separator byte
	marks     []string
	mostCells int
	buf       []byte
	ends      []int
}

// columnBytes is what a column of a table costs before any of its values.
const columnBytes = 512

// noSeparator makes a table of one column.
const noSeparator = '\n'

func (j *job) split(src text, separator byte) (*splitter, error) {
	in, err := j.lines(src)
	marks := []string{"#", "%", "//"}
	if j.Comment == "none" {
		marks = nil
	} else if j.Comment != "" {
		marks = []string{j.Comment}
	}
	return &splitter{in: in, separator: separator, marks: marks, mostCells: int(min(max(j.limit()/columnBytes, 1<<10), math.MaxInt32))}, err
}

func (s *splitter) next() bool {
	for s.in.next() {
		if isFence(s.in.text) {
			continue
		}
		s.line, s.quoted, s.buf, s.ends = s.in.number, 0, s.buf[:0], s.ends[:0]
		s.err = s.cut(s.cutMark(s.in.text))
		if s.in.number > s.line {
			s.multiline.add(s.line)
		}
		s.cells = s.cells[:0]
		start := 0
		for _, end := range s.ends {
			cell, legacy := cleanText(s.buf[start:end])
			if legacy {
				s.legacy.add(s.line)
			}
			s.cells, start = append(s.cells, unquote(cell)), end
		}
		return true
	}
	return false
}

// narrowCell matches a row that begins with what a spreadsheet shows for a
// number too wide for its column.
var narrowCell = regexp.MustCompile(`^###+[,;\t].*[#\d]`)

// cutMark removes a comment mark. A spreadsheet's #N/A or ##### is not one.
func (s *splitter) cutMark(line []byte) []byte {
	s.comment = false
	trimmed := s.skipBlanks(line)
	for _, mark := range s.marks {
		if rest, ok := bytes.CutPrefix(trimmed, []byte(mark)); ok {
			first, _, _ := bytes.Cut(trimmed, []byte{s.separator})
			if first, _ = nextField(first); gapOf(first) != anyGap && !narrowCell.Match(trimmed) {
				s.comment = true
				return rest
			}
		}
	}
	return line
}

func (s *splitter) skipBlanks(b []byte) []byte {
	for len(b) > 0 && (b[0] == ' ' || b[0] == '\t' && s.separator != '\t') {
		b = b[1:]
	}
	return b
}

// cut appends the cells of the record that begins with rest to s.buf.
func (s *splitter) cut(rest []byte) (err error) {
	for {
		rest = s.skipBlanks(rest)
		if s.separator == ' ' && (len(rest) == 0 || len(s.ends) > 0 && s.isRemark(rest)) {
			return nil
		}
		if len(rest) > 0 && rest[0] == '"' && !s.comment {
			if rest, err = s.cutQuoted(rest[1:]); err != nil {
				return err
			}
		} else {
			rest = s.cutBare(rest)
		}
		if s.ends = append(s.ends, len(s.buf)); len(s.ends) > s.mostCells {
			s.in.failure = atLine(s.line, "the fields are beyond the limit of %d columns: if that is right, raise Options.MaxBytes", s.mostCells)
			s.buf, s.ends = s.buf[:0], s.ends[:0]
			return s.in.failure
		}
		if len(rest) == 0 {
			return nil
		}
		if s.separator != ' ' {
			rest = rest[1:]
		}
	}
}

// isRemark reports whether b begins a comment at the end of a line.
func (s *splitter) isRemark(b []byte) bool {
	if len(s.marks) == 1 {
		return bytes.HasPrefix(b, []byte(s.marks[0]))
	}
	return len(s.marks) > 0 && bytes.HasPrefix(b, []byte("# "))
}

// cutBare takes a cell without quotes, and returns the line from its separator on.
func (s *splitter) cutBare(rest []byte) []byte {
	end := 0
	for ; end < len(rest) && rest[end] != s.separator; end++ {
		if c := rest[end]; c == ' ' || c == '\t' {
			if s.separator == ' ' {
				break
			}
			if s.isRemark(rest[end+1:]) && end < 100 && readNumber(bytes.TrimSpace(rest[:end])).isNumber() {
				rest = rest[:end]
				break
			}
		}
	}
	s.buf = append(s.buf, rest[:end]...)
	return rest[end:]
}

// cutQuoted takes a cell from after its opening quote, over as many lines as it has.
func (s *splitter) cutQuoted(rest []byte) ([]byte, error) {
	const mostBytes = 1 << 20
	s.quoted++
	opened, start := s.in.number, len(s.buf)
	for {
		inside, after, closed := bytes.Cut(rest, []byte{'"'})
		s.buf = append(s.buf, inside...)
		switch {
		case !closed:
			if len(s.buf)-start > mostBytes || !s.in.next() {
				return nil, atLine(opened, "a quote is not closed (within the limit of %s)", byteCount(mostBytes))
			}
			s.buf, rest = append(s.buf, '\n'), s.in.text
		case len(after) > 0 && after[0] == '"':
			s.buf, rest = append(s.buf, '"'), after[1:]
		default:
			rest = s.skipBlanks(after)
			if len(rest) == 0 || rest[0] == s.separator || s.separator == ' ' && len(rest) < len(after) {
				return rest, nil
			}
			return nil, atLine(opened, `%s follows a closing quote: write a quote inside quotes as "", or set Options.Separator`, quote(after))
		}
	}
}

// blank reports whether the record holds nothing, or only the rule of a drawn table.
func (s *splitter) blank() bool {
	if len(s.cells) == 1 && s.quoted > 0 {
		return false // how a table of one column writes a missing value
	}
	for _, cell := range s.cells {
		if len(cell) > 0 && (len(cell) < 3 || len(bytes.Trim(cell, "-=:+| ")) > 0 || len(s.cells) == 1 && len(cell) == 3) {
			return false
		}
	}
	return true
}

// cleanText trims a cell and brings it to composed UTF-8. What is not UTF-8
// is taken for Windows-1252, and reported as legacy.
func cleanText(b []byte) (clean []byte, legacy bool) {
	plain := len(b) == 0 || b[0] > ' ' && b[len(b)-1] > ' '
	for _, c := range b {
		plain = plain && c < utf8.RuneSelf
	}
	if plain {
		return b, false
	}
	if legacy = !utf8.Valid(b); legacy {
		b = fromWestern(b)
	}
	return bytes.TrimFunc(norm.NFC.Bytes(b), func(r rune) bool {
		return r <= ' ' || unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\u200e' || r == '\u200f'
	}), legacy
}

// unquote removes the quotes that the splitter leaves: single ones, those of
// a comment, a spreadsheet's ="007", and the apostrophe that guards a formula.
func unquote(b []byte) []byte {
	switch n := len(b); {
	case n < 2:
	case b[0] == '\'' && strings.IndexByte("=+-@", b[1]) >= 0 && b[n-1] != '\'':
		return b[1:]
	case (b[0] == '\'' || b[0] == '"') && bytes.IndexByte(b[1:], b[0]) == n-2:
		return b[1 : n-1]
	case b[0] == '=' && b[1] == '"' && bytes.IndexByte(b[2:], '"') == n-3:
		return b[2 : n-1]
	}
	return b
}

// fold reduces a text to what a reader would call the same word.
func fold(s string) string {
	words := strings.FieldsFunc(strings.ToLower(strings.Map(toASCII, s)), func(r rune) bool { return r <= ' ' || r == '_' })
	return strings.TrimSuffix(strings.Join(words, " "), ".")
}
