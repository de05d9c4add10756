package child

import (
	"context"
	"fmt"
	"runtime/pprof"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/inexactlab/inexact/kernel/internal/rt"
	"github.com/inexactlab/inexact/kernel/internal/widgets"
)

// Profiler labels are the one thing that a goroutine inherits from its creator,
// so they tell which run a goroutine belongs to, even one that a library started.

//go:linkname currentLabel runtime/pprof.runtime_getProfLabel
func currentLabel() unsafe.Pointer

const labelKey = "cell"

type label struct {
	ctx     context.Context
	pointer unsafe.Pointer // what currentLabel returns under it
}

func newLabel(ctx context.Context, name string) label {
	l := label{ctx: pprof.WithLabels(ctx, pprof.Labels(labelKey, name))}
	pointer := make(chan unsafe.Pointer)
	go func() {
		pprof.SetGoroutineLabels(l.ctx)
		pointer <- currentLabel()
	}()
	l.pointer = <-pointer
	return l
}

// runs knows the run of each goroutine, and sweeps up after interrupted ones.
type runs struct {
	count   atomic.Int64
	byLabel sync.Map

	mu sync.Mutex
	// stopping lists the interrupted runs that may have goroutines left. It is
	// read without the lock, on the path of every check.
	stopping atomic.Pointer[[]*run]
	latest   time.Time // of the interrupts
}

func (rs *runs) new(parent context.Context) *run {
	r := &run{runs: rs, name: strconv.FormatInt(rs.count.Add(1), 10), stopped: make(chan struct{})}
	r.ctx, r.cancel = context.WithCancel(parent)
	r.ctx, r.endProgress = widgets.Begin(r.ctx)
	r.normal, r.unwinding = newLabel(r.ctx, r.name), newLabel(r.ctx, r.name)
	r.ctx = r.normal.ctx // so that pprof.Do restores the label
	rs.byLabel.Store(r.normal.pointer, r)
	rs.byLabel.Store(r.unwinding.pointer, r)
	return r
}

// own returns the run of the calling goroutine, or nil.
func (rs *runs) own() *run {
	value, _ := rs.byLabel.Load(currentLabel())
	r, _ := value.(*run)
	return r
}

func (rs *runs) unwind(grace bool) {
	own := currentLabel()
	for _, r := range rs.stopped() {
		if own == r.normal.pointer && (!grace || now() >= r.normalUntil.Load()) ||
			own == r.unwinding.pointer && now() >= r.unwindingUntil.Load() {
			r.exit()
		}
	}
}

func (rs *runs) stopped() []*run {
	if list := rs.stopping.Load(); list != nil {
		return *list
	}
	return nil
}

func (rs *runs) stop(r *run) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	list := append(slices.Clone(rs.stopped()), r)
	rs.stopping.Store(&list)
	rs.latest = time.Now()
	if rt.Stopping.Swap(1) == 0 {
		go rs.sweep()
	}
}

// sweep makes checks in loops take effect: steadily just after an interrupt,
// and then in pulses, so that a goroutine blocked for good slows nothing down.
func (rs *runs) sweep() {
	pprof.SetGoroutineLabels(context.Background())
	time.Sleep(gracePeriod)
	for pulses := 0; ; pulses++ {
		rs.mu.Lock()
		recent := time.Since(rs.latest) < patience
		rs.mu.Unlock()
		if (recent || pulses%100 == 0) && !rs.dropEnded() {
			return
		}
		rt.Sweeping.Store(1)
		if recent {
			time.Sleep(glance)
			rt.Sweeping.Store(0)
			continue
		}
		time.Sleep(time.Millisecond)
		rt.Sweeping.Store(0)
		time.Sleep(glance)
	}
}

// dropEnded forgets the runs that have no goroutine left, and reports whether any remain.
func (rs *runs) dropEnded() bool {
	finished := slices.DeleteFunc(slices.Clone(rs.stopped()), func(r *run) bool { return !r.hasFinished() })
	var profile strings.Builder
	if len(finished) == 0 || pprof.Lookup("goroutine").WriteTo(&profile, 1) != nil {
		return true
	}
	rs.mu.Lock()
	defer rs.mu.Unlock()
	list := slices.DeleteFunc(slices.Clone(rs.stopped()), func(r *run) bool {
		return slices.Contains(finished, r) && !strings.Contains(profile.String(), fmt.Sprintf("%q:%q", labelKey, r.name))
	})
	rs.stopping.Store(&list)
	if len(list) == 0 {
		rt.Stopping.Store(0)
	}
	return len(list) > 0
}
