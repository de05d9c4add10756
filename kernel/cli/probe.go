package cli

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/inexactlab/inexact/kernel/internal/setup"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// probeTimeout allows for a cold cache.
const probeTimeout = 10 * time.Minute

// probe starts a kernel as Jupyter would, and has it run a cell.
func probe(ctx context.Context, spec setup.Spec) error {
	connection, file, err := writeConnection()
	if err != nil {
		return err
	}
	defer os.Remove(file)
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()

	var argv []string
	for _, arg := range spec.Argv {
		argv = append(argv, strings.ReplaceAll(arg, "{connection_file}", file))
	}
	var complaints strings.Builder
	kernel := exec.CommandContext(ctx, argv[0], argv[1:]...)
	kernel.Env = append(os.Environ(), "JPY_PARENT_PID="+strconv.Itoa(os.Getpid()))
	kernel.Stderr, kernel.WaitDelay = &complaints, 5*time.Second
	kernel.Cancel = func() error { return kernel.Process.Signal(syscall.SIGTERM) }
	if err := kernel.Start(); err != nil {
		return err
	}
	answered, exited := make(chan error, 1), make(chan string, 1)
	go func() {
		_ = kernel.Wait()
		exited <- kernel.ProcessState.String()
	}()
	go func() { answered <- runCell(ctx, connection) }()
	select {
	case err = <-answered:
		cancel()
		<-exited
		return err
	case status := <-exited:
		return fmt.Errorf("the kernel ended (%s)", strings.TrimSpace(complaints.String()+status))
	}
}

func writeConnection() (c wire.Connection, path string, err error) {
	c = wire.Connection{Transport: "tcp", IP: "127.0.0.1", Key: rand.Text(), Scheme: "hmac-sha256"}
	for _, port := range []*int{&c.ShellPort, &c.ControlPort, &c.StdinPort, &c.IOPubPort, &c.HeartbeatPort} {
		free, err := c.Listen(0)
		if err != nil {
			return c, "", err
		}
		defer free.Close() // not sooner, or a port could be given twice
		*port = free.Addr().(*net.TCPAddr).Port
	}
	file, err := os.CreateTemp("", "inexact-doctor-*.json")
	if err != nil {
		return c, "", err
	}
	return c, file.Name(), errors.Join(json.NewEncoder(file).Encode(c), file.Close())
}

func runCell(ctx context.Context, c wire.Connection) error {
	codec, err := wire.NewCodec(c.Scheme, c.Key)
	if err != nil {
		return err
	}
	shell := zmq4.NewDealer(ctx, zmq4.WithDialerRetry(20*time.Millisecond), zmq4.WithDialerMaxRetries(-1),
		zmq4.WithLogger(log.New(io.Discard, "", 0)))
	defer shell.Close()
	if err := shell.Dial(fmt.Sprintf("tcp://%s:%d", c.IP, c.ShellPort)); err != nil {
		return err
	}
	const cell = `if floats.Norm([]float64{3, 4}, 2) != 5 { panic("wrong result") }`
	frames, _ := codec.Encode(wire.Draft{Type: "execute_request", Content: map[string]any{"code": cell}})
	if err := shell.SendMulti(zmq4.NewMsgFrom(frames...)); err != nil {
		return err
	}
	received, err := shell.Recv()
	if err != nil {
		return fmt.Errorf("the kernel did not answer: %w", err)
	}
	reply, err := codec.Decode(received.Frames)
	if err != nil {
		return err
	}
	var content struct{ Status, Evalue string }
	if err := json.Unmarshal(reply.Content, &content); err != nil || content.Status == "ok" {
		return err
	}
	return errors.New(content.Evalue)
}
