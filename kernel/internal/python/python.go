// Package python finds a Python that has the packages a command needs, and
// keeps a private environment for users who have none.
package python

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const chosenVariable = "INEXACT_PYTHON"

// Find returns a Python that has the given top-level modules: $INEXACT_PYTHON,
// the Python of jupyter or the python3 on PATH, or else that of the private
// environment, which it makes on first use, telling progress so.
func Find(ctx context.Context, progress io.Writer, modules ...string) (string, error) {
	if chosen := os.Getenv(chosenVariable); chosen != "" {
		if err := Check(ctx, chosen, modules...); err != nil {
			return "", fmt.Errorf("%s is %s: %w; install what it lacks, or unset the variable", chosenVariable, chosen, err)
		}
		return chosen, nil
	}
	for _, candidate := range Own() {
		if Check(ctx, candidate, modules...) == nil {
			return candidate, nil
		}
	}
	return Private(ctx, progress)
}

// Own lists the user's own Pythons: $INEXACT_PYTHON alone if it is set, or else
// that of jupyter and those on PATH.
func Own() []string {
	if chosen := os.Getenv(chosenVariable); chosen != "" {
		return []string{chosen}
	}
	var found []string
	for _, name := range []string{besideCommand("jupyter-lab"), besideCommand("jupyter"), "python3", "python"} {
		if path, err := exec.LookPath(name); err == nil && !slices.Contains(found, path) {
			found = append(found, path)
		}
	}
	return found
}

// besideCommand returns the python3 in the directory where a command really is.
func besideCommand(name string) string {
	path, err := exec.LookPath(name)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return ""
	}
	return filepath.Join(filepath.Dir(path), "python3")
}

// Check returns an error that names the top-level modules which python lacks.
func Check(ctx context.Context, python string, modules ...string) error {
	const script = `import sys, importlib.util as u
missing = [m for m in sys.argv[1:] if not u.find_spec(m)]
sys.exit("it lacks " + ", ".join(missing) if missing else 0)`
	_, err := evaluate(ctx, python, script, modules...)
	return err
}

// Version returns the version of a package that python has installed.
func Version(ctx context.Context, python, distribution string) (string, error) {
	return evaluate(ctx, python, "import sys, importlib.metadata as m; print(m.version(sys.argv[1]))", distribution)
}

// evaluate runs a script, for which files in the current directory do not pass as modules.
func evaluate(ctx context.Context, python, script string, args ...string) (string, error) {
	var stderr strings.Builder
	const leaveDirectory = "import sys\nsys.path = [p for p in sys.path if p]\n"
	cmd := exec.CommandContext(ctx, python, append([]string{"-c", leaveDirectory + script}, args...)...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if complaint := strings.TrimSpace(stderr.String()); err != nil && complaint != "" {
		return "", errors.New(complaint[strings.LastIndexByte(complaint, '\n')+1:])
	}
	return strings.TrimSpace(string(out)), err
}
