package engine

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"
	"unicode/utf8"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// supervise runs the command in $1 beside a watcher, which ends the whole
// process group when descriptor 3 closes: after the command, or if the kernel is killed.
const supervise = `(read line <&3; kill -KILL 0) >/dev/null 2>&1 &
exec /bin/sh -c "$1" sh 3<&-`

func (x *execution) shell(ctx context.Context, command string) error {
	if command == "" {
		return plainError("UsageError", "! needs a command, such as !ls")
	}
	watched, lifeline, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _, _ = watched.Close(), lifeline.Close() }()
	stdout, stderr := &streamWriter{out: x.out, name: "stdout"}, &streamWriter{out: x.out, name: "stderr"}
	defer stdout.flush()
	defer stderr.flush()

	cmd := exec.CommandContext(ctx, "/bin/sh", "-c", supervise, "sh", command)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = x.directory(), stdout, stderr, []*os.File{watched}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = 500 * time.Millisecond // a background job may hold the output open
	switch err := cmd.Run(); {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return plainError("ShellError", "!%s: %v", command, err)
	}
	return nil
}

// A streamWriter writes to a stream of the notebook, in whole UTF-8 sequences.
type streamWriter struct {
	out     frontend.Output
	name    string
	pending []byte
}

func (w *streamWriter) Write(p []byte) (int, error) {
	text := slices.Concat(w.pending, p)
	end := len(text)
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				end = i
			}
			break
		}
	}
	w.pending = text[:end]
	w.flush()
	w.pending = text[end:]
	return len(p), nil
}

func (w *streamWriter) flush() {
	if len(w.pending) > 0 {
		w.out.Stream(w.name, strings.ToValidUTF8(string(w.pending), "\uFFFD"))
	}
	w.pending = nil
}
