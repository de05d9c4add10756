// Package wire carries Jupyter messages: it reads the connection file, accepts
// ZMTP connections, and signs and checks what passes over them.
//
// It uses the connection layer of zmq4 and not its sockets, so that every peer
// has its own goroutines, deadlines and bounded queue. Whatever one peer does,
// it can end or delay only its own connection.
package wire

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"strconv"
)

// A Connection is the content of a Jupyter connection file.
type Connection struct {
	Transport     string `json:"transport"`
	IP            string `json:"ip"`
	ShellPort     int    `json:"shell_port"`
	ControlPort   int    `json:"control_port"`
	StdinPort     int    `json:"stdin_port"`
	IOPubPort     int    `json:"iopub_port"`
	HeartbeatPort int    `json:"hb_port"`
	Key           string `json:"key"`
	Scheme        string `json:"signature_scheme"`
}

// ReadConnection reads and checks a connection file.
func ReadConnection(path string) (Connection, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Connection{}, fmt.Errorf("reading the connection file: %w", err)
	}
	c, err := parseConnection(data)
	if err != nil {
		return Connection{}, fmt.Errorf("connection file %s: %w", path, err)
	}
	return c, nil
}

func parseConnection(data []byte) (Connection, error) {
	file := struct {
		Connection
		CurvePublic string `json:"curve_publickey"`
		CurveSecret string `json:"curve_secretkey"`
	}{Connection: Connection{Transport: "tcp", IP: "127.0.0.1"}}
	if err := json.Unmarshal(data, &file); err != nil {
		return Connection{}, err
	}
	c := file.Connection
	switch {
	case file.CurvePublic != "" || file.CurveSecret != "":
		return c, errors.New("CURVE encryption is not supported: turn transport encryption off, or use the ipc transport")
	case c.Transport != "tcp" && c.Transport != "ipc":
		return c, fmt.Errorf("transport is %q; it must be tcp or ipc", c.Transport)
	case c.IP == "":
		return c, errors.New("ip is empty")
	case min(c.ShellPort, c.ControlPort, c.StdinPort, c.IOPubPort, c.HeartbeatPort) <= 0:
		return c, errors.New("shell_port, control_port, stdin_port, iopub_port and hb_port must all be positive")
	}
	return c, nil
}

// Listen binds one port of the connection.
func (c Connection) Listen(port int) (net.Listener, error) {
	if c.Transport == "ipc" {
		return listenUnix(c.IP + "-" + strconv.Itoa(port))
	}
	host := c.IP
	if host == "*" {
		host = ""
	}
	return net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
}

// listenUnix replaces a stale socket, since a restart reuses its path.
func listenUnix(path string) (net.Listener, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSocket != 0 {
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen("unix", path)
	if err != nil {
		return nil, err
	}
	if err := os.Chmod(path, 0o600); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}
