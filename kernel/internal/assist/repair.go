package assist

import (
	"go/parser"
	"go/scanner"
	"go/token"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// placeholder stands for the word at the cursor, which may be empty or a keyword.
const placeholder = "cursorǃ"

type lexeme struct {
	kind  token.Token
	start int
	text  string
}

func lexemes(code string) iter.Seq[lexeme] {
	return func(yield func(lexeme) bool) {
		file := token.NewFileSet().AddFile("", -1, len(code))
		var s scanner.Scanner
		s.Init(file, []byte(code), nil, scanner.ScanComments)
		for {
			pos, kind, text := s.Scan()
			start := file.Offset(pos)
			if kind == token.EOF || start == len(code) || !yield(lexeme{kind, start, text}) {
				return
			}
		}
	}
}

// A lookback is what the code before the cursor leaves unfinished.
type lookback struct {
	open    []token.Token // brackets, and keywords that still need their end; outermost first
	last    lexeme        // the last but for comments
	quoted  bool          // the cursor is inside last, a string or a rune
	comment bool          // the cursor is inside a comment

	strayCloser bool // a bracket is closed that was not opened
}

// endings says how each unfinished construct is closed.
var endings = map[token.Token]string{
	token.LPAREN: ")", token.LBRACK: "]", token.LBRACE: "}",
	token.IF: " {}", token.FOR: " {}", token.SWITCH: " {}",
	token.CASE: ":", token.GO: "()", token.DEFER: "()", token.IMPORT: "",
}

func lookBack(code string) (l lookback) {
	for x := range lexemes(code) {
		rest := code[x.start:]
		if x.kind == token.COMMENT {
			l.comment = !strings.Contains(rest[2:], map[byte]string{'/': "\n", '*': "*/"}[rest[1]])
			continue
		}
		l.last, l.quoted = x, (x.kind == token.STRING || x.kind == token.CHAR) && isUnclosed(rest)
		l.follow(x.kind)
	}
	return l
}

// isUnclosed reports whether the literal at the start of text runs to its end.
func isUnclosed(text string) bool {
	quote := text[0]
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == quote, text[i] == '\n' && quote != '`':
			return false
		case text[i] == '\\' && quote != '`':
			i++
		}
	}
	return true
}

func (l *lookback) follow(kind token.Token) {
	end := func(kinds ...token.Token) {
		if n := len(l.open); n > 0 && slices.Contains(kinds, l.open[n-1]) {
			l.open = l.open[:n-1]
		}
	}
	switch kind {
	case token.RPAREN, token.RBRACK, token.RBRACE:
		for len(l.open) > 0 && l.open[len(l.open)-1].IsKeyword() {
			l.open = l.open[:len(l.open)-1]
		}
		l.strayCloser = l.strayCloser || len(l.open) == 0
		end(token.LPAREN, token.LBRACK, token.LBRACE)
	case token.LBRACE:
		end(token.IF, token.FOR, token.SWITCH)
	case token.COLON:
		end(token.CASE)
	case token.SEMICOLON:
		end(token.GO, token.DEFER, token.IMPORT)
	default:
	}
	if _, opens := endings[kind]; opens {
		l.open = append(l.open, kind)
	}
}

func (l lookback) inBrackets() bool {
	return slices.ContainsFunc(l.open, func(t token.Token) bool { return !t.IsKeyword() })
}

// repairs returns copies of before+after that are likelier to parse. Offsets in before stay.
func repairs(before, after string) []string {
	l := lookBack(before)
	closed := before
	if l.quoted {
		closed += l.last.text[:1]
	}
	for _, kind := range slices.Backward(l.open) {
		closed += endings[kind]
	}
	copies := []string{closed}
	if whole := before + after; strings.TrimSpace(after) != "" && !lookBack(whole).inBrackets() {
		copies = []string{whole, closed}
	}
	line := strings.LastIndexByte(before, '\n') + 1
	return slices.Compact(append(copies, withoutBrokenLines(closed[:line])+closed[line:]))
}

// withoutBrokenLines blanks the lines that seem to be whole statements but do
// not parse, since the parser skips what follows those. Offsets stay.
func withoutBrokenLines(code string) string {
	parses := func(source string) bool {
		_, err := parser.ParseFile(token.NewFileSet(), "", "package p;"+source, parser.SkipObjectResolution)
		return err == nil
	}
	var kept strings.Builder
	for line := range strings.Lines(code) {
		l := lookBack(line)
		whole := len(l.open) == 0 && !l.strayCloser && l.last.kind != token.COMMA && l.last.kind != token.COLON
		if whole && !parses("func _() {"+line+"}") && !parses(line) {
			line = strings.Repeat(" ", len(line)-1) + "\n"
		}
		kept.WriteString(line)
	}
	return kept.String()
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordAround returns the bounds of the identifier, keyword or number that touches offset.
func wordAround(code string, offset int) (start, end int) {
	return len(strings.TrimRightFunc(code[:offset], isWordRune)), len(code) - len(strings.TrimLeftFunc(code[offset:], isWordRune))
}

func startsWithDigit(word string) bool {
	r, _ := utf8.DecodeRuneInString(word)
	return unicode.IsDigit(r)
}
