package worker_test

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/inexactlab/inexact/kernel/internal/toolchain"
	"github.com/inexactlab/inexact/kernel/internal/worker"
)

// ended reports whether a process is gone, or only waits to be reaped.
func ended(pid int) bool {
	if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err == nil {
		return strings.Contains(string(stat), ") Z ")
	}
	return syscall.Kill(pid, 0) != nil
}

// family has the worker start a subprocess, and returns the IDs of both.
func (s *session) family() (workerPID, childPID int) {
	s.t.Helper()
	out := &recorder{}
	if err := s.run(s.t.Context(), out, "family"); err != nil {
		s.t.Fatal(err)
	}
	if _, err := fmt.Sscan(out.String(), &workerPID, &childPID); err != nil {
		s.t.Fatal(err)
	}
	return workerPID, childPID
}

func TestKilledWorker(t *testing.T) {
	s := start(t)
	workerPID, childPID := s.family()
	if err := syscall.Kill(workerPID, syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the death is noticed", func() bool { return s.Err() != nil })
	if f := failure(t, s.run(t.Context(), &recorder{}, "echo")); f.Kind != worker.Died || !strings.Contains(f.Message, "SIGKILL") {
		t.Errorf("got %#v", f)
	}
	eventually(t, "the subprocess has ended", func() bool { return ended(childPID) })
}

func TestStoppedWorkerIsReported(t *testing.T) {
	s := start(t)
	workerPID, _ := s.family()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := &recorder{}
	out.on("ready", func() {
		_ = syscall.Kill(workerPID, syscall.SIGSTOP)
		cancel()
	})
	out.on("interrupt again", s.Kill)
	if f := failure(t, s.run(ctx, out, "unstoppable")); f.Kind != worker.Died {
		t.Errorf("got %#v", f)
	}
}

func TestCloseEndsSubprocesses(t *testing.T) {
	s := start(t)
	workerPID, childPID := s.family()
	s.Close()
	eventually(t, "both have ended", func() bool { return ended(workerPID) && ended(childPID) })
}

const kernelRole = "WORKER_TEST_KERNEL"

func TestNothingOutlivesAKilledKernel(t *testing.T) {
	if os.Getenv(kernelRole) != "" {
		s := start(t)
		workerPID, childPID := s.family()
		// A build that is not in the cache makes temporary files.
		if _, err := s.tc.Build(t.Context(), toolchain.Source{Files: map[string][]byte{"a.go": []byte("package main; var _ = x")}}); err == nil {
			t.Fatal("a broken source was built")
		}
		out := &recorder{}
		out.on("ready", func() { fmt.Printf("%d %d %s\n", workerPID, childPID, strconv.Quote(s.tc.ScratchDir())) })
		t.Fatal(s.run(t.Context(), out, "unstoppable"))
	}
	kernel := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	kernel.Env = append(os.Environ(), kernelRole+"=1", "TMPDIR="+t.TempDir())
	stdout, err := kernel.StdoutPipe()
	if err == nil {
		err = kernel.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var workerPID, childPID int
	var scratch string
	_, err = fmt.Fscanf(bufio.NewReader(stdout), "%d %d %q", &workerPID, &childPID, &scratch)
	_, statErr := os.Stat(scratch)
	_ = kernel.Process.Kill()
	_ = kernel.Wait()
	if err != nil || statErr != nil {
		t.Fatal(err, statErr)
	}
	eventually(t, "the processes and files are gone", func() bool {
		_, err := os.Stat(scratch)
		return ended(workerPID) && ended(childPID) && err != nil
	})
}

// A stalled output takes nothing until it is released.
type stalled struct {
	recorder
	release chan struct{}
}

func (s *stalled) Stream(string, string) { <-s.release }

func TestEndlessPrintingWaitsForItsReader(t *testing.T) {
	s := start(t)
	out := &stalled{release: make(chan struct{})}
	ended := make(chan error)
	go func() {
		ended <- s.Run(t.Context(), worker.Job{Plugin: s.plugin, Args: []string{"measured flood"}}, out)
	}()
	var printed int
	eventually(t, "the cell has stopped printing", func() bool {
		text, _ := os.ReadFile(filepath.Join(s.dir, "printed"))
		printed, _ = strconv.Atoi(string(text))
		return printed > 0
	})
	close(out.release)
	if err := <-ended; err != nil || printed > 1<<20 {
		t.Errorf("%d bytes were buffered; %v", printed, err)
	}
}
