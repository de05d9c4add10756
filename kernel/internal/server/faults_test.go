package server

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-zeromq/zmq4"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// unharmed checks that no cell but the given number ran, and that the kernel still serves.
func (k *kernel) unharmed(t *testing.T, runs int) {
	t.Helper()
	equal(t, k.engine.runs.Load(), runs)
	equal(t, k.run("alive").stream("stdout"), "alive")
}

func TestBadMessagesAreDropped(t *testing.T) {
	cell := wire.Draft{Type: "execute_request", Content: object{"code": "x"}}
	for complaint, spoil := range map[string]func(frames [][]byte) [][]byte{
		"wrong signature":     func(f [][]byte) [][]byte { return append(f[:5], []byte(`{"code":"y"}`)) },
		"wrong signature\n":   func(f [][]byte) [][]byte { return slices.Replace(f, 1, 2, nil) },
		"too few frames":      func(f [][]byte) [][]byte { return f[:5] },
		"too few frames\n":    func(f [][]byte) [][]byte { return f[1:] },
		"content is not":      func(f [][]byte) [][]byte { return signed(f[2], f[3], f[4], []byte(`{"code":`)) },
		"the header is not":   func(f [][]byte) [][]byte { return signed(nil, f[3], f[4], f[5]) },
		"bad header":          func(f [][]byte) [][]byte { return signed([]byte(`{"msg_type":3}`), f[3], f[4], f[5]) },
		`unexpected type "x"`: func(f [][]byte) [][]byte { return signed([]byte(`{"msg_type":"x"}`), f[3], f[4], f[5]) },
	} {
		t.Run(complaint, func(t *testing.T) {
			k := start(t, nil)
			frames, _ := k.codec.Encode(cell)
			k.write(k.shell, spoil(frames))
			k.request("kernel_info", nil)
			equal(t, k.log.has(complaint), true)
			k.unharmed(t, 0)
		})
	}
}

func TestReplayRunsNothing(t *testing.T) {
	k := start(t, nil)
	frames, id := k.codec.Encode(wire.Draft{Type: "execute_request", Content: object{"code": "once"}})
	k.write(k.shell, frames)
	k.collect(k.shell, id)
	other := k.connect(t)
	other.write(other.shell, frames)
	other.request("kernel_info", nil)
	equal(t, k.log.has("repeated signature"), true)
	k.unharmed(t, 1)
}

func longHeader(flags byte, size uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{flags | 2}, size)
}

func TestBadFramesEndOnlyTheirConnection(t *testing.T) {
	greeting := make([]byte, 64)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL")
	ready := func(body string) []byte { return append([]byte{4, byte(6 + len(body))}, "\x05READY"+body...) }
	dealer := slices.Concat(greeting, ready("\x0bSocket-Type\x00\x00\x00\x06DEALER"))
	for name, bytes := range map[string][]byte{
		"not ZMTP":            []byte(strings.Repeat("GET / HTTP/1.1\r\n", 8)),
		"truncated READY":     slices.Concat(greeting, ready("\x0bSocket-Type\x00\x00\x10\x00D")),
		"unknown socket type": slices.Concat(greeting, ready("\x0bSocket-Type\x00\x00\x00\x01?")),
		"huge READY":          slices.Concat(greeting, longHeader(4, 1<<20)),
		"frame of 2^62":       slices.Concat(dealer, longHeader(0, 1<<62)),
		"one byte too many":   slices.Concat(dealer, []byte{1, 1, 'x'}, longHeader(0, wire.MaxMessage)),
		"too many frames":     slices.Concat(dealer, slices.Repeat([]byte{1, 0}, wire.MaxFrames+1)),
		"command in parts":    slices.Concat(dealer, []byte{5, 0, 4, 0}),
		"empty command":       slices.Concat(dealer, []byte{4, 0}),
	} {
		t.Run(name, func(t *testing.T) {
			k := start(t, nil)
			c := k.connection
			for _, port := range []int{c.ShellPort, c.ControlPort, c.StdinPort, c.IOPubPort, c.HeartbeatPort} {
				conn := k.dial(t, port)
				_, err := conn.Write(bytes)
				check(t, err)
				awaitHangUp(t, conn)
			}
			eventually(t, "logging the fault", func() bool { return k.log.has("closed a connection to shell") })
			k.unharmed(t, 0)
		})
	}
}

func awaitHangUp(t *testing.T, conn net.Conn) {
	t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal("the connection was left open")
	}
}

func TestSilentConnectionsAndShortFramesDelayNobody(t *testing.T) {
	k := start(t, nil)
	c := k.connection
	for _, port := range []int{c.ShellPort, c.ControlPort, c.StdinPort, c.IOPubPort, c.HeartbeatPort} {
		k.dial(t, port)
	}
	_, err := k.open(t, c.ShellPort, zmq4.Dealer, "").Write([]byte{0, 200, 'x'})
	check(t, err)
	equal(t, k.connect(t).run("new").stream("stdout"), "new")
	equal(t, k.log.has("timeout"), false) // the newcomer did not have to wait for one
	k.unharmed(t, 1)
}

func TestStalledSubscriberIsDroppedAndDelaysNobody(t *testing.T) {
	const size = 8 << 20
	k := start(t, map[string]script{"big": func(_ context.Context, out frontend.Output) error {
		out.Comm(frontend.Comm{Kind: frontend.CommMessage, ID: "c", Buffers: [][]byte{make([]byte, size)}})
		return nil
	}})
	k.connect(t) // and never read
	const cells = wire.MaxBacklog/size + 4
	for range cells {
		equal(t, len(k.run("big").of("comm_msg")[0].Buffers[0]), size)
	}
	eventually(t, "dropping the subscriber", func() bool { return k.log.has("stopped reading") })
	k.unharmed(t, cells)
}

func TestClientThatReadsNoRepliesDelaysNobody(t *testing.T) {
	k := start(t, nil)
	deaf := k.connect(t)
	var last string
	for range 8 { // more than the buffers of loopback hold
		last = deaf.send(deaf.shell, "inspect_request", object{"code": strings.Repeat("x", maxValueText), "cursor_pos": 0})
	}
	k.until(last, "idle")
	k.unharmed(t, 0)
}

func TestPongNeverLandsInsideAMessage(t *testing.T) {
	k := start(t, nil)
	const rounds = 200
	for range rounds {
		k.send(k.shell, "kernel_info_request", nil)
		check(t, k.shell.SendCmd(zmq4.CmdPing, []byte{0, 0}))
	}
	pongs := 0
	for range 2 * rounds {
		received, err := k.shell.RecvMsg()
		check(t, err)
		if received.Type == zmq4.CmdMsg {
			pongs++
			continue
		}
		_, err = k.codec.Decode(received.Frames)
		check(t, err)
	}
	equal(t, pongs, rounds)
}

// signed frames any bytes with a good signature.
func signed(parts ...[]byte) [][]byte {
	mac := hmac.New(sha256.New, []byte("secret"))
	mac.Write(slices.Concat(parts...))
	return append([][]byte{[]byte("<IDS|MSG>"), hex.AppendEncode(nil, mac.Sum(nil))}, parts...)
}
