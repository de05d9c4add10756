package wire

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestConnectionFilesAreChecked(t *testing.T) {
	const ports = `"shell_port":1,"control_port":2,"stdin_port":3,"iopub_port":4,"hb_port":5`
	for text, want := range map[string]string{
		`{` + ports + `,"kernel_name":"x"}`:     "<nil>",
		`{` + ports + `,"transport":"udp"}`:     "tcp or ipc",
		`{` + ports + `,"curve_secretkey":"k"}`: "CURVE",
		`{` + ports + `,"ip":""}`:               "ip is empty",
		`{"shell_port":1}`:                      "must all be positive",
		`{`:                                     "JSON",
	} {
		if _, err := parseConnection([]byte(text)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	if _, err := NewCodec("hmac-rot13", "key"); err == nil {
		t.Error("an unknown scheme was accepted")
	}
}

func TestSignatureIsTheHMACOfTheFourFrames(t *testing.T) {
	codec, _ := NewCodec("hmac-sha256", "Jefe")
	frames := [][]byte{[]byte("what do "), []byte("ya want "), []byte("for "), []byte("nothing?")}
	const want = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843" // RFC 4231, case 2
	if got := string(codec.sign(frames)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEmptyPartsAreObjectsAndBuffersAreUnsigned(t *testing.T) {
	codec, _ := NewCodec("", "key")
	frames, id := codec.Encode(Draft{Type: "x", Route: [][]byte{[]byte("to")}})
	if got := fmt.Sprintf("%s", frames[4:]); got != "[{} {} {}]" {
		t.Errorf("parent, metadata and content are %s", got)
	}
	m, err := codec.Decode(append(frames, []byte("buffer")))
	if err != nil || m.ID != id || fmt.Sprintf("%s%s", m.Route, m.Buffers) != "[to][buffer]" {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestRememberedSignaturesAreBounded(t *testing.T) {
	codec, _ := NewCodec("", "key")
	for i := range rememberedSignatures + 10 {
		frames := [][]byte{fmt.Append(nil, i)}
		if err := codec.verify(codec.sign(frames), frames); err != nil {
			t.Fatal(err)
		}
	}
	if len(codec.seen) != rememberedSignatures {
		t.Errorf("%d signatures are remembered", len(codec.seen))
	}
}

func TestSilentPeersAreDroppedInTime(t *testing.T) {
	greeting := make([]byte, greetingSize)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL")
	const ready, ping = "\x04\x19\x05READY\x0bSocket-Type\x00\x00\x00\x03REQ", "\x00\x01x"
	for want, says := range map[time.Duration]string{handshakeTimeout: "", writeTimeout: string(greeting) + ready + ping} {
		synctest.Test(t, func(t *testing.T) {
			ours, theirs := net.Pipe()
			go func() { _, _ = io.WriteString(theirs, says) }()
			go func() { _, _ = io.CopyN(io.Discard, theirs, greetingSize+40) }() // the handshake, and no more
			start := time.Now()
			err := NewHeartbeat(nil, nil).converse(ours)
			if !errors.Is(err, os.ErrDeadlineExceeded) || time.Since(start) != want {
				t.Errorf("after %v: %v; want a timeout after %v", time.Since(start), err, want)
			}
		})
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(`{"msg_type":"x"}`), []byte(`{}`), []byte(`null`))
	f.Add([]byte(` `), []byte(`[]`), []byte(`{"a":`))
	codec, _ := NewCodec("", "")
	f.Fuzz(func(t *testing.T, header, parent, content []byte) {
		m, err := codec.Decode([][]byte{[]byte(delimiter), nil, header, parent, content, content})
		if err != nil {
			return
		}
		reply, _ := codec.Encode(Draft{Type: "reply", Parent: m.RawHeader, Content: m.Content})
		if echoed, err := codec.Decode(reply); err != nil || echoed.ParentID != m.ID {
			t.Errorf("the reply to %q is %q: %v", header, reply, err)
		}
	})
}
