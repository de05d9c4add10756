// The cells of the worker's tests, written as generated code would be.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/kernel/internal/rt"
)

type inner struct{ depth int }

var (
	value struct {
		*inner
		next *inner
	}
	mark  atomic.Int64
	ticks atomic.Int64
	wake  = make(chan bool)
	lines = bufio.NewReader(os.Stdin)
)

func down(n int) int { return down(n+1) + 1 }

func fib(n int) int {
	rt.Check()
	if n < 2 {
		return n
	}
	return fib(n-1) + fib(n-2)
}

func spin() {
	for {
		rt.Check()
	}
}

func Run(args []string) {
	ready := func() { fmt.Print("ready") }
	switch args[0] {
	case "echo":
		fmt.Printf("%q", args[1:])
	case "dir":
		fmt.Print(rt.Must(os.Getwd()))
	case "order":
		for i := range 200 {
			fmt.Print("o")
			rt.Display(i)
			print("e")
			rt.Display(i)
		}
		rt.Result(0)
	case "two streams":
		log.SetFlags(0)
		for range 100 {
			fmt.Print("a")
			log.Print("b")
			fmt.Print("c")
			rt.Flush()
			print("d")
			rt.Flush()
		}
	case "capture":
		fmt.Print("before ")
		stop := hook.Capture()
		err := hook.Run(context.Background(), func(context.Context) {
			fmt.Println("within")
			panic("in a callback")
		})
		fmt.Printf("after %q %v", stop(), err)
	case "close":
		os.Stdout.Close()
		os.Stderr.Close()
		os.Stdin.Close()
	case "wild pointer":
		*(*int)(unsafe.Add(nil, 0xdead000)) = 1
	case "split":
		for _, b := range []byte("é€😀") {
			os.Stdout.Write([]byte{b})
			time.Sleep(time.Millisecond)
		}
	case "false alarm":
		fmt.Fprint(os.Stderr, "panic: not really\n")
	case "flood":
		ready()
		for line := strings.Repeat("x", 1000); ; ticks.Add(1) {
			rt.Check()
			fmt.Print(line)
		}
	case "measured flood":
		var printed atomic.Int64
		var printer sync.WaitGroup
		printer.Go(func() {
			for line := strings.Repeat("x", 1000); mark.Load() == 0; printed.Add(1000) {
				fmt.Print(line)
			}
		})
		for seen := int64(0); seen == 0 || seen != printed.Load(); time.Sleep(200 * time.Millisecond) {
			seen = printed.Load()
		}
		mark.Store(1)
		os.WriteFile("printed", fmt.Append(nil, printed.Load()), 0o600)
		printer.Wait()
	case "huge":
		hook.Output().Display("", frontend.Bundle{Data: map[string]any{"text/plain": strings.Repeat("x", 65<<20)}})
	case "bind":
		value.inner = &inner{7}
		rt.Bind("value", &value)
		rt.Raise(errors.New("after binding"))
	case "panic":
		_ = args[5]
	case "background panic":
		done := make(chan bool)
		go func() {
			defer close(done)
			defer rt.Recover()
			panic("behind")
		}()
		<-done
	case "mark":
		fmt.Print(mark.Load())
	case "loop":
		defer func() {
			rt.Check()
			recover()
			mark.Store(1)
		}()
		ready()
		spin()
	case "recursion":
		ready()
		fib(200)
	case "children":
		var group sync.WaitGroup
		for range 3 {
			group.Go(spin)
		}
		ready()
		group.Wait()
		rt.Resume()
	case "deferred loop":
		defer spin()
		ready()
		spin()
	case "context":
		ready()
		<-rt.Context().Done()
		mark.Store(2)
		rt.Step()
		mark.Store(3)
	case "blocked":
		defer func() { wake <- true }()
		ready()
		<-wake
		rt.Resume()
		mark.Store(4)
	case "wake":
		wake <- true
		<-wake
	case "ticker":
		go func() {
			for rt.Context().Err() == nil {
				rt.Check()
				rt.Resume()
				ticks.Add(1)
				time.Sleep(time.Millisecond)
			}
		}()
	case "await tick":
		for seen := ticks.Load(); ticks.Load() == seen; {
			time.Sleep(time.Millisecond)
		}
	case "unstoppable":
		ready()
		for {
		}
	case "scan":
		var a, b int
		n, _ := fmt.Scan(&a, &b)
		rt.Step()
		fmt.Print(n, a+b)
	case "line":
		line, err := lines.ReadString('\n')
		fmt.Print(len(line), err)
	case "slider":
		cancel := func() {}
		hook.OnComm(func(m frontend.Comm) {
			cancel()
			var ctx context.Context
			ctx, cancel = context.WithCancel(context.Background())
			go func() {
				err := hook.Run(ctx, func(context.Context) {
					if fmt.Print(m.ID); m.ID == "slow" {
						spin()
					}
				})
				fmt.Printf("(%s: %v)", m.ID, err)
			}()
		})
	case "overflow":
		down(0)
	case "exit":
		fmt.Print("last words")
		os.Exit(3)
	case "unlock":
		new(sync.Mutex).Unlock()
	case "unguarded":
		go func() {
			defer mark.Store(5)
			_ = args[7]
		}()
		select {}
	case "unguarded later":
		go func() {
			<-wake
			panic("later")
		}()
	case "wake only":
		wake <- true
	case "timer":
		time.AfterFunc(0, func() { panic(errors.New("alone")) })
		select {}
	case "family":
		child := exec.Command("sleep", "600")
		rt.Raise(child.Start())
		fmt.Println(os.Getpid(), child.Process.Pid)
	}
}
