package vec

import "sync"

// Pool lends work space to calls that may run at once. Unlike a sync.Pool it keeps what it has made,
// so a call that follows another never allocates. The zero value is ready for use.
type Pool[T any] struct {
	mu   sync.Mutex
	free []T
}

// Get returns a value that was put back, or else a fresh one.
func (p *Pool[T]) Get(fresh func() T) T {
	p.mu.Lock()
	if last := len(p.free) - 1; last >= 0 {
		v := p.free[last]
		p.free = p.free[:last]
		p.mu.Unlock()
		return v
	}
	p.mu.Unlock()
	return fresh()
}

// Put gives v back.
func (p *Pool[T]) Put(v T) {
	p.mu.Lock()
	p.free = append(p.free, v)
	p.mu.Unlock()
}
