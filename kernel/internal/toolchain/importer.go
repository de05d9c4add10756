package toolchain

import (
	"bufio"
	"context"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"runtime"
	"sync"

	"golang.org/x/tools/go/gcexportdata"
)

// Importer returns an importer that builds a package on first use. All
// importers of one Toolchain give the same *types.Package for a path.
func (t *Toolchain) Importer(ctx context.Context) types.Importer {
	return importerFunc(func(path string) (*types.Package, error) {
		if path == "unsafe" {
			return types.Unsafe, nil
		}
		t.mu.Lock()
		lib := t.packages[path]
		t.mu.Unlock()
		if pkg := t.types.complete(path); pkg != nil && lib != nil && lib.dir == "" {
			return pkg, nil
		}
		libraries, err := t.libraries(ctx, []string{path})
		if err != nil {
			return nil, t.explain(err)
		}
		pkg, err := t.types.read(path, t.cache.object(libraries[len(libraries)-1].Object))
		if err != nil {
			return nil, fmt.Errorf("this kernel was built with %s and cannot read what %s compiled: install it again (%w)", runtime.Version(), t.tools.Version, err)
		}
		return pkg, nil
	})
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// A typeCache holds the export data read so far.
type typeCache struct {
	fset     *token.FileSet
	mu       sync.Mutex
	packages map[string]*types.Package
}

func newTypeCache() *typeCache {
	return &typeCache{fset: token.NewFileSet(), packages: map[string]*types.Package{}}
}

func (c *typeCache) complete(path string) *types.Package {
	c.mu.Lock()
	defer c.mu.Unlock()
	if pkg := c.packages[path]; pkg != nil && pkg.Complete() {
		return pkg
	}
	return nil
}

func (c *typeCache) read(path, archive string) (*types.Package, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if pkg := c.packages[path]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	file, err := os.Open(archive)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := gcexportdata.NewReader(bufio.NewReader(file)) //nolint:staticcheck // Until Go 1.28, export data comes only inside archives.
	if err != nil {
		return nil, err
	}
	return gcexportdata.Read(data, c.fset, c.packages, path)
}

func (c *typeCache) forget(path string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.packages, path)
}
