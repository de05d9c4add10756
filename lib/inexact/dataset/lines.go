package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A text is a source with its encoding.
type text struct {
	*source
	encoding encoding.Encoding // nil if the bytes are read as they are
}

const byteOrderMark = "\ufeff"

// asText finds the encoding of s, whose first bytes are head. A mark in the
// file outranks Options.Encoding.
func (j *job) asText(s *source, head []byte) (text, error) {
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	var zeros [2]int // at even and at odd offsets
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	unmarked := func(side int) bool {
		return j.Encoding == "" && zeros[side] > len(head)/4 && zeros[1-side] <= len(head)/32
	}
	switch {
	case starts(byteOrderMark):
		return text{s, nil}, nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		j.note("the text is UTF-32")
		return text{s, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)}, nil
	case starts("\xff\xfe"), starts("\xfe\xff"), unmarked(1):
		j.note("the text is UTF-16")
		return text{s, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}, nil
	case unmarked(0):
		j.note("the text is UTF-16")
		return text{s, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}, nil
	case j.Encoding != "":
		enc, err := namedEncoding(j.Encoding)
		return text{s, enc}, err
	case isBinary(head):
		return text{}, errors.New("this is not text, nor a NumPy file, an image or an archive of a known kind")
	}
	return text{s, nil}, nil
}

func isBinary(head []byte) bool {
	controls := 0
	for _, c := range head {
		if c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	return controls > 2+len(head)/16
}

// codePages holds common names that the web's index of encodings lacks.
var codePages = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "macroman": "macintosh", "mac-roman": "macintosh",
}

func namedEncoding(name string) (encoding.Encoding, error) {
	key := strings.ToLower(name)
	switch {
	case key == "cp437":
		return charmap.CodePage437, nil
	case key == "cp850":
		return charmap.CodePage850, nil
	case codePages[key] != "":
		key = codePages[key]
	}
	enc, err := htmlindex.Get(key)
	if err != nil {
		return nil, fmt.Errorf(`the value %s of Options.Encoding is unknown: use a name such as "windows-1252" or "shift_jis"`, quote(name))
	}
	return enc, nil
}

// fromWestern decodes Windows-1252. Unassigned bytes keep their value, so
// that texts which differ in any code page still differ.
func fromWestern(b []byte) []byte {
	out := make([]byte, 0, 2*len(b))
	for _, c := range b {
		r := charmap.Windows1252.DecodeByte(c)
		if r == utf8.RuneError {
			r = rune(c)
		}
		out = utf8.AppendRune(out, r)
	}
	return out
}

// lines streams the lines of a text, whatever ends them.
type lines struct {
	text   []byte // valid until the next call of next
	number int

	scanner  *bufio.Scanner
	job      *job
	failure  error // which ends the stream
	searched int   // bytes of the pending line known to hold no line end
}

func (j *job) lines(t text) (*lines, error) {
	r, err := t.open()
	if err != nil {
		return nil, err
	}
	if t.encoding != nil {
		r = t.encoding.NewDecoder().Reader(r)
	}
	return j.newLines(r), nil
}

func (j *job) newLines(r io.Reader) *lines {
	l := &lines{scanner: bufio.NewScanner(r), job: j}
	l.scanner.Buffer(make([]byte, 32<<10), j.longestLine())
	l.scanner.Split(l.split)
	return l
}

// longestLine bounds a line, of which several copies are held at once.
func (j *job) longestLine() int { return int(min(max(j.limit()/32, 1<<20), math.MaxInt/4)) }

// colourCode matches what a terminal leaves in redirected output.
var colourCode = regexp.MustCompile(`\x1b\[[\d;]*[mK]`)

// lostBytes matches zero bytes that are not the padding of a text: a crash
// leaves runs of them, and UTF-16 has one after each digit.
var lostBytes = regexp.MustCompile(`^\x00|[\d.]\x00(\x00|.\x00)`)

func (l *lines) next() bool {
	for l.failure == nil && (l.job.LastLine == 0 || l.number < l.job.LastLine) && l.scanner.Scan() {
		if l.number++; l.number >= l.job.FirstLine {
			// Files that were joined have a mark at each seam, and DOS ends one with Ctrl-Z.
			l.text = bytes.TrimPrefix(l.scanner.Bytes(), []byte(byteOrderMark))
			l.text = bytes.TrimSuffix(l.text, []byte{0x1a})
			if bytes.IndexByte(l.text, 0x1b) >= 0 {
				l.text = colourCode.ReplaceAll(l.text, nil)
			}
			if bytes.IndexByte(l.text, 0) >= 0 && lostBytes.Match(l.text) {
				l.failure = atLine(l.number, "there are zero bytes, as in a damaged file or where its encoding changes: "+
					"to read the part above, set Options.LastLine")
			}
			return l.failure == nil
		}
	}
	return false
}

func (l *lines) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return atLine(l.number+1, "its length is beyond the limit of %s: if that is right, raise Options.MaxBytes",
			byteCount(float64(l.job.longestLine())))
	}
	return errors.Join(l.failure, l.scanner.Err())
}

// split searches in short windows and never twice, so that time stays linear
// however long the lines are and whichever line end is absent.
func (l *lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for l.searched < len(data) {
		window := data[l.searched:min(len(data), l.searched+1024)]
		if i := bytes.IndexByte(window, '\n'); i >= 0 {
			window = window[:i+1]
		}
		i := bytes.IndexByte(window, '\r')
		if i < 0 && window[len(window)-1] != '\n' {
			l.searched += len(window)
			continue
		}
		if i < 0 {
			i = len(window) - 1
		}
		end := l.searched + i
		if data[end] == '\r' && end+1 == len(data) && !atEOF {
			return 0, nil, nil // a line feed may follow
		}
		l.searched = 0
		if bytes.HasPrefix(data[end:], []byte("\r\n")) {
			return end + 2, data[:end], nil
		}
		return end + 1, data[:end], nil
	}
	if atEOF && len(data) > 0 {
		const typed = 10 // lines; a program ends its last one, but a person may not
		if l.searched = 0; l.number > typed && len(bytes.Trim(data, " \t\x1a`")) > 0 {
			l.job.note("the last line has no line end: check that the file is not cut short")
		}
		return len(data), data, nil
	}
	return 0, nil, nil
}

// nextField cuts the first run of non-blank bytes from s.
func nextField(s []byte) (field, rest []byte) {
	start := 0
	for start < len(s) && s[start] <= ' ' {
		start++
	}
	end := start
	for end < len(s) && s[end] > ' ' {
		end++
	}
	return s[start:end], s[end:]
}

// content returns a line of a sparse format without its comment, or nothing
// if it is blank or the fence of a code block.
func content(line []byte) []byte {
	if i := bytes.IndexByte(line, '#'); i >= 0 {
		line = line[:i]
	}
	if bytes.IndexByte(line, 0xa0) >= 0 {
		line = bytes.ReplaceAll(line, []byte("\u00a0"), []byte(" "))
	}
	line = bytes.TrimFunc(line, func(r rune) bool { return r <= ' ' })
	if len(line) == 0 || line[0] == '%' || isFence(line) || bytes.HasPrefix(line, []byte("//")) {
		return nil
	}
	return line
}

func isFence(line []byte) bool { return bytes.HasPrefix(line, []byte("```")) }
