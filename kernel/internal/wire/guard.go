package wire

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"
)

// The framing of ZMTP 3.
const (
	greetingSize = 64
	flagMore     = 1
	flagLong     = 2
	flagCommand  = 4
)

// A guard is the connection as zmq4 sees it. It checks each frame header before
// zmq4 allocates what the header asks for, and keeps the PONG that zmq4 writes
// while reading out of the middle of another message.
type guard struct {
	net.Conn
	in    *bufio.Reader
	out   *bufio.Writer // nil during the handshake, which must not be buffered
	limit uint64        // bytes in one message

	pending uint64 // checked bytes that are still to be read
	size    uint64 // of the message so far
	frames  int
	command bool // the current frame is a command

	writing   sync.Mutex
	answering bool // the reader holds writing
}

func newGuard(conn net.Conn) *guard {
	return &guard{Conn: conn, in: bufio.NewReader(conn), limit: maxSmallMessage, pending: greetingSize}
}

// open ends the handshake.
func (g *guard) open(limit uint64) error {
	g.limit, g.out = limit, bufio.NewWriterSize(g.Conn, 32<<10)
	return errors.Join(g.answered(), g.SetDeadline(time.Time{}))
}

func (g *guard) Read(p []byte) (int, error) {
	if g.pending == 0 {
		if err := g.checkFrame(); err != nil {
			return 0, err
		}
	}
	n, err := g.in.Read(p[:min(uint64(len(p)), g.pending)])
	g.pending -= uint64(n)
	if g.pending == 0 && g.command && !g.answering {
		g.writing.Lock()
		g.answering = true
	}
	return n, err
}

// answered sends what zmq4 wrote in answer to a command, and lets others write.
func (g *guard) answered() error {
	if !g.answering {
		return nil
	}
	g.answering = false
	defer g.writing.Unlock()
	return g.out.Flush()
}

func (g *guard) Write(p []byte) (int, error) {
	if g.out == nil {
		return g.Conn.Write(p)
	}
	if err := g.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return 0, err
	}
	return g.out.Write(p)
}

func (g *guard) checkFrame() error {
	header, err := g.in.Peek(2)
	if err != nil {
		return err
	}
	flags, size := header[0], uint64(header[1])
	if flags&flagLong != 0 {
		if header, err = g.in.Peek(9); err != nil {
			return err
		}
		size = binary.BigEndian.Uint64(header[1:])
	}
	g.command = flags&flagCommand != 0
	g.frames++
	switch {
	case size > g.limit-g.size:
		return fmt.Errorf("a message is larger than the limit of %d bytes", g.limit)
	case g.frames > MaxFrames:
		return fmt.Errorf("a message has more than the limit of %d frames", MaxFrames)
	case g.command && (g.frames > 1 || flags&flagMore != 0):
		return errors.New("a command has several frames")
	}
	g.pending = uint64(len(header)) + size
	g.size += size
	if flags&flagMore == 0 {
		g.size, g.frames = 0, 0
	}
	return nil
}
