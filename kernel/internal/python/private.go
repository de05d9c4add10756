package python

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/glue"
	"github.com/inexactlab/inexact/kernel/internal/setup"
	"github.com/inexactlab/inexact/kernelspec"
)

// oldest is the first Python for which the pinned requirements exist.
const oldest = "3.11"

// PrivateDir returns the directory that holds the private environment and its lock.
func PrivateDir() (string, error) {
	dir, err := setup.DataDir(setup.Name)
	return filepath.Join(dir, "python"), err
}

// Ready returns the Python of the private environment, and whether it is
// complete, current and able to run.
func Ready(ctx context.Context) (string, bool) {
	dir, err := PrivateDir()
	if err != nil {
		return "", false
	}
	python := filepath.Join(dir, "env", "bin", "python3")
	stamp, err := os.ReadFile(stampFile(dir))
	return python, err == nil && string(stamp) == contentStamp() && Check(ctx, python, "jupyterlab") == nil
}

func stampFile(dir string) string { return filepath.Join(dir, "env", "inexact-stamp") }

// contentStamp changes with anything that is put in the environment.
func contentStamp() string {
	hash := sha256.New()
	for _, files := range []fs.FS{kernelspec.Requirements, kernelspec.Glue} {
		_ = fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, _ error) error {
			data, _ := fs.ReadFile(files, name) // embedded, so only a directory fails
			fmt.Fprintf(hash, "%q %d %s", name, len(data), data)
			return nil
		})
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// Private returns the Python of the private environment, which it makes or
// brings up to date if need be. Packages that the user added to it stay.
func Private(ctx context.Context, progress io.Writer) (string, error) {
	dir, err := PrivateDir()
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	lock, err := os.Create(filepath.Join(dir, "lock"))
	if err != nil {
		return "", err
	}
	defer lock.Close()
	// Any other error means a file system without locks.
	for errors.Is(syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) && ctx.Err() == nil {
		time.Sleep(200 * time.Millisecond)
	}
	if err := ctx.Err(); err != nil {
		return "", err
	}
	python, ready := Ready(ctx)
	if ready {
		return python, nil
	}
	fmt.Fprintf(progress, "Installing JupyterLab and its tools in %s (once; it takes a minute or two)\n", dir)
	if Check(ctx, python, "pip") != nil {
		if err := create(ctx, filepath.Join(dir, "env"), progress); err != nil {
			return "", err
		}
	}
	if err := installRequirements(ctx, python, progress); err != nil {
		return "", err
	}
	if err := glue.Install(ctx, python, io.Discard); err != nil {
		return "", err
	}
	return python, os.WriteFile(stampFile(dir), []byte(contentStamp()), 0o644)
}

func create(ctx context.Context, dir string, progress io.Writer) error {
	const newEnough = `sys.exit(sys.version_info < tuple(map(int, sys.argv[1].split("."))))`
	for _, base := range append(Own(), "python3.14", "python3.13", "python3.12", "python3.11") {
		if _, err := evaluate(ctx, base, newEnough, oldest); err != nil {
			continue
		}
		if err := run(ctx, progress, base, "-m", "venv", "--clear", dir); err != nil {
			return fmt.Errorf("%s cannot make a virtual environment (%w): on Debian and Ubuntu, run `apt install python3-venv`", base, err)
		}
		return nil
	}
	return errors.New("this needs Python " + oldest + " or later, and none was found: " +
		"install it (`apt install python3 python3-venv`, `dnf install python3` or `brew install python`)")
}

func installRequirements(ctx context.Context, python string, progress io.Writer) error {
	lists, err := os.MkdirTemp("", "inexact-requirements-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(lists)
	if err := os.CopyFS(lists, kernelspec.Requirements); err != nil {
		return err
	}
	err = run(ctx, progress, python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile",
		"--requirement", filepath.Join(lists, "requirements.txt"))
	if err != nil {
		return fmt.Errorf("pip could not install JupyterLab and its tools (%w): it needs the network once; try again when it is there", err)
	}
	return nil
}

func run(ctx context.Context, out io.Writer, program string, args ...string) error {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdout, cmd.Stderr = out, out
	return cmd.Run()
}
