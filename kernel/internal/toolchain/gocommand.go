package toolchain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// moduleFiles are the go.mod and go.sum that a kernel builds with: at first
// this module's own, later with what the notebook added.
type moduleFiles struct{ Mod, Sum []byte }

// runGo runs a subcommand of go in the unpacked sources, with files in place of
// their go.mod and go.sum, and updates files with the changes it made.
func (t *Toolchain) runGo(ctx context.Context, files *moduleFiles, stderr io.Writer, verb string, args ...string) ([]byte, error) {
	if err := t.unpack(); err != nil {
		return nil, err
	}
	dir, remove, err := t.scratch.workDir()
	if err != nil {
		return nil, err
	}
	defer remove()
	if err := writeFiles(dir, map[string][]byte{"go.mod": files.Mod, "go.sum": files.Sum}); err != nil {
		return nil, err
	}
	args = slices.Concat([]string{verb, "-modfile", filepath.Join(dir, "go.mod")}, args)
	cmd := t.tools.command(ctx, t.moduleDir(), t.tools.Go, args...)
	cmd.Env = append(cmd.Env, "GOTMPDIR="+dir, "TMPDIR="+dir)
	if mirror := t.cache.path(modulesDir); verb == "list" && exists(mirror) {
		// The mirror knows one version of each module, so it must not answer go get.
		proxy := url.URL{Scheme: "file", Path: mirror}
		cmd.Env = append(cmd.Env, "GOPROXY="+strings.NewReplacer(",", "%2C").Replace(proxy.String())+","+t.tools.settings["GOPROXY"])
	}
	cmd.Stderr = stderr
	out, err := output(ctx, cmd)
	if err != nil {
		return nil, err
	}
	if files.Mod, err = os.ReadFile(filepath.Join(dir, "go.mod")); err != nil {
		return nil, err
	}
	files.Sum, err = os.ReadFile(filepath.Join(dir, "go.sum"))
	return out, err
}

// goList runs go list and decodes the given JSON fields of each answer.
func goList[T any](ctx context.Context, t *Toolchain, files *moduleFiles, fields string, args ...string) ([]T, error) {
	log := &buildLog{say: t.say, spoke: time.Now()}
	out, err := t.runGo(ctx, files, log, "list", append([]string{"-e", "-mod=mod", "-json=" + fields}, args...)...)
	if err != nil {
		return nil, err
	}
	var answers []T
	for decoder := json.NewDecoder(bytes.NewReader(out)); ; {
		var answer T
		if err := decoder.Decode(&answer); errors.Is(err, io.EOF) {
			return answers, nil
		} else if err != nil {
			return nil, err
		}
		answers = append(answers, answer)
	}
}

// A buildLog reads the go command's standard error. It turns the names of
// packages being compiled into progress, and keeps the rest for an error.
type buildLog struct {
	say      func(format string, args ...any)
	spoke    time.Time
	compiled int
	partial  string
	rest     strings.Builder
}

func (l *buildLog) Write(p []byte) (int, error) {
	lines := strings.Split(l.partial+string(p), "\n")
	l.partial = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		switch {
		case strings.HasPrefix(line, "go: downloading "):
			l.say("Downloading %s", strings.TrimPrefix(line, "go: downloading "))
		case strings.ContainsAny(line, " \t"):
			l.rest.WriteString(line + "\n")
		default:
			l.compiled++
			if time.Since(l.spoke) > 3*time.Second {
				l.spoke = time.Now()
				l.say("Compiling libraries, which is done once: %d so far (%s)", l.compiled, line)
			}
		}
	}
	return len(p), nil
}

func (l *buildLog) String() string { return l.rest.String() + l.partial }
