package server

import (
	"context"
	"iter"
	"sync"
	"time"
)

// A lane is a queue of requests that one goroutine serves in order.
type lane struct {
	wake chan struct{}

	mu      sync.Mutex
	waiting []*request
	arrival time.Time // of the newest request
}

func newLane() *lane { return &lane{wake: make(chan struct{}, 1)} }

func (l *lane) push(r *request) {
	l.mu.Lock()
	l.waiting, l.arrival = append(l.waiting, r), time.Now()
	l.mu.Unlock()
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (l *lane) pop() *request {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.waiting) == 0 {
		return nil
	}
	r := l.waiting[0]
	l.waiting[0], l.waiting = nil, l.waiting[1:]
	return r
}

// requests yields what arrives, until ctx ends.
func (l *lane) requests(ctx context.Context) iter.Seq[*request] {
	return func(yield func(*request) bool) {
		for ctx.Err() == nil {
			if r := l.pop(); r != nil {
				if !yield(r) {
					return
				}
				continue
			}
			select {
			case <-l.wake:
			case <-ctx.Done():
			}
		}
	}
}

// abortWaiting marks the requests in the lane as aborted. A cell can fail
// before the rest of a "run all" has arrived, so it first waits for a lull.
func (l *lane) abortWaiting() {
	const lull, patience = 50 * time.Millisecond, 500 * time.Millisecond
	l.mu.Lock()
	defer l.mu.Unlock()
	for start := time.Now(); time.Since(l.arrival) < lull && time.Since(start) < patience; {
		rest := lull - time.Since(l.arrival)
		l.mu.Unlock()
		time.Sleep(rest)
		l.mu.Lock()
	}
	for _, r := range l.waiting {
		r.aborted = true
	}
}
