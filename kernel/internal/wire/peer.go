package wire

import (
	"errors"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// Limits on one connection. A peer that passes one is disconnected.
const (
	// MaxMessage is the most bytes in one incoming message, all frames together.
	MaxMessage = 64 << 20
	// MaxFrames is the most frames in one incoming message.
	MaxFrames = 1024
	// MaxBacklog is the most bytes that wait for a peer to read them.
	MaxBacklog = 128 << 20

	maxSmallMessage  = 64 << 10 // handshakes, heartbeats and subscriptions
	frameOverhead    = 64       // what a queued frame costs beside its bytes
	handshakeTimeout = 10 * time.Second
	writeTimeout     = time.Minute
)

var errStalled = errors.New("the peer has stopped reading")

// A Peer is one connection to a Socket.
type Peer struct {
	identity string
	conn     *zmq4.Conn
	guard    *guard
	wake     chan struct{}
	gone     chan struct{}

	mu      sync.Mutex
	queue   [][][]byte
	backlog int
	closing bool  // hang up once the queue is empty
	cause   error // why the connection ended
}

// Gone is closed when the connection has ended.
func (p *Peer) Gone() <-chan struct{} { return p.gone }

// Send queues a message and never blocks. The frames must not be changed afterwards.
func (p *Peer) Send(frames [][]byte) {
	p.mu.Lock()
	if p.cause == nil {
		p.queue = append(p.queue, frames)
		p.backlog += weight(frames)
	}
	stalled := p.backlog > MaxBacklog
	p.mu.Unlock()
	if stalled {
		_ = p.hangUp(errStalled)
	}
	p.nudge()
}

func weight(frames [][]byte) (bytes int) {
	for _, frame := range frames {
		bytes += len(frame) + frameOverhead
	}
	return bytes
}

func (p *Peer) nudge() {
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

// drain hangs up once everything queued has been written.
func (p *Peer) drain() {
	p.mu.Lock()
	p.closing = true
	p.mu.Unlock()
	p.nudge()
}

// hangUp ends the connection, and returns the first cause that was given.
func (p *Peer) hangUp(cause error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cause == nil {
		p.cause, p.queue = cause, nil
		_ = p.guard.Close()
		close(p.gone)
	}
	return p.cause
}

func (p *Peer) writeLoop() error {
	for {
		select {
		case <-p.wake:
		case <-p.gone:
			return nil
		}
		p.mu.Lock()
		batch, closing := p.queue, p.closing
		p.queue = nil
		p.mu.Unlock()
		if err := p.write(batch); err != nil {
			return err
		}
		if closing {
			return errClosed
		}
	}
}

func (p *Peer) write(batch [][][]byte) error {
	p.guard.writing.Lock()
	defer p.guard.writing.Unlock()
	for i, frames := range batch {
		if err := p.conn.SendMsg(zmq4.NewMsgFrom(frames...)); err != nil {
			return err
		}
		batch[i] = nil
		p.mu.Lock()
		p.backlog -= weight(frames)
		p.mu.Unlock()
	}
	return p.guard.out.Flush()
}

// receive returns the next message that is not a ZMTP command.
func (p *Peer) receive() ([][]byte, error) {
	for {
		message, err := p.conn.RecvMsg()
		if err := errors.Join(err, p.guard.answered()); err != nil {
			return nil, err
		}
		if message.Type != zmq4.CmdMsg {
			return message.Frames, nil
		}
	}
}
