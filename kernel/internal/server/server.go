// Package server speaks the Jupyter protocol on behalf of an Engine. It knows
// no Go syntax.
//
// Requests wait in three lanes, each served in order by one goroutine: shell,
// control, and comms. So neither an interrupt nor a widget waits for a cell.
package server

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// An Engine runs and explains code. Comm, Interrupt and Close may be called at
// any time; the other methods are called one at a time.
type Engine interface {
	// Execute runs a cell. An interrupt cancels ctx.
	Execute(ctx context.Context, cell frontend.Cell, out frontend.Output) error
	// Interrupt is called on every interrupt, also a repeated or an idle one.
	Interrupt()
	Evaluate(ctx context.Context, expression string) (frontend.Bundle, error)
	// Complete and Inspect take the cursor as an offset in bytes.
	Complete(code string, offset int) frontend.Completion
	Inspect(code string, offset, detail int) (frontend.Bundle, bool)
	IsComplete(code string) (state frontend.Completeness, indent string)
	// Comm delivers a message from the front end, and reports whether it had a taker.
	Comm(ctx context.Context, m frontend.Comm, out frontend.Output) (handled bool)
	Close() error
}

// Config describes a kernel.
type Config struct {
	Connection  wire.Connection
	Engine      Engine
	CommTargets []string  // those to which a front end may open a comm
	Version     string    // of the kernel
	GoVersion   string    // of the language, such as "1.26.1"
	TextLimit   int       // bytes that one cell may print; 0 means DefaultTextLimit
	Log         io.Writer // takes a line for what is dropped; nil discards them
}

// Jupyter follows a shutdown request with SIGTERM after 2.5 s and SIGKILL after 5 s.
const (
	closeTimeout = 3 * time.Second
	drainTimeout = time.Second
)

// A Server is a kernel whose five channels are bound.
type Server struct {
	config Config
	engine Engine
	codec  *wire.Codec
	logger *log.Logger
	logged rate.Sometimes

	shell, control, stdin, heartbeat *wire.Socket
	iopub                            *wire.Publisher
	shellLane, controlLane, commLane *lane

	stop    context.CancelFunc
	pace    *rate.Limiter // of output messages
	prompt  prompt
	comms   commTable
	history history
	count   int // of executions; used on the shell lane only

	mu      sync.Mutex
	running map[*request]context.CancelFunc
}

// Listen binds the channels of a kernel.
func Listen(config Config) (*Server, error) {
	c := config.Connection
	codec, err := wire.NewCodec(c.Scheme, c.Key)
	if err != nil {
		return nil, err
	}
	listeners, err := bind(c, c.ShellPort, c.ControlPort, c.StdinPort, c.IOPubPort, c.HeartbeatPort)
	if err != nil {
		return nil, err
	}
	if config.Log == nil {
		config.Log = io.Discard
	}
	if config.TextLimit <= 0 {
		config.TextLimit = DefaultTextLimit
	}
	s := &Server{
		config: config, engine: config.Engine, codec: codec,
		logger: log.New(config.Log, "inexact: ", 0), logged: rate.Sometimes{First: 50, Interval: 10 * time.Second},
		shellLane: newLane(), controlLane: newLane(), commLane: newLane(),
		pace:    rate.NewLimiter(messagesPerSecond, messageBurst),
		running: map[*request]context.CancelFunc{},
	}
	s.shell = wire.NewRouter(listeners[0], s.decoded("shell", s.onShell), s.disconnected("shell"))
	s.control = wire.NewRouter(listeners[1], s.decoded("control", s.onControl), s.disconnected("control"))
	s.stdin = wire.NewRouter(listeners[2], s.decoded("stdin", s.onStdin), s.disconnected("stdin"))
	s.iopub = wire.NewPublisher(listeners[3], s.welcome, s.disconnected("iopub"))
	s.heartbeat = wire.NewHeartbeat(listeners[4], s.disconnected("heartbeat"))
	return s, nil
}

func bind(c wire.Connection, ports ...int) ([]net.Listener, error) {
	var listeners []net.Listener
	for _, port := range ports {
		listener, err := c.Listen(port)
		if err != nil {
			for _, l := range listeners {
				_ = l.Close()
			}
			return nil, fmt.Errorf("binding the kernel's channels: %w", err)
		}
		listeners = append(listeners, listener)
	}
	return listeners, nil
}

// Serve answers requests until ctx ends or a client asks for a shutdown. It
// then closes the engine and delivers what is still queued.
func (s *Server) Serve(ctx context.Context) error {
	ctx, s.stop = context.WithCancel(ctx)
	defer s.stop()
	sockets := []*wire.Socket{s.control, s.shell, s.iopub.Socket, s.stdin, s.heartbeat}
	for _, socket := range sockets {
		go socket.Serve()
	}
	var working sync.WaitGroup
	announce := sync.OnceFunc(func() { s.status(nil, "starting") })
	for _, l := range []*lane{s.shellLane, s.controlLane, s.commLane} {
		working.Go(func() {
			for r := range l.requests(ctx) {
				announce() // not earlier, when nobody can have subscribed
				s.answer(ctx, r)
			}
		})
	}
	<-ctx.Done()
	err := s.closeEngine(&working)

	draining, done := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer done()
	var closing sync.WaitGroup
	for _, socket := range sockets {
		closing.Go(func() { socket.Close(draining) })
	}
	closing.Wait()
	return err
}

// closeEngine also lets the requests under way send their replies.
func (s *Server) closeEngine(working *sync.WaitGroup) error {
	closed := make(chan error, 1)
	go func() {
		err := s.engine.Close()
		working.Wait()
		closed <- err
	}()
	select {
	case err := <-closed:
		return err
	case <-time.After(closeTimeout):
		return fmt.Errorf("the engine did not stop within %v", closeTimeout)
	}
}

// Interrupt stops the code that is running, if there is any.
func (s *Server) Interrupt() {
	s.mu.Lock()
	for _, cancel := range s.running {
		cancel()
	}
	s.mu.Unlock()
	s.engine.Interrupt()
}

// logf is rationed, so that a stranger cannot fill the log.
func (s *Server) logf(format string, args ...any) {
	s.logged.Do(func() { s.logger.Printf(format, args...) })
}

func (s *Server) disconnected(channel string) func(error) {
	return func(err error) { s.logf("closed a connection to %s: %v", channel, err) }
}

func (s *Server) decoded(channel string, take func(*wire.Peer, *wire.Message) bool) wire.Handler {
	return func(from *wire.Peer, frames [][]byte) {
		m, err := s.codec.Decode(frames)
		if err != nil {
			s.logf("dropped a message on %s: %v", channel, err)
		} else if !take(from, m) {
			s.logf("dropped a message on %s: unexpected type %.60q", channel, m.Type)
		}
	}
}

func (s *Server) welcome(topic []byte) [][]byte {
	frames, _ := s.codec.Encode(wire.Draft{
		Type: "iopub_welcome", Route: [][]byte{topic}, Content: object{"subscription": string(topic)},
	})
	return frames
}

// encode returns the frames of an IOPub message. The parent may be nil.
func (s *Server) encode(parent *request, d wire.Draft) [][]byte {
	d.Route = [][]byte{[]byte(d.Type)}
	if parent != nil {
		d.Parent = parent.RawHeader
	}
	frames, _ := s.codec.Encode(d)
	return frames
}

func (s *Server) publish(parent *request, kind string, content object) {
	s.iopub.Publish(s.encode(parent, wire.Draft{Type: kind, Content: content}))
}

func (s *Server) status(parent *request, state string) {
	s.publish(parent, "status", object{"execution_state": state})
}
