package toolchain

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// A scratch is one kernel's directory of temporary files. The kernel holds a
// lock on it, by which others tell it from one that a killed kernel left.
type scratch struct {
	cache *cache
	dir   string

	mu   sync.Mutex
	lock *os.File
}

func newScratch(c *cache) *scratch {
	for _, info := range newestFirst(c.path(scratchDir)) {
		dir := c.path(scratchDir, info.Name())
		if file, err := os.Open(dir); err == nil {
			// A young directory may be about to be locked.
			if time.Since(info.ModTime()) > inUse && !heldByOther(file) {
				_ = os.RemoveAll(dir)
			}
			_ = file.Close()
		}
	}
	return &scratch{cache: c, dir: c.path(scratchDir, rand.Text())}
}

// workDir makes a directory for one step of a build. It restores the cache's
// directories if they were deleted.
func (s *scratch) workDir() (dir string, remove func(), err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.cache.create(); err != nil {
		return "", nil, err
	}
	if !exists(s.dir) {
		if err := os.Mkdir(s.dir, 0o700); err != nil {
			return "", nil, err
		}
		_ = s.lock.Close()
		if s.lock, err = os.Open(s.dir); err != nil {
			return "", nil, err
		}
		heldByOther(s.lock)
	}
	dir, err = os.MkdirTemp(s.dir, "")
	return dir, func() { _ = os.RemoveAll(dir) }, err
}

// publish writes a file of the cache so that no reader sees a part of it.
func (s *scratch) publish(path string, data []byte) error {
	dir, remove, err := s.workDir()
	if err != nil {
		return err
	}
	defer remove()
	draft := filepath.Join(dir, "draft")
	if err := os.WriteFile(draft, data, 0o600); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// publishCopy publishes a file that never changes, sharing its disk space if it can.
func (s *scratch) publishCopy(path, original string) error {
	if os.MkdirAll(filepath.Dir(path), 0o700) == nil && os.Link(original, path) == nil {
		return nil
	}
	data, err := os.ReadFile(original)
	if err != nil {
		return err
	}
	return s.publish(path, data)
}

func (s *scratch) remove() {
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = os.RemoveAll(s.dir)
	_ = s.lock.Close()
}
