package sweep

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/inexactlab/inexact/lib/inexact/internal/panics"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

// patience is how long a cancelled sweep waits for functions that ignore their context.
const patience = 100 * time.Millisecond

// ErrUnfinished is the error of the points that a cancelled sweep did not finish.
var ErrUnfinished = errors.New("not finished")

type workersKey struct{}

// WithWorkers returns a context whose sweeps work on n points at a time. By
// default, or with n < 1, that is one for each core. Use 1 for a function that
// is not safe for concurrent use.
func WithWorkers(ctx context.Context, n int) context.Context {
	return context.WithValue(ctx, workersKey{}, n)
}

func workers(ctx context.Context) int {
	if n, ok := ctx.Value(workersKey{}).(int); ok && n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

type outcome[T any] struct {
	value T
	err   error
}

// A pool computes the outcomes of a grid. Each has its own place, so their
// order owes nothing to the scheduler.
type pool[T any] struct {
	shape shape
	f     func(context.Context, Point) (T, error)
	next  atomic.Int64

	mu           sync.Mutex
	outcomes     []outcome[T] // nil once handed over
	task         progress.Task
	done, failed int
}

// compute calls f at each point. If ctx ends first, it returns its error too.
func compute[T any](ctx context.Context, g Grid, f func(context.Context, Point) (T, error)) (shape, []outcome[T], error) {
	if ctx == nil || f == nil {
		return nil, nil, errors.New("the context or the function is nil: give both")
	}
	s, err := g.shape()
	if err != nil {
		return nil, nil, err
	}
	p := &pool[T]{shape: s, f: f, outcomes: make([]outcome[T], s.size())}
	for i := range p.outcomes {
		p.outcomes[i].err = ErrUnfinished
	}
	p.task = progress.Start(ctx, "sweep", s.size())
	defer p.task.End()
	p.wait(progress.With(ctx, nil), min(workers(ctx), s.size()))

	p.mu.Lock()
	defer p.mu.Unlock()
	outcomes := p.outcomes
	p.outcomes = nil
	if p.done < len(outcomes) {
		return s, outcomes, ctx.Err()
	}
	return s, outcomes, nil
}

func (p *pool[T]) wait(ctx context.Context, workers int) {
	var running sync.WaitGroup
	for range workers {
		running.Go(func() { p.work(ctx, &running) })
	}
	idle := make(chan struct{})
	go func() {
		running.Wait()
		close(idle)
	}()
	select {
	case <-idle:
	case <-ctx.Done():
		select {
		case <-idle:
		case <-time.After(patience):
		}
	}
}

func (p *pool[T]) work(ctx context.Context, running *sync.WaitGroup) {
	n, calling := 0, false
	defer func() {
		if !calling {
			return
		}
		// f has taken this goroutine down, so another one carries on.
		p.finish(ctx, n, outcome[T]{err: abortError(recover())})
		running.Go(func() { p.work(ctx, running) })
	}()
	for size := p.shape.size(); ctx.Err() == nil; {
		if n = int(p.next.Add(1)) - 1; n >= size {
			return
		}
		calling = true
		value, err := p.f(ctx, p.shape.point(n))
		calling = false
		p.finish(ctx, n, outcome[T]{value, err})
	}
}

func abortError(recovered any) error {
	if recovered == nil {
		return errors.New("the function ended its goroutine")
	}
	return panics.Error(recovered)
}

func (p *pool[T]) finish(ctx context.Context, n int, o outcome[T]) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.outcomes == nil || o.err != nil && ctx.Err() != nil {
		return
	}
	p.outcomes[n] = o
	p.done++
	if o.err != nil {
		p.failed++
	}
	note := ""
	if p.failed > 0 {
		note = fmt.Sprintf("%d failed", p.failed)
	}
	p.task.Update(p.done, note)
}

// A tally counts the points that have no result.
type tally struct {
	total, failed, unfinished int
	first                     error
}

func (t *tally) add(p Point, err error) {
	t.total++
	if errors.Is(err, ErrUnfinished) {
		t.unfinished++
	} else if err != nil {
		t.failed++
		if t.first == nil {
			t.first = fmt.Errorf("the first at [%v]: %w", p, err)
		}
	}
}

func (t tally) err() error {
	switch {
	case t.failed > 0 && t.unfinished > 0:
		return fmt.Errorf("%d of %d points were %w, and %d failed, %w", t.unfinished, t.total, ErrUnfinished, t.failed, t.first)
	case t.failed > 0:
		return fmt.Errorf("%d of %d points failed, %w", t.failed, t.total, t.first)
	case t.unfinished > 0:
		return fmt.Errorf("%d of %d points were %w", t.unfinished, t.total, ErrUnfinished)
	}
	return nil
}

// warning is the line by which a summary owns up to the points that it leaves out.
func warning(err error) string {
	if err == nil {
		return ""
	}
	return err.Error() + "."
}
