package server

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// A prompt lets one question at a time be open on the stdin channel.
type prompt struct {
	turn sync.Mutex
	open atomic.Pointer[question]
}

type question struct {
	id     string
	peer   *wire.Peer
	answer chan string
}

// Input implements frontend.Output.
func (o *output) Input(ctx context.Context, text string, password bool) (string, error) {
	if !o.allowStdin || o.request.Err() != nil {
		return "", frontend.ErrNoInput
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(o.request, cancel)()
	o.flush()
	return o.server.ask(ctx, o.parent, object{"prompt": text, "password": password})
}

func (s *Server) ask(ctx context.Context, r *request, content object) (string, error) {
	s.prompt.turn.Lock()
	defer s.prompt.turn.Unlock()
	peer, err := s.stdinPeer(ctx, r.from)
	if err != nil {
		return "", err
	}
	frames, id := s.codec.Encode(wire.Draft{Type: "input_request", Route: r.Route, Parent: r.RawHeader, Content: content})
	q := &question{id: id, peer: peer, answer: make(chan string, 1)}
	s.prompt.open.Store(q)
	defer s.prompt.open.Store(nil)
	peer.Send(frames)
	select {
	case line := <-q.answer:
		return line, nil
	case <-peer.Gone():
		return "", fmt.Errorf("it disconnected: %w", frontend.ErrNoInput)
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// stdinPeer gives a client that has just started a moment to connect.
func (s *Server) stdinPeer(ctx context.Context, client *wire.Peer) (*wire.Peer, error) {
	for deadline := time.Now().Add(time.Second); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if peer := s.stdin.Twin(client); peer != nil {
			return peer, nil
		}
	}
	return nil, frontend.ErrNoInput
}

// onStdin takes only an answer from the client that was asked, to the open question.
func (s *Server) onStdin(from *wire.Peer, m *wire.Message) bool {
	var content struct {
		Value string `json:"value"`
	}
	q := s.prompt.open.Load()
	if m.Type != "input_reply" || q == nil || s.stdin.Twin(from) != s.stdin.Twin(q.peer) {
		return false
	}
	if m.ParentID != "" && m.ParentID != q.id || json.Unmarshal(m.Content, &content) != nil {
		return false
	}
	select {
	case q.answer <- content.Value:
	default:
	}
	return true
}
