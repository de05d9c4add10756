package engine

import (
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/inexactlab/inexact/kernel/internal/cell"
	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/relabel"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
	"github.com/inexactlab/inexact/kernel/internal/worker"
)

const (
	maxProblems = 10
	maxFrames   = 20
	maxQuote    = 160 // characters of a quoted line
)

func plainError(name, format string, args ...any) *frontend.Error {
	message := fmt.Sprintf(format, args...)
	return &frontend.Error{Name: name, Message: message, Traceback: strings.Split(message, "\n")}
}

// describe words any failure of a cell for its author.
func (e *Engine) describe(ctx context.Context, err error) error {
	var (
		worded   *frontend.Error
		failure  *worker.Failure
		problems *cell.Error
		refusal  *toolchain.CompileError
	)
	switch {
	case err == nil:
		return nil
	case errors.As(err, &worded):
		return worded
	case errors.As(err, &failure):
		return e.describeFailure(failure)
	case ctx.Err() != nil:
		return plainError("Interrupted", "interrupted")
	case errors.As(err, &problems):
		return describeProblems(problems)
	case errors.As(err, &refusal):
		return e.describeRefusal(refusal.Output)
	}
	return plainError("KernelError", "%v", err)
}

func describeProblems(err *cell.Error) *frontend.Error {
	worded := &frontend.Error{Name: "CompileError", Message: err.Error()}
	for i, p := range err.Problems {
		if i == maxProblems {
			worded.Traceback = append(worded.Traceback, fmt.Sprintf("and %d more", len(err.Problems)-i))
			break
		}
		line, caret := quote(p.Position)
		worded.Traceback = append(worded.Traceback, p.String(), line, caret)
	}
	for _, note := range err.Notes {
		worded.Traceback = append(worded.Traceback, "note: "+note)
	}
	return worded
}

// quote returns the line of a position, shortened if need be, and a line that points at its column.
func quote(p cell.Position) (line, caret string) {
	const indent = "    "
	spaced := func(s string) []rune { return []rune(strings.ReplaceAll(s, "\t", indent)) }
	split := min(p.Column-1, len(p.Text))
	head, tail := spaced(strings.TrimLeft(p.Text[:split], " \t")), spaced(p.Text[split:])
	if len(head) > maxQuote/2 && len(head)+len(tail) > maxQuote {
		head = append([]rune("..."), head[len(head)-maxQuote/2:]...)
	}
	if len(head)+len(tail) > maxQuote {
		tail = append(tail[:maxQuote-len(head)], []rune("...")...)
	}
	return indent + string(head) + string(tail), indent + strings.Repeat(" ", utf8.RuneCountInString(string(head))) + "^"
}

var compilerLine = regexp.MustCompile(`^(\S+\.go):(\d+)(?::\d+)?(?:\[.*?\])?: (.*)`)

// describeRefusal words what the compiler finds and the type checker does not, such as an array too large.
func (e *Engine) describeRefusal(output string) *frontend.Error {
	_, notebook := e.parts()
	var problems []cell.Problem
	var rest []string
	for line := range strings.Lines(relabel.Strip(output)) {
		line = strings.TrimRight(line, "\n")
		if m := compilerLine.FindStringSubmatch(line); m != nil && notebook != nil {
			number, _ := strconv.Atoi(m[2])
			if at, ok := notebook.Locate(m[1], number); ok {
				problems = append(problems, cell.Problem{Position: at, Message: e.translate(m[3])})
				continue
			}
			if m[1] == "generated.go" || m[1] == "cell.go" {
				line = m[3]
			}
		}
		rest = append(rest, line)
	}
	if len(problems) > 0 {
		return describeProblems(&cell.Error{Problems: problems})
	}
	return plainError("CompileError", "%s", e.translate(strings.Join(rest, "\n")))
}

func (e *Engine) describeFailure(f *worker.Failure) *frontend.Error {
	name, prefix := "KernelError", ""
	switch f.Kind {
	case worker.Panicked:
		name, prefix = "Panic", "panic: "
	case worker.Raised:
		name, prefix = "Error", "error: "
	case worker.Interrupted:
		name = "Interrupted"
	}
	message := e.translate(f.Message)
	return &frontend.Error{Name: name, Message: message, Traceback: append([]string{prefix + message}, e.traceback(f.Stack)...)}
}

func (e *Engine) describeDeath(f *worker.Failure, loss string) *frontend.Error {
	cause := "the worker died: " + e.translate(f.Message)
	lines := append(append([]string{cause}, e.traceback(f.Stack)...), loss)
	return &frontend.Error{Name: "WorkerDied", Message: cause + ". " + loss, Traceback: lines}
}

func describeLoss(variables []string) string {
	if len(variables) == 0 {
		return "No variables were lost, and declarations are kept."
	}
	return fmt.Sprintf("Lost variables: %s. Run their cells again; functions, types, constants and imports are kept.", strings.Join(variables, ", "))
}

// traceback lists the calls on a stack, the innermost first.
func (e *Engine) traceback(stack []worker.Frame) []string {
	var lines []string
	shown := 0
	for i := 0; i < len(stack); i++ {
		text := e.describeFrame(stack[i])
		if len(text) == 0 {
			continue
		}
		if shown++; shown > maxFrames {
			return append(lines, "... and more calls")
		}
		lines = append(lines, text...)
		first := i
		for i+1 < len(stack) && stack[i+1] == stack[first] {
			i++
		}
		if i > first {
			lines = append(lines, "    (called from itself, again and again)")
		}
	}
	return lines
}

var (
	inUnit      = regexp.MustCompile(`^(main|cell[0-9a-f]{16})\.`)
	closureName = regexp.MustCompile(`(\.func\d+|\.\d+)+(-range\d+)*$`)
	wrapperName = regexp.MustCompile(`(-range\d+|\.(go|defer)wrap\d+|-fm)+$`)
)

// describeFrame returns nothing for generated code.
func (e *Engine) describeFrame(f worker.Frame) []string {
	_, notebook := e.parts()
	name := relabel.Strip(f.Func)
	at, ok := notebook.Locate(f.File, f.Line)
	switch {
	case !ok && (inUnit.MatchString(name) || f.File == "<autogenerated>"):
		return nil
	case !ok:
		return []string{fmt.Sprintf("%s:%d in %s", path.Base(f.File), f.Line, name[strings.LastIndexByte(name, '/')+1:])}
	}
	place := at.String()
	switch name = wrapperName.ReplaceAllString(inUnit.ReplaceAllString(name, ""), ""); {
	case closureName.MatchString(name):
		place += " in a function literal"
	case !at.InStatements:
		place += " in " + name
	}
	line, _ := quote(at)
	return []string{place, line}
}
