package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// An object is the content of a message.
type object = map[string]any

// A handler does the work of a request and returns the content of its reply.
type handler func(context.Context, *request) (object, error)

// A request is a message from a client, with the way back.
type request struct {
	*wire.Message
	socket  *wire.Socket
	from    *wire.Peer
	handle  handler
	aborted bool // a cell failed while this request waited
}

// decode fills content, whose fields hold their defaults.
func (r *request) decode(content any) error {
	if err := json.Unmarshal(r.Content, content); err != nil {
		return &frontend.Error{Name: "BadRequest", Message: fmt.Sprintf("malformed %s: %v", r.Type, err)}
	}
	return nil
}

func (s *Server) onShell(from *wire.Peer, m *wire.Message) bool {
	r, queue := &request{Message: m, socket: s.shell, from: from}, s.shellLane
	switch m.Type {
	case "execute_request":
		r.handle = s.execute
	case "complete_request":
		r.handle = s.complete
	case "inspect_request":
		r.handle = s.inspect
	case "is_complete_request":
		r.handle = s.isComplete
	case "history_request":
		r.handle = s.history.answer
	case "kernel_info_request":
		r.handle = s.kernelInfo
	case "shutdown_request":
		r.handle = s.shutdown
	case "comm_info_request":
		r.handle, queue = s.comms.answer, s.commLane
	case "comm_open", "comm_msg", "comm_close":
		r.handle, queue = s.comm, s.commLane
	default:
		return false
	}
	queue.push(r)
	return true
}

func (s *Server) onControl(from *wire.Peer, m *wire.Message) bool {
	r := &request{Message: m, socket: s.control, from: from}
	switch m.Type {
	case "kernel_info_request":
		r.handle = s.kernelInfo
	case "interrupt_request":
		r.handle = s.interrupt
	case "shutdown_request":
		r.handle = s.shutdown
	default:
		return false
	}
	s.controlLane.push(r)
	return true
}

// answer takes a request through busy, work, reply and idle.
func (s *Server) answer(ctx context.Context, r *request) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s.begin(r, cancel)
	defer s.end(r)

	var content object
	err := s.safely(func() (err error) {
		content, err = r.handle(ctx, r)
		return err
	})
	name, wantsReply := strings.CutSuffix(r.Type, "_request")
	if !wantsReply {
		if err != nil {
			s.logf("%v", err)
		}
		return
	}
	content = withStatus(content, err)
	if r.Type == "execute_request" {
		content["execution_count"] = s.count
	}
	frames, _ := s.codec.Encode(wire.Draft{Type: name + "_reply", Route: r.Route, Parent: r.RawHeader, Content: content})
	r.socket.Reply(r.from, frames)
}

func (s *Server) begin(r *request, cancel context.CancelFunc) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.running[r] = cancel
	s.status(r, "busy")
}

func (s *Server) end(r *request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.running, r)
	s.status(r, "idle")
	if r.Type != "comm_msg" {
		return
	}
	// Front ends show the last status, and a slider may move while a cell runs.
	for other := range s.running {
		if other.Type == "execute_request" {
			s.status(other, "busy")
		}
	}
}

// safely keeps a bug in the kernel from costing the user their variables.
func (s *Server) safely(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			s.logger.Printf("panic: %v\n%s", cause, debug.Stack())
			err = &frontend.Error{Name: "InternalError", Message: fmt.Sprintf("a bug in the kernel: %v (its log has the details)", cause)}
		}
	}()
	return work()
}

func withStatus(content object, err error) object {
	if err != nil {
		content = errorContent(err)
		content["status"] = "error"
		return content
	}
	if content == nil {
		content = object{}
	}
	if content["status"] == nil {
		content["status"] = "ok"
	}
	return content
}

func errorContent(err error) object {
	failure, worded := errors.AsType[*frontend.Error](err)
	switch {
	case worded:
	case errors.Is(err, context.Canceled):
		failure = &frontend.Error{Name: "Interrupted", Message: "the cell was interrupted"}
	default:
		failure = &frontend.Error{Name: "Error", Message: err.Error()}
	}
	lines := failure.Traceback
	if len(lines) == 0 {
		lines = []string{failure.Error()}
	}
	return object{"ename": failure.Name, "evalue": abridge(failure.Message, maxErrorText), "traceback": abridgeLines(lines)}
}

func (s *Server) kernelInfo(context.Context, *request) (object, error) {
	return object{
		"protocol_version":       wire.Version,
		"implementation":         "inexact",
		"implementation_version": s.config.Version,
		"banner":                 fmt.Sprintf("Go %s (inexact %s). Type %%help for help.", s.config.GoVersion, s.config.Version),
		"debugger":               false,
		"supported_features":     []string{},
		"language_info": object{
			"name": "go", "version": s.config.GoVersion, "mimetype": "text/x-go",
			"file_extension": ".go", "codemirror_mode": "go", "pygments_lexer": "go",
		},
		"help_links": []object{
			{"text": "Go language", "url": "https://go.dev/ref/spec"},
			{"text": "Go standard library", "url": "https://pkg.go.dev/std"},
			{"text": "Gonum", "url": "https://pkg.go.dev/gonum.org/v1/gonum"},
		},
	}, nil
}

func (s *Server) interrupt(context.Context, *request) (object, error) {
	s.Interrupt()
	return object{}, nil
}

// shutdown may stop the server before the reply, since Serve waits for the lanes.
func (s *Server) shutdown(_ context.Context, r *request) (object, error) {
	var content struct {
		Restart bool `json:"restart"`
	}
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	s.publish(r, "shutdown_reply", object{"status": "ok", "restart": content.Restart})
	s.stop()
	return object{"restart": content.Restart}, nil
}
