package cell

import (
	"go/scanner"
	"go/token"
	"strings"
)

// A word is a token of a cell, with the bytes [start, end) that it covers.
type word struct {
	tok        token.Token
	start, end int
}

// scan returns the tokens of text without its comments, and the first lexical
// error. A semicolon that stands for a line end covers no bytes, and follows
// the comments of its line.
func scan(text string) (words []word, first *scanner.Error) {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), func(pos token.Position, msg string) {
		if first == nil {
			first = &scanner.Error{Pos: pos, Msg: msg}
		}
	}, scanner.ScanComments)
	for commentEnd := 0; ; {
		pos, tok, lit := s.Scan()
		start := file.Offset(pos)
		switch {
		case tok == token.EOF:
			return words, first
		case tok == token.COMMENT:
			commentEnd = min(start+len(lit), len(text))
		case tok == token.SEMICOLON && lit == "\n":
			words = append(words, word{tok, max(start, commentEnd), max(start, commentEnd)})
		case lit == "":
			words = append(words, word{tok, start, min(start+len(tok.String()), len(text))})
		default:
			words = append(words, word{tok, start, min(start+len(lit), len(text))})
		}
	}
}

// nesting is the change in bracket depth that a token makes.
func nesting(tok token.Token) int {
	switch tok {
	case token.LPAREN, token.LBRACK, token.LBRACE:
		return 1
	case token.RPAREN, token.RBRACK, token.RBRACE:
		return -1
	}
	return 0
}

// A chunk is a part of a cell that cannot stand in a function body: a package
// clause, an import or a function, with the comments before it.
type chunk struct {
	tok        token.Token
	start, end int
}

// split finds the chunks of a cell. It also returns the offset of the first
// bracket that closes nothing, or -1.
func split(text string) (chunks []chunk, stray int) {
	words, _ := scan(text)
	stray = -1
	depth, first, start := 0, 0, 0
	for i, w := range words {
		if depth += nesting(w.tok); depth < 0 {
			if depth = 0; stray < 0 {
				stray = w.start
			}
		}
		end := w.end
		if i == len(words)-1 {
			end = len(text)
		} else if depth > 0 || w.tok != token.SEMICOLON {
			continue
		}
		if isChunk(words[first : i+1]) {
			chunks = append(chunks, chunk{words[first].tok, start, end})
		}
		first, start = i+1, end
	}
	return chunks, stray
}

func isChunk(words []word) bool {
	switch words[0].tok {
	case token.PACKAGE, token.IMPORT:
		return true
	case token.FUNC:
		return len(words) > 1 && (words[1].tok == token.IDENT || isMethod(words[1:]))
	}
	return false
}

// isMethod tells "(receiver) name(" from the start of a function literal.
func isMethod(words []word) bool {
	depth := 0
	for i, w := range words {
		if depth += nesting(w.tok); depth == 0 {
			rest := words[i+1:]
			return len(rest) > 1 && rest[0].tok == token.IDENT && rest[1].tok == token.LPAREN
		}
	}
	return false
}

// blank returns text with spaces for its chunks, so that all else keeps its place.
func blank(text string, chunks []chunk) string {
	out := []byte(text)
	for _, c := range chunks {
		for i := c.start; i < c.end; i++ {
			if out[i] != '\n' {
				out[i] = ' '
			}
		}
	}
	return string(out)
}

// AtTopLevel reports whether a line that follows text would start a statement
// outside all brackets, strings and comments.
func AtTopLevel(text string) bool {
	depth, open := unfinished(text)
	return depth <= 0 && !open
}

// unfinished returns the number of brackets left open, and whether the text
// stops inside a raw string, a comment or an expression.
func unfinished(text string) (depth int, open bool) {
	words, err := scan(text)
	for _, w := range words {
		depth += nesting(w.tok)
	}
	if err != nil && (strings.HasPrefix(err.Msg, "raw string") || strings.HasPrefix(err.Msg, "comment")) {
		return depth, true
	}
	return depth, len(words) > 0 && words[len(words)-1].tok != token.SEMICOLON
}

// Unfinished reports whether more lines could make valid syntax of code, and
// how many brackets are open. A code that is neither unfinished nor valid has an error.
func Unfinished(code string) (more bool, depth int, err error) {
	src := newSource("", code)
	_, problems := parse(token.NewFileSet(), src)
	if len(problems) == 0 {
		return false, 0, nil
	}
	depth, open := unfinished(src.text)
	_, lexical := scan(src.text)
	end := src.position(len(src.text))
	atEnd := problems[0].Line == end.Line && problems[0].Column >= end.Column
	if (depth > 0 || open) && atEnd || open && lexical != nil && strings.HasSuffix(lexical.Msg, "not terminated") {
		return true, max(depth, 0), nil
	}
	return false, 0, failure(problems...)
}
