package worker

import (
	"bytes"
	"context"
	"errors"
	"os"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"time"
	"unicode/utf8"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

const (
	readSize = 64 << 10
	// A pipe holds at most this many reads, even with large memory pages.
	pipeReads = 16
	// What looks like the start of a crash is held back this long, and up to this size.
	holdTime = 2 * time.Second
	holdSize = 4 << 20
)

// crashStart matches the first words of the runtime's last ones.
var crashStart = regexp.MustCompile(`fatal error: |runtime: goroutine stack exceeds|runtime: out of memory|unexpected fault address|(?m:^)(panic: |SIG[A-Z]+: )`)

// A console passes on what the worker prints. It holds only what one read
// gives, so a cell that prints faster than its output is taken has to wait.
type console struct {
	mu       sync.Mutex
	out      frontend.Output
	streams  [2]stream
	buffer   []byte
	captures captures
	// held may be a crash report, which belongs in the cell's error and not in its output.
	held    []byte
	release *time.Timer
}

type stream struct {
	name    string
	file    *os.File
	conn    syscall.RawConn
	partial []byte // the start of a UTF-8 sequence
}

func newConsole(stdout, stderr *os.File) *console {
	c := &console{out: nowhere{}, buffer: make([]byte, readSize)}
	c.streams = [2]stream{{name: "stdout", file: stdout}, {name: "stderr", file: stderr}}
	for i := range c.streams {
		s := &c.streams[i]
		s.conn, _ = s.file.SyscallConn() // fails only for a nil file
		go c.follow(s)
	}
	return c
}

// follow passes on a stream as it arrives, until it is closed.
func (c *console) follow(s *stream) {
	for open := true; open; {
		err := s.conn.Read(func(fd uintptr) bool {
			c.mu.Lock()
			defer c.mu.Unlock()
			n, err := c.read(s, fd)
			open = n > 0 || errors.Is(err, syscall.EAGAIN)
			return n > 0 || !open
		})
		open = open && err == nil
	}
}

// read passes on what is in a pipe now. The caller holds c.mu.
func (c *console) read(s *stream, fd uintptr) (int, error) {
	n, err := syscall.Read(int(fd), c.buffer)
	if n <= 0 {
		return n, err
	}
	text := c.buffer[:n]
	if s.name == "stderr" {
		text = c.holdCrash(text)
	}
	c.write(s, text)
	return n, nil
}

func (c *console) write(s *stream, text []byte) {
	if len(s.partial) > 0 {
		text = append(s.partial, text...)
	}
	whole := len(text)
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				whole = i
			}
			break
		}
	}
	s.partial = bytes.Clone(text[whole:])
	if whole > 0 {
		c.print(s.name, strings.ToValidUTF8(string(text[:whole]), "\uFFFD"))
	}
}

// print passes on text. The caller holds c.mu.
func (c *console) print(stream, text string) {
	if !c.captures.take(text) {
		c.out.Stream(stream, text)
	}
}

// holdCrash returns the part of text to show now.
func (c *console) holdCrash(text []byte) []byte {
	if c.held != nil {
		if c.held = append(c.held, text...); len(c.held) > holdSize {
			c.releaseHeld()
		}
		return nil
	}
	at := crashStart.FindIndex(text)
	if at == nil {
		return text
	}
	c.held = bytes.Clone(text[at[0]:])
	c.release = time.AfterFunc(holdTime, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if !bytes.Contains(c.held, []byte("\ngoroutine ")) && !bytes.Contains(c.held, []byte("\nruntime stack:")) {
			c.releaseHeld()
		}
	})
	return text[:at[0]]
}

func (c *console) releaseHeld() {
	if c.held != nil {
		c.release.Stop()
		c.write(&c.streams[1], c.held)
		c.held = nil
	}
}

func (c *console) drain() {
	for i := range c.streams {
		s := &c.streams[i]
		_ = s.conn.Control(func(fd uintptr) {
			for range pipeReads {
				if n, _ := c.read(s, fd); n < readSize {
					break
				}
			}
		})
	}
}

// inOrder calls f after all that has been printed so far, and before anything later.
func (c *console) inOrder(f func(frontend.Output)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.drain()
	c.releaseHeld()
	f(c.out)
}

// redirect sends later output to out, unless that is nil.
func (c *console) redirect(out frontend.Output) {
	if out != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.out = out
	}
}

// close passes on the last output of a dead worker, and returns its crash report, if any.
func (c *console) close() string {
	c.mu.Lock()
	c.drain()
	var report string
	if bytes.Contains(c.held, []byte("\ngoroutine ")) {
		report, c.held = string(c.held), nil
	}
	c.releaseHeld()
	c.mu.Unlock()
	closeAll([]*os.File{c.streams[0].file, c.streams[1].file})
	return report
}

// nowhere takes the output of a worker that has had no job yet.
type nowhere struct{}

func (nowhere) Stream(string, string)           {}
func (nowhere) Result(frontend.Bundle)          {}
func (nowhere) Display(string, frontend.Bundle) {}
func (nowhere) Update(string, frontend.Bundle)  {}
func (nowhere) Clear(bool)                      {}
func (nowhere) Comm(frontend.Comm)              {}
func (nowhere) Input(context.Context, string, bool) (string, error) {
	return "", frontend.ErrNoInput
}
