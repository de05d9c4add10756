package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/inexactlab/inexact/kernel/internal/engine"
	"github.com/inexactlab/inexact/kernel/internal/server"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

func (a app) kernelCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "kernel CONNECTION_FILE",
		Short: "Run the kernel (Jupyter does this)",
		Long: `Run the kernel on the channels that a Jupyter connection file names.
It ends on a shutdown request, on SIGTERM, or with the process in JPY_PARENT_PID.`,
		// Front ends pass on arguments of their own: `jupyter run` adds its files.
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			// To a kernel, SIGINT is an interrupt and not the end.
			return a.serve(context.WithoutCancel(cmd.Context()), args[0], cmd.ErrOrStderr())
		},
	}
}

func (a app) serve(ctx context.Context, connectionFile string, log io.Writer) error {
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGPIPE) // a closed log must not end the kernel
	defer signal.Stop(signals)

	connection, err := wire.ReadConnection(connectionFile)
	if err != nil {
		return err
	}
	limit, err := textLimit()
	if err != nil {
		return err
	}
	cells, err := engine.New(engine.Config{Sources: a.files})
	if err != nil {
		return err
	}
	kernel, err := server.Listen(server.Config{
		Connection: connection, Engine: cells, TextLimit: limit, Log: log,
		CommTargets: []string{"jupyter.widget.control"},
		Version:     version(), GoVersion: strings.TrimPrefix(strings.Fields(runtime.Version())[0], "go"),
	})
	if err != nil {
		return errors.Join(err, cells.Close())
	}
	go func() {
		for received := range signals {
			if received == os.Interrupt {
				kernel.Interrupt()
			}
		}
	}()
	if parent, err := strconv.Atoi(os.Getenv("JPY_PARENT_PID")); err == nil && parent > 0 {
		go watchParent(parent, stop)
	}
	return kernel.Serve(ctx)
}

func textLimit() (int, error) {
	text := os.Getenv("INEXACT_OUTPUT_LIMIT")
	if text == "" {
		return server.DefaultTextLimit, nil
	}
	limit, err := strconv.Atoi(text)
	if err != nil || limit < 1 {
		return 0, fmt.Errorf("INEXACT_OUTPUT_LIMIT is %q; it must be a positive number of bytes", text)
	}
	return limit, nil
}

// watchParent calls gone when the process that Jupyter named has ended. Behind a
// wrapper it is not the real parent, and from a container it cannot be seen at
// all, so that only the real parent can be watched.
func watchParent(named int, gone func()) {
	alive := func() bool { return !errors.Is(syscall.Kill(named, 0), syscall.ESRCH) }
	parent := os.Getppid()
	if parent == named || !alive() {
		alive = func() bool { return os.Getppid() == parent }
	}
	for alive() {
		time.Sleep(250 * time.Millisecond)
	}
	gone()
}
