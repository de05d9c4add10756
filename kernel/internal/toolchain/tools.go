package toolchain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	oldestGo = "go1.26"
	// pathVariable lists directories to search for tools before PATH. Installing
	// records it, because a Jupyter server may have a bare PATH.
	pathVariable = "INEXACT_PATH"
)

// usualDirs are searched for tools after PATH.
var usualDirs = []string{"/usr/local/go/bin", "/usr/local/bin", "/opt/homebrew/bin", "/usr/bin", "/bin"}

// Tools are the programs that build cells.
type Tools struct {
	Go      string // the go command
	Version string // such as "go1.26.8"
	CC      string // the C compiler, which drives the system linker
	Linker  string // "mold", "lld" or "gold"; empty for the C compiler's own choice

	settings map[string]string // from go env
	env      []string
	identity string // changes whenever the tools would build something else
	stamp    string // of the compiler, when it was found
}

var goSettings = []string{
	"GOVERSION", "GOROOT", "GOTOOLDIR", "GOEXPERIMENT", "GOAMD64", "GOARM64", "GOFIPS140",
	"CC", "CGO_CFLAGS", "CGO_LDFLAGS", "GOPROXY", "GOMODCACHE", "GOCACHE",
}

// Check finds the tools. Its error says what to install.
func Check(ctx context.Context) (Tools, error) {
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		return Tools{}, errors.New("cells run on Linux and macOS; on Windows, use WSL")
	}
	tools := Tools{env: append(os.Environ(),
		"PATH="+strings.Join(searchDirs(), string(filepath.ListSeparator)),
		"GOFLAGS=-buildvcs=false", "GOWORK=off", "GO111MODULE=on", "CGO_ENABLED=1",
		"GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH,
	)}
	if err := tools.findGo(ctx); err != nil {
		return Tools{}, err
	}
	if tools.CC = findCommand(tools.settings["CC"]); tools.CC == "" {
		return Tools{}, fmt.Errorf("cells need a C compiler, and %q was not found: %s", tools.settings["CC"], installCC())
	}
	tools.Linker = fastestLinker()
	tools.stamp = tools.compilerStamp()
	identity := []string{tools.stamp}
	for _, name := range []string{"GOVERSION", "GOROOT", "GOEXPERIMENT", "GOAMD64", "GOARM64", "GOFIPS140", "CC", "CGO_CFLAGS", "CGO_LDFLAGS"} {
		identity = append(identity, tools.settings[name])
		if value := tools.settings[name]; value != "" {
			tools.env = append(tools.env, name+"="+value)
		}
	}
	tools.identity = digest(identity...)
	return tools, nil
}

func installCC() string {
	if runtime.GOOS == "darwin" {
		return "run `xcode-select --install`"
	}
	return "install gcc (`apt install build-essential` or `dnf install gcc`), or set CC"
}

// findGo settles on one toolchain. An old go command may have a newer one at
// hand, which is then the one that built this program.
func (tools *Tools) findGo(ctx context.Context) error {
	if tools.Go = findCommand("go"); tools.Go == "" {
		return fmt.Errorf("cells need Go %s or later, and no go command was found: install it from https://go.dev/dl, then run `inexact install`", oldestGo[2:])
	}
	if err := tools.readSettings(ctx); err != nil {
		return err
	}
	if found := tools.Version; version.Compare(found, oldestGo) < 0 {
		if os.Getenv("GOTOOLCHAIN") == "local" ||
			tools.readSettings(ctx, "GOTOOLCHAIN="+runtime.Version()) != nil ||
			version.Compare(tools.Version, oldestGo) < 0 {
			return fmt.Errorf("cells need Go %s or later, and %s is %s: install a newer one from https://go.dev/dl, then run `inexact install`", oldestGo[2:], tools.Go, found)
		}
	}
	if own := filepath.Join(tools.settings["GOROOT"], "bin", "go"); exists(own) {
		tools.Go = own
	}
	tools.env = append(tools.env, "GOTOOLCHAIN=local")
	return nil
}

func (tools *Tools) readSettings(ctx context.Context, env ...string) error {
	cmd := tools.command(ctx, "/", tools.Go, append([]string{"env", "-json"}, goSettings...)...)
	cmd.Env = append(cmd.Env, env...)
	out, err := output(ctx, cmd)
	if err == nil {
		err = json.Unmarshal(out, &tools.settings)
	}
	if err != nil {
		return fmt.Errorf("%s env: %w", tools.Go, err)
	}
	tools.Version, _, _ = strings.Cut(strings.TrimPrefix(tools.settings["GOVERSION"], "devel "), " ")
	return nil
}

// compilerStamp changes when Go is replaced in place.
func (tools *Tools) compilerStamp() string {
	info, err := os.Stat(tools.tool("compile"))
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
}

func (tools *Tools) tool(name string) string {
	return filepath.Join(tools.settings["GOTOOLDIR"], name)
}

func fastestLinker() string {
	if runtime.GOOS != "linux" {
		return ""
	}
	for _, name := range []string{"mold", "lld", "gold"} {
		if findCommand("ld."+name) != "" {
			return name
		}
	}
	return ""
}

// Env returns the KEY=VALUE pairs with which a kernel finds the tools that are
// found now, whatever PATH it is started with.
func Env() []string {
	var dirs []string
	for _, name := range []string{"go", os.Getenv("CC"), "gcc", "clang", "ld", "ld.mold", "ld.lld", "ld.gold"} {
		if path := findCommand(name); path != "" && !slices.Contains(dirs, filepath.Dir(path)) {
			dirs = append(dirs, filepath.Dir(path))
		}
	}
	env := []string{pathVariable + "=" + strings.Join(dirs, string(filepath.ListSeparator))}
	for _, name := range []string{"CC", cacheVariable} {
		if value := os.Getenv(name); value != "" {
			env = append(env, name+"="+value)
		}
	}
	return env
}

func searchDirs() []string {
	dirs := slices.Concat(filepath.SplitList(os.Getenv(pathVariable)), filepath.SplitList(os.Getenv("PATH")), usualDirs)
	return slices.DeleteFunc(dirs, func(dir string) bool { return !filepath.IsAbs(dir) })
}

// findCommand returns the program of a command line such as "gcc -m64", or "".
func findCommand(line string) string {
	if path, err := exec.LookPath(line); err == nil && filepath.IsAbs(line) {
		return path
	}
	name, _, _ := strings.Cut(line, " ")
	if filepath.IsAbs(name) {
		path, _ := exec.LookPath(name)
		return path
	}
	for _, dir := range searchDirs() {
		if path, err := exec.LookPath(filepath.Join(dir, name)); err == nil {
			return path
		}
	}
	return ""
}

// command prepares a tool in a process group of its own, which cancelling ctx kills whole.
func (tools *Tools) command(ctx context.Context, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	cmd.Env = append(slices.Clip(tools.env), "PWD="+dir)
	cmd.SysProcAttr = toolAttributes()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = time.Second
	return cmd
}

// A toolError is what a tool printed before it failed.
type toolError struct{ text string }

func (e *toolError) Error() string { return e.text }

// output runs cmd and returns its standard output.
func output(ctx context.Context, cmd *exec.Cmd) ([]byte, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout = &stdout
	if cmd.Stderr == nil {
		cmd.Stderr = &stderr
	}
	err := cmd.Run()
	var exit *exec.ExitError
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.As(err, &exit):
		text := strings.TrimSpace(fmt.Sprint(cmd.Stderr))
		if text == "" {
			text = strings.TrimSpace(stdout.String())
		}
		if text == "" {
			return nil, fmt.Errorf("%s: %w", filepath.Base(cmd.Path), err)
		}
		return nil, &toolError{text}
	}
	return stdout.Bytes(), err
}
