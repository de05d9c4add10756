package child

import (
	"context"
	"os"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

const (
	stdinGlance = 10 * time.Millisecond
	// endOfInput is the answer that stands for Ctrl-D.
	endOfInput = "\x04"
)

// A stdin makes os.Stdin a pipe, and asks the user for a line whenever a cell waits on it.
type stdin struct {
	out    frontend.Output
	file   *os.File // os.Stdin as cells first find it; its contents change with the pipe
	null   os.File  // keeps descriptor 0 open, on the null device, for subprocesses and C code
	reader *os.File
	writer *os.File
	spent  *os.File // the pipe before this one, which a woken reader may still be in
	used   bool
}

func newStdin(out frontend.Output) *stdin {
	s := &stdin{out: out, file: os.Stdin, null: *os.Stdin}
	s.renew()
	return s
}

// renew ends the input for those who wait, and gives later readers a new pipe,
// even if they took os.Stdin earlier, as a bufio.Reader does.
func (s *stdin) renew() {
	r, w, err := os.Pipe()
	if err != nil {
		return
	}
	*s.file = *r
	_ = s.writer.Close()
	_ = s.spent.Close()
	s.spent, s.reader, s.writer, s.used = s.reader, r, w, false
}

// watch serves reads until stop is called. What a cell leaves unread is dropped.
func (s *stdin) watch() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		ticker := time.NewTicker(stdinGlance)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				if s.awaited() {
					s.ask(ctx)
				}
			}
		}
	}()
	return func() {
		cancel()
		<-done
		if _, open := s.pending(); s.used || !open {
			s.renew()
		}
	}
}

func (s *stdin) ask(ctx context.Context) {
	line, err := s.out.Input(ctx, "", false)
	if err != nil || line == endOfInput {
		s.renew()
		return
	}
	s.used = true
	// A line longer than the pipe must not hold up the end of the cell.
	writer := s.writer
	defer context.AfterFunc(ctx, func() { _ = writer.SetWriteDeadline(time.Now()) })()
	_, _ = writer.WriteString(line + "\n")
}

// awaited reports whether a goroutine is blocked reading the pipe. The tests
// go from cheap to dear, and in this order leave no race with a read that is
// just taking the last bytes.
func (s *stdin) awaited() bool {
	if !beingRead(s.reader) {
		return false
	}
	if pending, _ := s.pending(); pending {
		return false
	}
	state := "IO wait"
	if s.blocking() {
		state = "syscall"
	}
	return slices.ContainsFunc(message.ParseGoroutines(allStacks()), func(g message.Goroutine) bool {
		return g.State == state && slices.ContainsFunc(g.Stack, func(f message.Frame) bool { return f.Func == "os.(*File).Read" })
	}) && beingRead(s.reader)
}

// pending reports whether the pipe holds unread input, and whether a cell has left it open.
func (s *stdin) pending() (pending, open bool) {
	conn, err := s.reader.SyscallConn()
	if err == nil {
		err = conn.Control(func(fd uintptr) {
			n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
			pending = n > 0 || err != nil
		})
	}
	return pending, err == nil
}

// blocking reports whether a cell has called os.Stdin.Fd, after which reads wait in a system call.
func (s *stdin) blocking() (blocking bool) {
	if conn, err := s.reader.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) {
			flags, _ := unix.FcntlInt(fd, unix.F_GETFL, 0)
			blocking = flags&unix.O_NONBLOCK == 0
		})
	}
	return blocking
}

// beingRead looks at the lock that package os holds during a read. If a later
// Go has moved it, the answer is yes, and the stacks alone decide.
func beingRead(f *os.File) bool {
	const readLock = 1 << 1
	v := reflect.ValueOf(f)
	for _, name := range []string{"file", "pfd", "fdmu", "state"} {
		if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
			return true
		}
		v = v.FieldByName(name)
	}
	return v.Kind() != reflect.Uint64 || atomic.LoadUint64((*uint64)(v.Addr().UnsafePointer()))&readLock != 0
}
