// Package glue runs the Python package that the command carries, which makes
// reports, runs sweeps on Dask, and teaches papermill to write Go.
package glue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"github.com/inexactlab/inexact/kernelspec"
)

// Run as a script, this puts the package on Python's path and keeps the working directory off it.
// jsonschema would spend seconds loading rfc3987_syntax, for a format that notebooks do not use.
const launcher = `import sys

sys.modules["rfc3987_syntax"] = None
if __name__ == "__main__":
    from inexact_jupyter.__main__ import main

    raise SystemExit(main())
`

// patience is how long a cancelled job has to stop its kernels and save its results.
const patience = 20 * time.Second

// An ExitError is the status of a job that failed and has said why.
type ExitError int

func (e ExitError) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// A Python is an interpreter that has the packages which a job needs.
type Python struct {
	Path           string
	Env            []string // added to this process's
	Stdout, Stderr io.Writer
}

// Run gives a job to a command of the package. The job's JSON has the fields of
// that command's class Job.
func (p Python) Run(ctx context.Context, command string, job any) error {
	fields, err := json.Marshal(job)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "inexact-glue-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	script := filepath.Join(dir, "launch.py")
	if err := errors.Join(os.CopyFS(dir, kernelspec.Glue), os.WriteFile(script, []byte(launcher), 0o600)); err != nil {
		return fmt.Errorf("unpacking the Python glue: %w", err)
	}

	cmd := exec.CommandContext(ctx, p.Path, script, command, string(fields))
	cmd.Env = append(os.Environ(), p.Env...)
	cmd.Stdout, cmd.Stderr = p.Stdout, p.Stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = patience
	err = cmd.Run()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return ExitError(exit.ExitCode())
	} else if err != nil {
		return fmt.Errorf("running %s: %w", p.Path, err)
	}
	return nil
}

// Install copies the package into a Python that has papermill, with the entry
// point by which papermill finds it. It needs neither pip nor a network.
func Install(ctx context.Context, python string, out io.Writer) error {
	return Python{Path: python, Stdout: out, Stderr: out}.Run(ctx, "glue", struct{}{})
}
