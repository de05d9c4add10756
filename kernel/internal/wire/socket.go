package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

var errClosed = errors.New("the socket was closed")

// A Handler takes the messages of a peer, in order, on the peer's own goroutine.
type Handler func(from *Peer, frames [][]byte)

// A Socket accepts the peers of one channel.
type Socket struct {
	listener net.Listener
	kind     zmq4.SocketType
	limit    uint64
	handle   Handler
	report   func(error)

	mu     sync.Mutex
	peers  map[*Peer]bool
	named  map[string]*Peer // for each identity, the connection last heard from
	closed bool
}

// NewRouter returns a socket for requests. Report is told of each peer that is
// disconnected for a fault.
func NewRouter(l net.Listener, handle Handler, report func(error)) *Socket {
	return newSocket(l, zmq4.Router, MaxMessage, handle, report)
}

// NewHeartbeat returns a socket that sends every message back.
func NewHeartbeat(l net.Listener, report func(error)) *Socket {
	return newSocket(l, zmq4.Rep, maxSmallMessage, (*Peer).Send, report)
}

func newSocket(l net.Listener, kind zmq4.SocketType, limit uint64, handle Handler, report func(error)) *Socket {
	return &Socket{
		listener: l, kind: kind, limit: limit, handle: handle, report: report,
		peers: map[*Peer]bool{}, named: map[string]*Peer{},
	}
}

// Addr returns the address that the socket is bound to.
func (s *Socket) Addr() net.Addr { return s.listener.Addr() }

// Serve accepts peers until the socket is closed.
func (s *Socket) Serve() {
	for {
		conn, err := s.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // out of descriptors, until a handshake times out
			s.report(err)
			time.Sleep(100 * time.Millisecond)
		default:
			go func() {
				if err := s.converse(conn); !isGoodbye(err) {
					s.report(err)
				}
			}()
		}
	}
}

func isGoodbye(err error) bool {
	return slices.ContainsFunc([]error{errClosed, io.EOF, syscall.ECONNRESET, syscall.EPIPE},
		func(ordinary error) bool { return errors.Is(err, ordinary) })
}

func (s *Socket) converse(conn net.Conn) error {
	defer conn.Close()
	peer, err := s.handshake(conn)
	if err != nil {
		return err
	}
	if !s.join(peer) {
		return errClosed
	}
	defer s.leave(peer)
	go func() { _ = peer.hangUp(peer.writeLoop()) }()
	for {
		frames, err := peer.receive()
		if err != nil {
			return peer.hangUp(err)
		}
		s.join(peer)
		s.handle(peer, frames)
	}
}

func (s *Socket) handshake(conn net.Conn) (peer *Peer, err error) {
	defer func() {
		// zmq4 panics on a truncated READY and on an unknown socket type.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("malformed handshake: %v", cause)
		}
	}()
	if err := conn.SetDeadline(time.Now().Add(handshakeTimeout)); err != nil {
		return nil, err
	}
	g := newGuard(conn)
	opened, err := zmq4.Open(g, null.Security(), s.kind, nil, true, nil)
	if err != nil {
		return nil, err
	}
	return &Peer{
		identity: opened.Peer.Meta["Identity"], conn: opened, guard: g,
		wake: make(chan struct{}, 1), gone: make(chan struct{}),
	}, g.open(s.limit)
}

func (s *Socket) join(p *Peer) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return false
	}
	s.peers[p] = true
	if p.identity != "" {
		s.named[p.identity] = p
	}
	return true
}

func (s *Socket) leave(p *Peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.peers, p)
	if s.named[p.identity] != p {
		return
	}
	delete(s.named, p.identity)
	for other := range s.peers {
		if other.identity == p.identity {
			s.named[p.identity] = other
		}
	}
}

// Twin returns this socket's newest connection with the identity of p, or nil.
func (s *Socket) Twin(p *Peer) *Peer {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.named[p.identity]
}

// Reply sends to p, or to the connection that has since taken over its identity.
func (s *Socket) Reply(p *Peer, frames [][]byte) {
	if twin := s.Twin(p); twin != nil {
		p = twin
	}
	p.Send(frames)
}

// Close stops accepting, and delivers what is queued for as long as ctx allows.
func (s *Socket) Close(ctx context.Context) {
	_ = s.listener.Close()
	s.mu.Lock()
	s.closed = true
	peers := slices.Collect(maps.Keys(s.peers))
	s.mu.Unlock()
	for _, p := range peers {
		p.drain()
	}
	for _, p := range peers {
		select {
		case <-p.gone:
		case <-ctx.Done():
			_ = p.hangUp(errClosed)
		}
	}
}
