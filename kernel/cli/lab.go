package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/inexactlab/inexact/kernel/internal/python"
	"github.com/inexactlab/inexact/kernel/internal/setup"
)

const (
	examplesDir   = "inexact-notebooks"
	startNotebook = "00-start-here.ipynb"
	oldestLab     = 4
)

func (a app) labCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lab [DIR] [-- JUPYTERLAB_OPTION...]",
		Short: "Open JupyterLab",
		Long: `Open JupyterLab in DIR. Without DIR, write the example notebooks into ./` + examplesDir + ` and open those.
It uses your JupyterLab 4 if you have one, and otherwise installs a private one.`,
		Example: "  inexact lab\n  inexact lab . -- --no-browser --port 8890",
	}
	prefix := prefixFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var options []string
		if dash := cmd.ArgsLenAtDash(); dash >= 0 {
			args, options = args[:dash], args[dash:]
		}
		if err := cobra.MaximumNArgs(1)(cmd, args); err != nil {
			return usageError{err}
		}
		place, err := setup.Locate(*prefix)
		if err != nil {
			return err
		}
		dir, err := a.labDir(args)
		if err != nil {
			return err
		}
		return a.lab(cmd.Context(), place, dir, options, cmd.OutOrStdout())
	}
	return cmd
}

func (a app) labDir(args []string) (string, error) {
	if len(args) == 0 {
		return examplesDir, a.writeNotebooks(examplesDir, io.Discard)
	}
	if info, err := os.Stat(args[0]); err != nil || !info.IsDir() {
		return "", usageError{fmt.Errorf("%s is not a directory", args[0])}
	}
	return args[0], nil
}

// lab replaces this process with JupyterLab.
func (a app) lab(ctx context.Context, place setup.Place, dir string, options []string, out io.Writer) error {
	if _, err := place.Spec(); errors.Is(err, fs.ErrNotExist) {
		if err := a.install(ctx, place, out); err != nil {
			return err
		}
	}
	argv, err := provideLab(ctx, out)
	if err != nil {
		return err
	}
	if os.Geteuid() == 0 {
		argv = append(argv, "--allow-root")
	}
	if _, err := os.Stat(filepath.Join(dir, startNotebook)); err == nil {
		argv = append(argv, "--LabApp.default_url=/lab/tree/"+startNotebook)
	}
	// So that the server finds the kernel, and its terminals inexact, jupyter and papermill.
	err = errors.Join(
		os.Setenv("JUPYTER_PATH", pathList(place.Data, os.Getenv("JUPYTER_PATH"))),
		os.Setenv("PATH", pathList(os.Getenv("PATH"), place.Dir(), filepath.Dir(argv[0]))),
		os.Chdir(dir),
	)
	if err != nil {
		return err
	}
	return syscall.Exec(argv[0], append(argv, options...), os.Environ())
}

func pathList(dirs ...string) string { return strings.Trim(strings.Join(dirs, ":"), ":") }

// provideLab returns the command line of a JupyterLab.
func provideLab(ctx context.Context, out io.Writer) ([]string, error) {
	if argv, _ := ownLab(ctx); argv != nil {
		fmt.Fprintf(out, "Using your JupyterLab: %s\n", strings.Join(argv, " "))
		if len(argv) == 1 || python.Check(ctx, argv[0], "jupyterlab_widgets") != nil {
			fmt.Fprintln(out, "If sliders do not show, add their extension to it: pip install jupyterlab_widgets")
		}
		return argv, nil
	}
	private, err := python.Private(ctx, out)
	return []string{filepath.Join(filepath.Dir(private), "jupyter-lab")}, err
}

// ownLab returns the command line and version of the user's JupyterLab, if it is new enough.
func ownLab(ctx context.Context) (argv []string, version string) {
	for _, interpreter := range python.Own() {
		if version, err := python.Version(ctx, interpreter, "jupyterlab"); err == nil && major(version) >= oldestLab {
			return []string{absolute(interpreter), "-m", "jupyterlab"}, version
		}
	}
	// After pip install --user, the command is not beside its Python.
	if path, err := exec.LookPath("jupyter-lab"); err == nil {
		if version, err := exec.CommandContext(ctx, path, "--version").Output(); err == nil && major(string(version)) >= oldestLab {
			return []string{path}, strings.TrimSpace(string(version))
		}
	}
	return nil, ""
}

func major(version string) int {
	first, _, _ := strings.Cut(strings.TrimSpace(version), ".")
	n, _ := strconv.Atoi(first)
	return n
}

// absolute returns the full path of a command.
func absolute(command string) string {
	path, err := exec.LookPath(command)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return command
	}
	return path
}
