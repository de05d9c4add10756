package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/google/uuid"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// patience is reached only by a test that fails.
const patience = 45 * time.Second

type script func(context.Context, frontend.Output) error

// A fakeEngine runs the script that a cell names, and prints any other cell.
type fakeEngine struct {
	scripts          map[string]script
	runs, interrupts atomic.Int32
	closed           atomic.Bool
}

func (e *fakeEngine) Execute(ctx context.Context, cell frontend.Cell, out frontend.Output) error {
	e.runs.Add(1)
	if run, ok := e.scripts[cell.Code]; ok {
		return run(ctx, out)
	}
	switch cell.Code {
	case "fail":
		return &frontend.Error{Name: "Panic", Message: "boom"}
	case "crash":
		panic("a bug")
	case "block":
		out.Stream("stdout", "ready")
		<-ctx.Done()
		return ctx.Err()
	case "ask":
		line, err := out.Input(ctx, "name? ", true)
		out.Stream("stdout", line)
		return err
	}
	out.Stream("stdout", cell.Code)
	out.Result(plain(fmt.Sprint(len(cell.Code))))
	return nil
}

func (e *fakeEngine) Interrupt() { e.interrupts.Add(1) }

func (e *fakeEngine) Evaluate(_ context.Context, expression string) (frontend.Bundle, error) {
	if expression == "fail" {
		return frontend.Bundle{}, errors.New("undefined")
	}
	return plain(expression), nil
}

// Complete offers to replace the word before the cursor by its upper case.
func (e *fakeEngine) Complete(code string, offset int) frontend.Completion {
	start := strings.LastIndex(code[:offset], " ") + 1
	if start == offset {
		return frontend.Completion{}
	}
	match := frontend.Match{Text: strings.ToUpper(code[start:offset]), Kind: "variable"}
	return frontend.Completion{Start: start, End: offset, Matches: []frontend.Match{match}}
}

func (e *fakeEngine) Inspect(code string, offset, detail int) (frontend.Bundle, bool) {
	return plain(fmt.Sprint(code[offset:], detail)), offset < len(code)
}

func (e *fakeEngine) IsComplete(code string) (frontend.Completeness, string) {
	return frontend.Completeness(code), "\t"
}

func (e *fakeEngine) Comm(_ context.Context, m frontend.Comm, out frontend.Output) bool {
	if m.Kind == frontend.CommMessage {
		out.Comm(m)
	}
	return true
}

func (e *fakeEngine) Close() error {
	e.closed.Store(true)
	return nil
}

func plain(text string) frontend.Bundle { return frontend.Bundle{Data: object{"text/plain": text}} }

// A kernel is a server under test, with one well-behaved client.
type kernel struct {
	*client
	engine     *fakeEngine
	connection wire.Connection
	log        *logBuffer
	served     func() error
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) has(text string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return strings.Contains(b.text.String(), text)
}

func start(t *testing.T, scripts map[string]script) *kernel {
	t.Helper()
	return startOn(t, wire.Connection{Transport: "tcp", IP: "127.0.0.1", Key: "secret"}, scripts)
}

func startOn(t *testing.T, c wire.Connection, scripts map[string]script) *kernel {
	t.Helper()
	k := &kernel{engine: &fakeEngine{scripts: scripts}, log: &logBuffer{}}
	s, err := Listen(Config{Connection: c, Engine: k.engine, CommTargets: []string{"other"}, Log: k.log, Version: "1.2.3", GoVersion: "1.26.0"})
	check(t, err)
	if c.Transport == "tcp" {
		port := func(s *wire.Socket) int { return s.Addr().(*net.TCPAddr).Port }
		c.ShellPort, c.ControlPort, c.StdinPort = port(s.shell), port(s.control), port(s.stdin)
		c.IOPubPort, c.HeartbeatPort = port(s.iopub.Socket), port(s.heartbeat)
	}
	done := make(chan error, 1)
	go func() { done <- s.Serve(t.Context()) }()
	k.connection, k.served = c, sync.OnceValue(func() error { return <-done })
	t.Cleanup(func() { check(t, k.served()) })
	k.client = k.connect(t)
	return k
}

// dial opens a connection that has not spoken yet.
func (k *kernel) dial(t *testing.T, port int) net.Conn {
	t.Helper()
	network, address := "tcp", fmt.Sprintf("127.0.0.1:%d", port)
	if k.connection.Transport == "ipc" {
		network, address = "unix", fmt.Sprintf("%s-%d", k.connection.IP, port)
	}
	conn, err := net.Dial(network, address)
	check(t, err)
	check(t, conn.SetDeadline(time.Now().Add(patience)))
	// Before the server closes, so that it has nobody to drain.
	context.AfterFunc(t.Context(), func() { _ = conn.Close() })
	return conn
}

func (k *kernel) open(t *testing.T, port int, kind zmq4.SocketType, identity string) *zmq4.Conn {
	t.Helper()
	conn, err := zmq4.Open(k.dial(t, port), null.Security(), kind, zmq4.SocketIdentity(identity), false, nil)
	check(t, err)
	return conn
}

type client struct {
	t                            *testing.T
	codec                        *wire.Codec
	identity                     string
	shell, control, stdin, iopub *zmq4.Conn
}

func (k *kernel) connect(t *testing.T) *client {
	t.Helper()
	codec, err := wire.NewCodec(k.connection.Scheme, k.connection.Key)
	check(t, err)
	c := &client{t: t, codec: codec, identity: uuid.NewString()}
	c.shell = k.open(t, k.connection.ShellPort, zmq4.Dealer, c.identity)
	c.control = k.open(t, k.connection.ControlPort, zmq4.Dealer, c.identity)
	c.stdin = k.open(t, k.connection.StdinPort, zmq4.Dealer, c.identity)
	c.iopub = k.open(t, k.connection.IOPubPort, zmq4.Sub, "")
	c.write(c.iopub, [][]byte{{1}})
	welcome := c.read(c.iopub)
	equal(t, []string{welcome.Type, welcome.ParentID, string(welcome.Content)}, []string{"iopub_welcome", "", `{"subscription":""}`})
	return c
}

type message struct {
	*wire.Message
	fields object
}

func (c *client) write(conn *zmq4.Conn, frames [][]byte) {
	c.t.Helper()
	check(c.t, conn.SendMsg(zmq4.NewMsgFrom(frames...)))
}

func (c *client) send(conn *zmq4.Conn, kind string, content object, buffers ...[]byte) (id string) {
	c.t.Helper()
	frames, id := c.codec.Encode(wire.Draft{Type: kind, Content: content, Buffers: buffers})
	c.write(conn, frames)
	return id
}

func (c *client) read(conn *zmq4.Conn) message {
	c.t.Helper()
	received, err := conn.RecvMsg()
	check(c.t, err)
	decoded, err := c.codec.Decode(received.Frames)
	check(c.t, err)
	m := message{Message: decoded}
	check(c.t, json.Unmarshal(m.Content, &m.fields))
	return m
}

// until returns what is published for a request, up to the first message that holds text.
func (c *client) until(id, text string) (published []message) {
	c.t.Helper()
	for {
		if m := c.read(c.iopub); m.ParentID == id {
			if published = append(published, m); strings.Contains(string(m.Content), text) {
				return published
			}
		}
	}
}

type outcome struct {
	reply     message
	published []message
}

func (c *client) collect(conn *zmq4.Conn, id string) outcome {
	c.t.Helper()
	o := outcome{published: c.until(id, `"execution_state":"idle"`), reply: c.read(conn)}
	equal(c.t, o.reply.ParentID, id)
	return o
}

func (c *client) request(kind string, content object) outcome {
	c.t.Helper()
	return c.collect(c.shell, c.send(c.shell, kind+"_request", content))
}

func (c *client) run(code string) outcome {
	c.t.Helper()
	return c.request("execute", object{"code": code})
}

// block starts a cell that runs until it is interrupted.
func (c *client) block() (id string) {
	c.t.Helper()
	id = c.send(c.shell, "execute_request", object{"code": "block"})
	c.until(id, "ready")
	return id
}

// kinds lists what was published, with the state in place of "status".
func (o outcome) kinds() string {
	var kinds []string
	for _, m := range o.published {
		kind, isStatus := m.fields["execution_state"].(string)
		if !isStatus {
			kind = m.Type
		}
		kinds = append(kinds, kind)
	}
	return strings.Join(kinds, " ")
}

func (o outcome) of(kind string) []message {
	return slices.DeleteFunc(slices.Clone(o.published), func(m message) bool { return m.Type != kind })
}

func (o outcome) stream(name string) string {
	var text strings.Builder
	for _, m := range o.of("stream") {
		if m.fields["name"] == name {
			text.WriteString(m.fields["text"].(string))
		}
	}
	return text.String()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// equal compares values as JSON.
func equal(t *testing.T, got, want any) {
	t.Helper()
	g, errGot := json.Marshal(got)
	w, errWant := json.Marshal(want)
	check(t, errors.Join(errGot, errWant))
	if string(g) != string(w) {
		t.Fatalf("got  %.500s\nwant %.500s", g, w)
	}
}

func contains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Fatalf("%.500q lacks %q", text, part)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%s: %v", what, os.ErrDeadlineExceeded)
		}
	}
}
