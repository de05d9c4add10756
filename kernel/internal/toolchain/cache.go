package toolchain

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	cacheVariable = "INEXACT_CACHE"
	limitVariable = "INEXACT_CACHE_MB"
	defaultLimit  = 2048 << 20

	objectsDir = "objects" // archives, plugins and workers, named by their inputs
	homesDir   = "sources" // one directory for each version of Go and of the sources
	modulesDir = "modules" // a module proxy on disk
	scratchDir = "tmp"     // one directory for each running kernel

	keptHomes = 16
	// inUse is how long after its last use a file is safe from trimming.
	inUse = 10 * time.Second
)

// DefaultCacheDir returns $INEXACT_CACHE, or else a directory in the user's cache.
func DefaultCacheDir() (string, error) {
	if dir := os.Getenv(cacheVariable); dir != "" {
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no place for built code (%w): set %s to a directory of your own", err, cacheVariable)
	}
	return filepath.Join(dir, "inexact"), nil
}

// A cache is the directory of built code. Files appear in it whole, by renaming.
type cache struct {
	root  string
	limit int64
	added atomic.Int64 // bytes since the last trim
}

func openCache(root string) (*cache, error) {
	var err error
	if root == "" {
		root, err = DefaultCacheDir()
	} else {
		root, err = filepath.Abs(root)
	}
	if err != nil {
		return nil, err
	}
	c := &cache{root: root, limit: defaultLimit}
	if text := os.Getenv(limitVariable); text != "" {
		megabytes, err := strconv.ParseInt(text, 10, 32)
		if err != nil || megabytes < 1 {
			return nil, fmt.Errorf("%s is %q, want a positive number of megabytes", limitVariable, text)
		}
		c.limit = megabytes << 20
	}
	return c, c.create()
}

// create makes the directories, and refuses a place where others could plant code.
func (c *cache) create() error {
	for _, name := range []string{".", objectsDir, homesDir, scratchDir} {
		dir := c.path(name)
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return fmt.Errorf("cannot keep built code in %s (%w): make room there, or set %s to another directory", c.root, err, cacheVariable)
		}
		info, err := os.Stat(dir)
		if err != nil {
			return err
		}
		if owner, ok := info.Sys().(*syscall.Stat_t); ok && int(owner.Uid) != os.Getuid() || info.Mode()&0o022 != 0 {
			return fmt.Errorf("built code is not kept in %s, because another user can write there: remove it, or set %s to a directory of your own", dir, cacheVariable)
		}
	}
	return nil
}

func (c *cache) path(names ...string) string {
	return filepath.Join(c.root, filepath.Join(names...))
}

func (c *cache) object(name string) string { return c.path(objectsDir, name) }

// keep moves a finished file into the cache.
func (c *cache) keep(file, name string) error {
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	if err := os.Rename(file, c.object(name)); err != nil {
		return err
	}
	touch(c.object(name))
	if c.added.Add(info.Size()) > c.limit/16 {
		c.trim()
	}
	return nil
}

// trim removes what was used longest ago, down to the limit.
func (c *cache) trim() {
	c.added.Store(0)
	c.trimTo(c.limit)
	homes := slices.DeleteFunc(newestFirst(c.path(homesDir)), func(info fs.FileInfo) bool { return !info.IsDir() })
	for _, info := range homes[min(keptHomes, len(homes)):] {
		if time.Since(info.ModTime()) > time.Hour {
			_ = os.RemoveAll(c.path(homesDir, info.Name()))
			_ = os.Remove(c.path(homesDir, info.Name()+".lock"))
		}
	}
}

func (c *cache) trimTo(limit int64) {
	var total int64
	for _, info := range newestFirst(c.path(objectsDir)) {
		if total += info.Size(); total > limit && time.Since(info.ModTime()) > inUse {
			_ = os.Remove(c.object(info.Name()))
		}
	}
}

func newestFirst(dir string) []fs.FileInfo {
	entries, _ := os.ReadDir(dir)
	var infos []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			infos = append(infos, info)
		}
	}
	slices.SortFunc(infos, func(a, b fs.FileInfo) int { return cmp.Compare(b.ModTime().UnixNano(), a.ModTime().UnixNano()) })
	return infos
}

// touch marks a file as just used, and reports whether it is there.
func touch(path string) bool {
	now := time.Now()
	return os.Chtimes(path, now, now) == nil
}

// digest names a list of inputs.
func digest(parts ...string) string {
	h := sha256.New()
	for _, part := range parts {
		_, _ = fmt.Fprintf(h, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}

// lockFile takes a lock that ends with the process at the latest. It calls waiting once if it has to wait.
func lockFile(ctx context.Context, path string, waiting func()) (unlock func(), err error) {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = file.Close() }
	for first := true; heldByOther(file); first = false {
		if first {
			waiting()
		}
		select {
		case <-ctx.Done():
			unlock()
			return nil, ctx.Err()
		case <-time.After(50 * time.Millisecond):
		}
	}
	return unlock, nil
}

// heldByOther tries to lock file. A file system without locks counts as
// unlocked: kernels then repeat each other's work, but stay correct.
func heldByOther(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

func isFull(err error) bool {
	text := strings.ToLower(err.Error())
	return strings.Contains(text, "no space left on device") || strings.Contains(text, "quota exceeded")
}

// explain adds the remedy to a failure of the machine, rather than of a cell.
func (t *Toolchain) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case isFull(err):
		return fmt.Errorf("the disk is full: make room for %s and %s, or set %s to a directory on another disk (%s)",
			t.cache.root, t.tools.settings["GOCACHE"], cacheVariable, lastLine(err.Error()))
	}
	return err
}

func lastLine(text string) string { return text[strings.LastIndexByte(text, '\n')+1:] }
