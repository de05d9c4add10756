// Package parallel shares the parts of a short computation between threads.
//
// Waking a thread takes longer than many a matrix product, so helpers keep polling for a moment
// after a task, which carries them over to the next step of a method, and only then exit. The caller
// never waits for a helper to arrive: it takes every part that is still unclaimed.
//
// On a busy machine a helper can lose its core in the middle of a part, and hold the caller up for far
// longer than the task. After such a stall, callers work alone for a while.
package parallel

import (
	"cmp"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/cpu"
)

// MaxParts is the most parts that a task may have.
const MaxParts = 32

const (
	patience = 200 * time.Microsecond // of a helper that polls
	stall    = time.Millisecond       // shorter delays are common on an idle machine too
	// Callers work alone for this many times the length of a stall, but for a second at most.
	soloFactor = 5
)

// A Task has parts that can be done in any order, or at once.
type Task interface {
	Do(part int)
}

var team struct {
	busy       sync.Mutex // held by the one caller whom the helpers serve
	soloUntil  time.Time
	task       Task
	middle     atomic.Int32 // where threads start on their way back, or 0 on the way there
	unfinished atomic.Int32
	helpers    atomic.Int32
	failure    atomic.Pointer[any]

	_         cpu.CacheLinePad // helpers poll unclaimed, which would slow every write beside it
	unclaimed atomic.Uint32    // a bit for each part
	_         cpu.CacheLinePad
}

// Run does the parts 0..parts-1 of a task, and returns when all have ended. If a part panics, so
// does Run. It allocates nothing.
//
// A task that is run again and again should set back every other time. Each thread then retraces its
// steps, and starts on the parts that are still in its cache.
func Run(task Task, parts int, back bool) {
	if parts > 1 && share(task, parts, back) {
		return
	}
	for part := range parts {
		if back {
			part = parts - 1 - part
		}
		task.Do(part)
	}
}

// share does the task with helpers, or reports that none are to be had.
func share(task Task, parts int, back bool) bool {
	threads := min(parts, runtime.GOMAXPROCS(0))
	if threads == 1 || !team.busy.TryLock() {
		return false
	}
	defer team.busy.Unlock()
	began := time.Now()
	if began.Before(team.soloUntil) {
		return false
	}
	defer finish(began)
	team.task = task
	team.unfinished.Store(int32(parts))
	team.middle.Store(0)
	if back {
		team.middle.Store(int32(parts / 2))
	}
	team.unclaimed.Store(1<<parts - 1)
	for int(team.helpers.Load()) < threads-1 {
		team.helpers.Add(1)
		go help()
	}
	for doOne(callersChoice) {
		continue
	}
	return true
}

// finish waits for the helpers, also when the caller is being unwound.
func finish(began time.Time) {
	team.unfinished.Add(-int32(bits.OnesCount32(team.unclaimed.Swap(0))))
	own := time.Since(began)
	for spins := 1; team.unfinished.Load() > 0; spins++ {
		if yield(spins) && time.Since(began) > 2*own+stall {
			sitOutStall()
		}
	}
	team.task = nil
	if failure := team.failure.Swap(nil); failure != nil {
		panic(*failure)
	}
}

// sitOutStall gives up the core until the helpers are done.
func sitOutStall() {
	began := time.Now()
	for team.unfinished.Load() > 0 {
		time.Sleep(patience)
	}
	team.soloUntil = time.Now().Add(min(soloFactor*time.Since(began), time.Second))
}

func help() {
	defer team.helpers.Add(-1)
	lastWork := time.Now()
	for spins := 1; ; spins++ {
		if doOne(helpersChoice) {
			lastWork = time.Now()
		} else if yield(spins) && time.Since(lastWork) > patience {
			return
		}
	}
}

// The caller starts from the first part and helpers from the last; on the way back both start from the middle.
func callersChoice(unclaimed uint32) int {
	middle := team.middle.Load()
	if middle == 0 {
		return bits.TrailingZeros32(unclaimed)
	}
	return bits.Len32(cmp.Or(unclaimed&(1<<middle-1), unclaimed)) - 1
}

func helpersChoice(unclaimed uint32) int {
	middle := team.middle.Load()
	if middle == 0 {
		return bits.Len32(unclaimed) - 1
	}
	return bits.TrailingZeros32(cmp.Or(unclaimed>>middle<<middle, unclaimed))
}

// yield lets other goroutines run every few microseconds of polling, and reports whether it did.
func yield(spins int) bool {
	if spins%4096 != 0 {
		return false
	}
	runtime.Gosched()
	return true
}

// doOne claims a part and does it, or reports that none is left.
func doOne(choose func(unclaimed uint32) int) bool {
	for {
		unclaimed := team.unclaimed.Load()
		if unclaimed == 0 {
			return false
		}
		if part := choose(unclaimed); team.unclaimed.CompareAndSwap(unclaimed, unclaimed&^(1<<part)) {
			do(part)
			return true
		}
	}
}

func do(part int) {
	defer team.unfinished.Add(-1)
	defer func() {
		if p := recover(); p != nil {
			team.failure.CompareAndSwap(nil, new(p))
		}
	}()
	team.task.Do(part)
}
