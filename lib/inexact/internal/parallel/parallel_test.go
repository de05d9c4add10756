package parallel

import (
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"
)

type taskFunc func(part int)

func (f taskFunc) Do(part int) { f(part) }

func TestEveryPartRunsOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for round := range 1000 {
				runs := make([]int, round%(MaxParts+1))
				Run(taskFunc(func(part int) {
					Run(taskFunc(func(int) {}), 2, false) // a part may run a task of its own
					runs[part]++
				}), len(runs), round%2 == 1)
				if slices.ContainsFunc(runs, func(n int) bool { return n != 1 }) {
					t.Errorf("the parts ran %v times", runs)
					return
				}
			}
		})
	}
	callers.Wait()
}

func TestAHelpersPanicReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for range 2 { // the second round needs the helpers to have been released
		func() {
			defer func() {
				if p := recover(); p != "part 1" {
					t.Errorf("recovered %v", p)
				}
			}()
			onAHelper(func() { panic("part 1") })
		}()
	}
}

func TestCallersWorkAloneAfterAStall(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	began := time.Now()
	// A caller that loses its own core can miss a stall, so they get longer until it sees one.
	for delay := 5 * stall; !team.soloUntil.After(began); delay *= 2 {
		if delay > 10*time.Second {
			t.Fatal("no stall was noticed")
		}
		onAHelper(func() { time.Sleep(delay) })
	}
	team.soloUntil = began.Add(time.Hour)
	if share(taskFunc(func(int) { t.Error("a part ran") }), 2, false) {
		t.Error("the task was shared")
	}
	team.soloUntil = time.Time{}
}

// onAHelper runs a task whose first part keeps the caller until a helper has taken the second.
func onAHelper(work func()) {
	for team.helpers.Load() > 0 { // one that is about to exit would not be replaced
		time.Sleep(patience)
	}
	team.soloUntil = time.Time{}
	started := make(chan struct{})
	Run(taskFunc(func(part int) {
		if part == 0 {
			<-started
			return
		}
		close(started)
		work()
	}), 2, false)
}
