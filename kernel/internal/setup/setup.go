// Package setup registers the kernel with Jupyter, and removes it again. It needs no Python.
package setup

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/inexactlab/inexact/kernelspec"
)

// Name is the name of the kernel and of its command.
const Name = "inexact"

// A Place is where the kernel is installed.
type Place struct {
	Data string // Jupyter's data directory
	Bin  string // takes a link to the command; empty for none
}

// Locate returns the place in the environment under prefix or, without one, the user's own.
func Locate(prefix string) (Place, error) {
	if prefix != "" {
		prefix, err := filepath.Abs(prefix)
		return Place{Data: filepath.Join(prefix, "share", "jupyter"), Bin: filepath.Join(prefix, "bin")}, err
	}
	var place Place
	home, err := os.UserHomeDir()
	if err == nil {
		place.Bin = filepath.Join(home, ".local", "bin")
	}
	switch dir := os.Getenv("JUPYTER_DATA_DIR"); {
	case dir != "":
		place.Data, err = filepath.Abs(dir)
	case err != nil:
	case runtime.GOOS == "darwin":
		place.Data = filepath.Join(home, "Library", "Jupyter")
	default:
		place.Data, err = DataDir("jupyter")
	}
	if err != nil {
		return place, fmt.Errorf("no place for the kernel (%w): set JUPYTER_DATA_DIR, or give --prefix", err)
	}
	return place, nil
}

// DataDir returns the directory in which a program keeps the user's data.
func DataDir(program string) (string, error) {
	if dir := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, program), nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share", program), err
}

// Dir returns the kernel's directory.
func (p Place) Dir() string { return filepath.Join(p.Data, "kernels", Name) }

// Command returns the installed copy of the command.
func (p Place) Command() string { return filepath.Join(p.Dir(), Name) }

// Install copies executable into the kernel's directory and registers the copy,
// with env (KEY=VALUE pairs) added to its environment. Variables that the user
// added to an earlier kernel.json stay, and running kernels are not disturbed.
func (p Place) Install(executable string, env []string) error {
	program, err := os.ReadFile(executable)
	if err != nil {
		return err
	}
	files, err := p.specFiles(env)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(p.Dir(), 0o755); err != nil {
		return err
	}
	if err := replace(p.Command(), program, 0o755); err != nil {
		return err
	}
	for name, data := range files {
		if err := replace(filepath.Join(p.Dir(), name), data, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func (p Place) specFiles(env []string) (map[string][]byte, error) {
	entries, err := kernelspec.Kernel.ReadDir(".")
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, entry := range entries {
		if files[entry.Name()], err = kernelspec.Kernel.ReadFile(entry.Name()); err != nil {
			return nil, err
		}
	}
	var spec Spec
	if err := json.Unmarshal(files[specFile], &spec); err != nil {
		return nil, err
	}
	spec.Argv[0], spec.Env = p.Command(), map[string]string{}
	if earlier, err := p.Spec(); err == nil {
		spec.keepVariables(earlier)
	}
	for _, pair := range env {
		name, value, _ := strings.Cut(pair, "=")
		spec.Env[name] = strings.ReplaceAll(value, "$", "$$") // Jupyter expands $NAME
	}
	files[specFile], err = json.MarshalIndent(spec, "", "  ")
	return files, err
}

// replace writes a file whole or not at all.
func replace(path string, data []byte, mode fs.FileMode) error {
	file, err := os.CreateTemp(filepath.Dir(path), ".new-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(data)
	if err := errors.Join(err, file.Chmod(mode), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// Link makes the installed command appear in p.Bin. It replaces only a link of its own.
func (p Place) Link() (string, error) {
	link := filepath.Join(p.Bin, Name)
	if target, err := os.Readlink(link); err == nil && strings.HasSuffix(target, filepath.Join("kernels", Name, Name)) {
		if err := os.Remove(link); err != nil {
			return "", err
		}
	}
	if err := os.MkdirAll(p.Bin, 0o755); err != nil {
		return "", err
	}
	return link, os.Symlink(p.Command(), link)
}

// Installed returns those of the kernel's directory and the link to its command that exist.
func (p Place) Installed() []string {
	var paths []string
	link := filepath.Join(p.Bin, Name)
	if target, err := os.Readlink(link); err == nil && target == p.Command() {
		paths = append(paths, link)
	}
	if _, err := os.Lstat(p.Dir()); err == nil {
		paths = append(paths, p.Dir())
	}
	return paths
}
