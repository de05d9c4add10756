// Package toolchain compiles and links cells with the user's Go toolchain.
//
// The go command is asked only to build libraries, once each. Cells and the
// worker are then made by calling the compiler and the linker directly on those
// archives, which is what guarantees that a plugin fits the worker. Everything
// built is kept in a cache that several kernels share, named by its inputs, and
// made again if it has gone.
package toolchain

import (
	"context"
	"fmt"
	"go/token"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

const (
	modulePath    = "github.com/inexactlab/inexact"
	workerPackage = modulePath + "/kernel/internal/worker/child"
)

// Config says what cells are built against, and where.
type Config struct {
	// Sources holds this module: go.mod, go.sum, lib and kernel.
	Sources fs.FS
	// CacheDir is where built code is kept. Empty means [DefaultCacheDir].
	CacheDir string
	// Progress, if set, is told about slow work and given warnings, a line at a time.
	Progress func(line string)
}

// A Toolchain builds the cells of one kernel. It is safe for concurrent use.
type Toolchain struct {
	config     Config
	tools      Tools
	cache      *cache
	sources    sources
	residents  []string // the libraries that the worker holds whole
	home       string   // this version of the sources, unpacked, and what was learnt about them
	scratch    *scratch
	types      *typeCache
	host       hostCache
	background sync.WaitGroup // the work that Open leaves running

	// building admits one caller at a time to the go command; unlike a mutex,
	// waiting for it can be interrupted.
	building chan struct{}

	mu       sync.Mutex
	module   moduleFiles
	packages map[string]*library // by import path; closed under imports
	used     map[string]bool     // the libraries that cells were compiled against
	index    []Package
	dir      string // the notebook's directory
}

// Open finds the tools and makes sure that the worker is built. That takes
// milliseconds with a warm cache, and about a minute with a cold one.
func Open(ctx context.Context, config Config) (*Toolchain, error) {
	tools, err := Check(ctx)
	if err != nil {
		return nil, err
	}
	t := &Toolchain{
		config:   config,
		tools:    tools,
		types:    newTypeCache(),
		building: make(chan struct{}, 1),
		packages: map[string]*library{},
		used:     map[string]bool{},
	}
	if t.sources, err = readSources(config.Sources); err != nil {
		return nil, fmt.Errorf("reading the kernel's sources: %w", err)
	}
	if t.cache, err = openCache(config.CacheDir); err != nil {
		return nil, err
	}
	t.home = t.cache.path(homesDir, digest(tools.identity, t.sources.hash))
	t.module = moduleFiles{Mod: t.sources.files["go.mod"], Sum: t.sources.files["go.sum"]}
	t.residents = append(t.sources.publicPackages(), residents...)
	t.scratch = newScratch(t.cache)
	if err := t.setUp(ctx); err != nil {
		t.Close()
		return nil, t.explain(err)
	}
	return t, nil
}

// setUp builds what every kernel needs. Kernels that start together take turns,
// so that all but the first find the work done.
func (t *Toolchain) setUp(ctx context.Context) error {
	if !exists(t.indexFile()) {
		unlock, err := lockFile(ctx, t.home+".lock", func() {
			t.say("Waiting for another kernel, which is building the worker.")
		})
		if err != nil {
			return err
		}
		defer unlock()
	}
	worker, err := t.Worker(ctx)
	if err != nil {
		return err
	}
	if t.linksThin() {
		t.background.Go(func() { _, _ = t.exportsOf(worker) }) // the first cell will need them
	}
	touch(t.home)
	t.background.Go(t.cache.trim)
	return t.loadIndex(ctx)
}

// Warm builds the packages that cells commonly import, and keeps a copy of the
// modules they come from, so that the kernel works offline.
func (t *Toolchain) Warm(ctx context.Context) error {
	if err := t.Prepare(ctx, commonPackages...); err != nil {
		return err
	}
	return t.explain(t.mirrorModules())
}

var commonPackages = []string{
	"bufio", "cmp", "container/heap", "container/list", "encoding/csv", "encoding/json",
	"image/png", "iter", "log", "maps", "math/big", "math/cmplx", "math/rand", "math/rand/v2",
	"net/http", "os/exec", "regexp", "slices", "text/tabwriter",
	"gonum.org/v1/gonum/diff/fd", "gonum.org/v1/gonum/floats", "gonum.org/v1/gonum/mat",
	"gonum.org/v1/gonum/optimize", "gonum.org/v1/gonum/stat", "gonum.org/v1/gonum/stat/distuv",
	"gonum.org/v1/plot/plotter", "gonum.org/v1/plot/plotutil",
}

// Close removes the kernel's temporary files.
func (t *Toolchain) Close() { t.scratch.remove() }

// ScratchDir returns the directory of the kernel's temporary files, for a
// worker to remove if the kernel is killed.
func (t *Toolchain) ScratchDir() string { return t.scratch.dir }

// Fset returns the positions of the objects that [Toolchain.Importer] yields.
func (t *Toolchain) Fset() *token.FileSet { return t.types.fset }

// GoVersion returns the language version of cells, such as "go1.26".
func (t *Toolchain) GoVersion() string { return version.Lang(t.tools.Version) }

// SetDir names the notebook's directory. Packages of the module around it can be imported.
func (t *Toolchain) SetDir(dir string) {
	if abs, err := filepath.Abs(dir); err == nil {
		dir = abs
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.dir = dir
}

// Reset forgets which libraries cells have used, so that their versions may
// change and local packages are read again. Call it when no earlier
// declaration will be used any more.
func (t *Toolchain) Reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	clear(t.used)
}

func (t *Toolchain) say(format string, args ...any) {
	if t.config.Progress != nil {
		t.config.Progress(fmt.Sprintf(format, args...))
	}
}

// enter waits for the right to run the go command, and returns how to give it up.
func (t *Toolchain) enter(ctx context.Context) (leave func(), err error) {
	select {
	case t.building <- struct{}{}:
		return func() { <-t.building }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
