package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

// silence is how long an interrupted worker may say nothing before it is reported as stuck.
const silence = 1500 * time.Millisecond

// A process is one life of the worker.
type process struct {
	cmd      *exec.Cmd
	console  *console
	describe func(*Failure) *frontend.Error

	requests chan message.Request
	ended    chan message.Event // the start, and then each job
	stuck    chan string
	job      atomic.Pointer[context.Context] // bounds the waits for input
	bound    []string                        // by the last job

	reason atomic.Pointer[string] // why the kernel killed it
	dead   chan struct{}
	death  *Failure // set before dead is closed
}

func startProcess(ctx context.Context, executable string, config Config) (*process, error) {
	// Pipes in the order of the worker's descriptors 1 to 4.
	var ours, theirs []*os.File
	defer func() { closeAll(theirs) }()
	for fd := 1; fd <= message.EventFD; fd++ {
		r, w, err := os.Pipe()
		if err != nil {
			closeAll(ours)
			return nil, err
		}
		if fd == message.RequestFD {
			r, w = w, r
		}
		ours, theirs = append(ours, r), append(theirs, w)
	}
	cmd := exec.Command(executable, config.Toolchain.ScratchDir())
	cmd.Dir = config.Dir
	cmd.Env = append(cmd.Environ(), "GOTRACEBACK=single")
	cmd.Stdout, cmd.Stderr, cmd.ExtraFiles = theirs[0], theirs[1], theirs[2:]
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		closeAll(ours)
		if errors.Is(err, os.ErrPermission) {
			err = fmt.Errorf("%w; if that disk forbids running programs, set INEXACT_CACHE to a directory on another", err)
		}
		return nil, fmt.Errorf("starting the worker: %w", err)
	}
	p := &process{
		cmd:      cmd,
		console:  newConsole(ours[0], ours[1]),
		describe: config.Describe,
		requests: make(chan message.Request, 64),
		ended:    make(chan message.Event, 1),
		stuck:    make(chan string, 1),
		dead:     make(chan struct{}),
	}
	go p.supervise(ours)
	select {
	case <-p.ended:
		return p, nil
	case <-p.dead:
		return nil, fmt.Errorf("the worker did not start: %w", p.death)
	case <-ctx.Done():
		p.stop("interrupted")
		return nil, ctx.Err()
	}
}

func closeAll(files []*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// supervise serves the process until it ends, then ends what it started and finds the cause.
func (p *process) supervise(pipes []*os.File) {
	go p.writeRequests(pipes[message.RequestFD-1])
	listened := make(chan struct{})
	go func() {
		defer close(listened)
		p.readEvents(pipes[message.EventFD-1])
	}()
	_ = p.cmd.Wait()
	p.signal(syscall.SIGKILL)
	closeAll(pipes[message.RequestFD-1:])
	<-listened
	report := p.console.close()
	if reason := p.reason.Load(); reason != nil {
		p.death = &Failure{Kind: Died, Message: *reason}
	} else {
		p.death = causeOfDeath(p.cmd.ProcessState, report)
	}
	close(p.dead)
}

func (p *process) signal(s syscall.Signal) { _ = syscall.Kill(-p.cmd.Process.Pid, s) }

// stop kills the process group, and waits for the end of the worker.
func (p *process) stop(reason string) {
	select {
	case <-p.dead:
	default:
		p.reason.CompareAndSwap(nil, &reason)
		p.signal(syscall.SIGKILL)
		<-p.dead
	}
}

func (p *process) send(ctx context.Context, request message.Request) bool {
	select {
	case p.requests <- request:
		return true
	case <-p.dead:
	case <-ctx.Done():
	}
	return false
}

func (p *process) writeRequests(pipe *os.File) {
	encoder := json.NewEncoder(pipe)
	for {
		select {
		case request := <-p.requests:
			_ = encoder.Encode(request) // a broken pipe shows as the worker's death
		case <-p.dead:
			return
		}
	}
}

func (p *process) readEvents(pipe *os.File) {
	decoder := json.NewDecoder(pipe)
	decoder.UseNumber()
	for {
		var event message.Event
		if decoder.Decode(&event) != nil {
			// Usually the worker is ending. If not, a cell has spoilt the pipe.
			time.AfterFunc(10*time.Second, func() { p.stop("a cell closed or wrote to the worker's descriptor 4") })
			return
		}
		p.console.inOrder(func(out frontend.Output) { p.handle(event, out) })
		p.send(context.Background(), message.Request{Ack: true})
	}
}

func (p *process) handle(event message.Event, out frontend.Output) {
	switch event.Kind {
	case message.Ready, message.Done:
		offer(p.ended, event)
	case message.Stuck:
		offer(p.stuck, event.Text)
	case message.Barrier:
	case message.Stream:
		p.console.print(event.ID, event.Text)
	case message.Result:
		out.Result(*event.Bundle)
	case message.Display:
		out.Display(event.ID, *event.Bundle)
	case message.Update:
		out.Update(event.ID, *event.Bundle)
	case message.Clear:
		out.Clear(event.Flag)
	case message.Comm:
		out.Comm(*event.Comm)
	case message.Input:
		go p.ask(event, out)
	case message.Panicking:
		out.Stream("stderr", "A goroutine ended with "+strings.Join(p.describe(event.Failure).Traceback, "\n")+"\n")
	case message.Describe:
		go p.reply(message.Answer{ID: event.ID, Error: p.describe(event.Failure)})
	case message.Capture:
		p.console.captures.begin(event.ID, event.Flag)
	case message.Release:
		go p.reply(message.Answer{ID: event.ID, Text: p.console.captures.end(event.ID)})
	}
}

func offer[T any](c chan T, value T) {
	select {
	case c <- value:
	default:
	}
}

// ask answers an input request. Nobody is asked while no job runs.
func (p *process) ask(event message.Event, out frontend.Output) {
	answer := message.Answer{ID: event.ID}
	if ctx := p.job.Load(); ctx != nil && (*ctx).Err() == nil {
		line, err := out.Input(*ctx, event.Text, event.Flag)
		answer.Text, answer.OK = line, err == nil
		if (*ctx).Err() != nil {
			// The cell must learn of an interrupt before its read returns.
			p.send(context.Background(), message.Request{Interrupt: context.Cause(*ctx) != errJobEnded}) //nolint:errorlint // The cause is ours, unwrapped.
		}
	}
	p.reply(answer)
}

func (p *process) reply(answer message.Answer) {
	p.send(context.Background(), message.Request{Answer: &answer})
}

var errJobEnded = errors.New("the cell has ended")

func (p *process) run(ctx context.Context, job *message.Job, out frontend.Output) error {
	if p.bound = nil; ctx.Err() != nil {
		return &Failure{Kind: Interrupted, Message: "interrupted"}
	}
	p.console.redirect(out)
	p.console.captures.jobRuns.Store(true)
	defer p.console.captures.jobRuns.Store(false)
	ctx, end := context.WithCancelCause(ctx)
	defer end(errJobEnded)
	p.job.Store(&ctx)
	p.send(context.Background(), message.Request{Job: job})

	interrupt, stuck := ctx.Done(), p.stuck
	var silent <-chan time.Time
	report := func(where string) {
		stuck, silent = nil, nil
		p.console.inOrder(func(out frontend.Output) {
			out.Stream("stderr", "The cell is running code that cannot be interrupted"+where+". Wait for that code to return, "+
				"or interrupt again to replace the worker, which loses all variables.\n")
		})
	}
	for {
		select {
		case done := <-p.ended:
			select {
			case <-p.stuck:
			default:
			}
			if p.bound = done.Bound; done.Failure != nil {
				return done.Failure
			}
			return nil
		case <-p.dead:
			return p.death
		case <-interrupt:
			interrupt, silent = nil, time.After(silence)
			p.send(context.Background(), message.Request{Interrupt: true})
		case function := <-stuck:
			report(function)
		case <-silent:
			report("")
		}
	}
}
