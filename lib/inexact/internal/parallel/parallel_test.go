package parallel

import (
	"runtime"
	"slices"
	"sync"
	"testing"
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
					Run(taskFunc(func(int) {}), 2) // a part may run a task of its own
					runs[part]++
				}), len(runs))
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
			started := make(chan struct{})
			Run(taskFunc(func(part int) {
				if part == 0 {
					<-started
					return
				}
				close(started)
				panic("part 1")
			}), 2)
		}()
	}
}
