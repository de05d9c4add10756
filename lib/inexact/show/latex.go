package show

import (
	"fmt"
	"strings"
	"unicode"
)

// LaTeX returns the table below its caption. It needs the packages amssymb,
// array, booktabs, longtable and adjustbox, all of which nbconvert loads.
func (t *Table) LaTeX() string {
	const rowsOnAPage = 35
	s := t.sheet()
	if len(s.right) == 0 {
		return Note(t.Caption).LaTeX()
	}
	long := len(s.rows) > rowsOnAPage
	var b strings.Builder
	b.WriteString("\\begin{center}\n")
	if t.Caption != "" {
		b.WriteString(escapeLaTeX(t.Caption) + "\\par\\nopagebreak\\smallskip\n")
	}
	b.WriteString(either(long, s.latexSize()+`\begin{longtable}`, `\adjustbox{max width=\linewidth}{\begin{tabular}`))
	b.WriteString("{" + s.latexColumns() + "}\n\\toprule\n")
	if s.header != nil {
		b.WriteString(latexRow(s.header) + "\\midrule\n" + either(long, "\\endhead\n", ""))
	}
	for _, row := range s.rows {
		b.WriteString(latexRow(row))
	}
	b.WriteString("\\bottomrule\n" + either(long, `\end{longtable}`, `\end{tabular}}`) + "\n\\end{center}\n")
	return b.String()
}

// latexSize is a size of type in which a long table, which cannot be scaled, fits the line.
func (s sheet) latexSize() string {
	letters := 0
	for _, width := range s.widths {
		letters += min(width, longText) + 3
	}
	switch {
	case letters > 125:
		return `\tiny`
	case letters > 105:
		return `\scriptsize`
	}
	return `\footnotesize`
}

// latexColumns lets the columns of prose share the width that the others leave.
func (s sheet) latexColumns() string {
	const lettersInALine = 90.0
	free, prose := 1.0, 0
	for j, width := range s.widths {
		free -= 3 / lettersInALine
		if width > longText && !s.right[j] {
			prose += width
		} else {
			free -= float64(width) / lettersInALine
		}
	}
	var b strings.Builder
	for j, width := range s.widths {
		switch {
		case s.right[j]:
			b.WriteString("r")
		case width <= longText || float64(prose) <= free*lettersInALine:
			b.WriteString("l")
		default:
			fmt.Fprintf(&b, `>{\raggedright\arraybackslash}p{%.2f\linewidth}`, max(0.25, free*float64(width)/float64(prose)))
		}
	}
	return b.String()
}

func latexRow(row []string) string {
	cells := make([]string, len(row))
	for j, text := range row {
		cells[j] = escapeLaTeX(text)
	}
	return strings.Join(cells, " & ") + " \\\\\n"
}

// LaTeX returns the note as a paragraph.
func (n Note) LaTeX() string {
	lines := strings.Split(string(n), "\n")
	for i, line := range lines {
		lines[i] = `\noindent ` + escapeLaTeX(line) + "\\par\n"
	}
	return strings.Join(lines, "")
}

// escapeLaTeX spells out what TeX would obey, and the signs that its text fonts lack.
func escapeLaTeX(text string) string {
	var pieces []string
	for _, r := range oneLine(text) {
		last := len(pieces) - 1
		switch accent, command := latexAccents[r], latexSigns[r]; {
		case accent != "" && last >= 0:
			pieces[last] = `\ensuremath{\` + accent + `{\mbox{` + pieces[last] + `}}}`
		case command != "":
			pieces = append(pieces, command)
		case r == '-' && last >= 0 && pieces[last] == "-":
			pieces = append(pieces, "{}", "-") // no dash
		default:
			pieces = append(pieces, string(r))
		}
	}
	return strings.Join(pieces, "")
}

var latexAccents = map[rune]string{'\u0302': "hat", '\u0303': "tilde", '\u0304': "bar"}

var latexSigns = func() map[rune]string {
	signs := map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '`': `\textasciigrave{}`,
		'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`, '"': `\textquotedbl{}`,
		'[': "{[}", ']': "{]}", '*': "{*}", // a row that began with one would be an argument of the \\ before it
		'−': `\ensuremath{-}`, '√': `\ensuremath{\sqrt{}}`, '‖': `\ensuremath{\|}`, '′': `\ensuremath{'}`,
		'ℝ': `\ensuremath{\mathbb{R}}`, '𝔼': `\ensuremath{\mathbb{E}}`, 'ο': "o",
	}
	for _, r := range "#$%&_{}" {
		signs[r] = `\` + string(r)
	}
	const named = `αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda
		μmu µmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega
		ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega
		≤leq ≥geq ≠neq ≈approx ≡equiv ∼sim ∝propto ≪ll ≫gg ×times ·cdot ⋅cdot ±pm ∞infty ∇nabla ∂partial ∑sum ∏prod
		∫int ∈in ∉notin ⊂subset ⊆subseteq ∀forall ∃exists →rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow ↦mapsto
		⟨langle ⟩rangle ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor ℓell ∥parallel ⊤top ∗ast ⋆star ⋮vdots ⋯cdots ⋱ddots ✓checkmark ✗times`
	for entry := range strings.FieldsSeq(named) {
		runes := []rune(entry)
		signs[runes[0]] = `\ensuremath{\` + string(runes[1:]) + `}`
	}
	spell := func(from, to, command string) {
		for i, r := range []rune(from) {
			plain := string(to[i])
			if !unicode.IsLetter(rune(to[i])) {
				plain = `\ensuremath{` + plain + `}`
			}
			signs[r] = command + "{" + plain + "}"
		}
	}
	spell("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵀ", "0123456789+-()nikT", `\textsuperscript`)
	spell("₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑᵢⱼₖₘₙₚₜₓ", "0123456789+-()aeijkmnptx", `\textsubscript`)
	spell("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", "")
	return signs
}()
