package present

import (
	"fmt"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// mostForm limits, in bytes, what one method of a user's type may put on display.
const mostForm = 16 << 20

// ownForms collects what the one-method interfaces of a user's type return.
func ownForms(subject, original any) (b frontend.Bundle, ok bool) {
	b = frontend.Bundle{Data: map[string]any{}}
	var remarks string
	for _, f := range formsOf(subject) {
		content, cause := attempt(f.get)
		switch {
		case cause != "":
			remarks += fmt.Sprintf("\n[its %s method panicked: %s]", f.method, cause)
		case len(content) > mostForm:
			remarks += fmt.Sprintf("\n[%d bytes of %s cut: the limit is %d MiB]", len(content), f.method, mostForm>>20)
		case content == "":
		case f.mime == mimePNG:
			b.Data[f.mime] = encode([]byte(content))
		default:
			b.Data[f.mime] = content
		}
		ok = true
	}
	if ok {
		b.Data[mimePlain] = Text(original) + remarks
	}
	return b, ok
}

type form struct {
	method, mime string
	get          func() string
}

func formsOf(v any) (forms []form) {
	if h, ok := v.(interface{ HTML() string }); ok {
		forms = append(forms, form{"HTML", mimeHTML, h.HTML})
	}
	if m, ok := v.(interface{ Markdown() string }); ok {
		forms = append(forms, form{"Markdown", mimeMarkdown, m.Markdown})
	}
	if l, ok := v.(interface{ LaTeX() string }); ok {
		forms = append(forms, form{"LaTeX", mimeLaTeX, l.LaTeX})
	}
	switch s := v.(type) {
	case interface{ SVG() string }:
		forms = append(forms, form{"SVG", mimeSVG, s.SVG})
	case interface{ SVG() []byte }:
		forms = append(forms, form{"SVG", mimeSVG, func() string { return string(s.SVG()) }})
	}
	if p, ok := v.(interface{ PNG() []byte }); ok {
		forms = append(forms, form{"PNG", mimePNG, func() string { return string(p.PNG()) }})
	}
	return forms
}

// attempt calls a user's method, and describes its panic without calling any more of them.
func attempt(method func() string) (text, cause string) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case error:
			cause = clip(fmt.Sprint(value), mostCell) // fmt survives a second panic
		default:
			p := printer{room: mostCell, bare: true}
			cause = p.text(value)
		}
	}()
	return method(), ""
}
