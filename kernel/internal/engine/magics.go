package engine

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/agnivade/levenshtein"
)

// A magic is a command to the kernel, on a line of a cell.
type magic struct {
	name, arguments, help string
	run                   func(x *execution, ctx context.Context, argument string) error
}

func magics() []magic {
	return []magic{
		{"%help", "", "show this text", (*execution).help},
		{"%who", "", "list variables, constants, functions and types", (*execution).who},
		{"%reset", "", "forget all declarations and variables, and end their goroutines", (*execution).reset},
		{"%time", "[STATEMENT]", "time a statement or, alone on its line, the rest of the cell", nil},
		{"%cd", "[DIR]", "change the directory in which cells run, or show it", (*execution).cd},
		{"%get", "MODULE[@VERSION] | ./DIR", "make a module available for import", (*execution).get},
		{"!", "COMMAND", "run a shell command", (*execution).shell},
	}
}

func findMagic(name string) (magic, error) {
	all := magics()
	if i := slices.IndexFunc(all, func(m magic) bool { return m.name == name }); i >= 0 {
		return all[i], nil
	}
	distance := func(m magic) int { return levenshtein.ComputeDistance(strings.ToLower(name), m.name) }
	nearest := slices.MinFunc(all[:len(all)-1], func(a, b magic) int { return distance(a) - distance(b) })
	return magic{}, plainError("UsageError", "there is no magic %s: did you mean %s? %%help lists them all", name, nearest.name)
}

// runSteps runs nothing if one of the magics is misspelt.
func (x *execution) runSteps(ctx context.Context, steps []step) error {
	for _, s := range steps {
		if s.magic == "" {
			continue
		}
		m, err := findMagic(s.magic)
		if err != nil {
			return err
		}
		if m.arguments == "" && s.argument != "" && (m.name != "%reset" || s.argument != "-f") { // IPython needs -f
			return plainError("UsageError", "%s takes no arguments", m.name)
		}
	}
	for i, s := range steps {
		var err error
		switch m, _ := findMagic(s.magic); {
		case s.timesRest():
			return x.timed(ctx, steps[i+1:])
		case s.magic == "%time":
			err = x.timed(ctx, []step{{code: s.code}})
		case s.magic == "":
			err = x.runGo(ctx, s.code)
		default:
			err = m.run(x, ctx, s.argument)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *execution) timed(ctx context.Context, steps []step) error {
	if len(steps) == 0 {
		return plainError("UsageError", "%%time has nothing to time: put a statement after it, or code below it")
	}
	defer func(outer bool) { x.timing = outer }(x.timing)
	x.timing = true
	start, before := time.Now(), x.building
	if err := x.runSteps(ctx, steps); err != nil {
		return err
	}
	building := x.building - before
	x.printf("Wall time: %v (and %v to compile and load)\n", rounded(time.Since(start)-building), rounded(building))
	return nil
}

// rounded keeps three digits.
func rounded(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}

func (x *execution) printf(format string, args ...any) {
	x.out.Stream("stdout", fmt.Sprintf(format, args...))
}

// columns aligns the rows of a table.
func columns(rows [][]string) string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush() // a Builder does not fail
	return b.String()
}

const introduction = `A cell is Go: any mix of imports, declarations and statements. Its last value is shown.
The standard library, gonum, gonum/plot and inexact's packages need no import.

`

func (x *execution) help(context.Context, string) error {
	rows := [][]string{
		{"ctx", "the cell's context, which an interrupt cancels"},
		{"must(f())", "the value of f, or the end of the cell with its error"},
		{"display(values...)", "show values at once"},
		{"", ""},
	}
	for _, m := range magics() {
		rows = append(rows, []string{strings.Replace(m.name+" "+m.arguments, "! ", "!", 1), m.help})
	}
	x.printf("%s%s", introduction, columns(rows))
	return nil
}

func (x *execution) who(ctx context.Context, _ string) error {
	if _, err := x.ready(ctx, x.out); err != nil {
		return err
	}
	_, notebook := x.parts()
	var rows [][]string
	for _, n := range notebook.Names() {
		rows = append(rows, []string{n.Kind, n.Name, n.Type})
	}
	if len(rows) == 0 {
		rows = [][]string{{"Nothing is declared."}}
	}
	x.printf("%s", columns(rows))
	return nil
}

func (x *execution) reset(ctx context.Context, _ string) error {
	if _, err := x.ready(ctx, discard{}); err != nil {
		return err
	}
	tc, _ := x.parts()
	tc.Reset()
	x.mu.Lock()
	x.notebook = newNotebook(tc)
	x.mu.Unlock()
	x.replaceWorker()
	return nil
}

func (x *execution) cd(ctx context.Context, argument string) error {
	if argument == "" {
		x.printf("%s\n", x.directory())
		return nil
	}
	dir := x.resolve(argument)
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		reason := "not a directory"
		if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
			reason = pathErr.Err.Error()
		}
		return plainError("UsageError", "%%cd %s: %s", dir, reason)
	}
	w, err := x.ready(ctx, x.out)
	if err == nil {
		err = w.Chdir(dir)
	}
	if err != nil {
		return err
	}
	tc, _ := x.parts()
	tc.SetDir(dir)
	x.mu.Lock()
	x.previousDir, x.dir = x.dir, dir
	x.mu.Unlock()
	x.printf("%s\n", dir)
	return nil
}

// resolve makes an absolute path of the argument of %cd, which may be quoted, start with ~, or be -.
func (x *execution) resolve(dir string) string {
	if unquoted, err := strconv.Unquote(dir); err == nil {
		dir = unquoted
	} else if len(dir) > 2 && dir[0] == '\'' && dir[len(dir)-1] == '\'' {
		dir = dir[1 : len(dir)-1]
	}
	home, err := os.UserHomeDir()
	switch {
	case dir == "-" && x.previousDir != "":
		return x.previousDir
	case err == nil && (dir == "~" || strings.HasPrefix(dir, "~/")):
		return filepath.Join(home, dir[1:])
	case filepath.IsAbs(dir):
		return filepath.Clean(dir)
	}
	return filepath.Join(x.directory(), dir)
}

func (x *execution) get(ctx context.Context, argument string) error {
	if argument == "" {
		return plainError("UsageError", "%%get needs a module, such as example.com/m@v1.2.0, or a directory, such as ./m")
	}
	if _, err := x.ready(ctx, x.out); err != nil {
		return err
	}
	tc, _ := x.parts()
	out := &streamWriter{out: x.out, name: "stdout"}
	defer out.flush()
	err := tc.Get(ctx, x.directory(), strings.Fields(argument), out)
	if err != nil && ctx.Err() == nil {
		return plainError("ModuleError", "%v", err)
	}
	return err
}
