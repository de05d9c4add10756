// Package cli is the inexact command. It is importable only so that package
// main can reach it, and is not part of the module's API.
//
// Each subcommand has a file of its own and a line in [app.root].
package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit statuses.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// An app is what the subcommands share.
type app struct {
	files fs.FS // go.mod, go.sum, lib, kernel and notebooks
}

// A usageError is a mistake in the arguments. It is shown with the command's usage.
type usageError struct{ error }

// An exitStatus ends the command without a message, for a program that has given its own.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// Main runs the command and returns its exit status. Files holds the module's
// sources and the notebooks.
func Main(files fs.FS, args []string) int {
	root := app{files}.root()
	root.SetArgs(args)
	return execute(root)
}

func (a app) root() *cobra.Command {
	root := &cobra.Command{
		Use:           "inexact",
		Short:         "A Jupyter kernel for Go, with first-order methods for inexact oracles",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		a.installCommand(),
		a.labCommand(),
		a.kernelCommand(),
		a.notebooksCommand(),
		a.doctorCommand(),
		a.reportCommand(),
		sweepCommand(),
		glueCommand(),
		uninstallCommand(),
		versionCommand(),
	)
	root.SetHelpCommand(helpCommand())
	return root
}

// helpCommand differs from cobra's in failing for an unknown topic.
func helpCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "help [COMMAND]",
		Short: "Explain a command",
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, _, err := cmd.Root().Find(args)
			if err != nil {
				return usageError{err}
			}
			topic.InitDefaultHelpFlag()
			return topic.Help()
		},
	}
}

func execute(root *cobra.Command) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	accepted := false // cobra has found nothing wrong with the arguments
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		accepted = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	if ctx.Err() != nil && cmd.Name() != "kernel" {
		root.PrintErrln("inexact: interrupted")
		return exitInterrupted
	}
	root.PrintErrln("inexact:", strings.TrimSpace(err.Error()))
	if _, misused := errors.AsType[usageError](err); misused || !accepted {
		root.PrintErr("\n", cmd.UsageString())
		return exitUsage
	}
	return exitFailure
}

func prefixFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("prefix", "", "use the environment in `DIR`, such as $VIRTUAL_ENV or $CONDA_PREFIX, not the user's own directories")
}
