package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/inexactlab/inexact/kernel/internal/python"
	"github.com/inexactlab/inexact/kernel/internal/setup"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
)

func uninstallCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "uninstall",
		Short: "Remove the kernel",
		Long:  "Remove the kernel from Jupyter, with its copy of the command and the link to it. Notebooks are never touched.",
		Args:  cobra.NoArgs,
	}
	prefix := prefixFlag(cmd)
	purge := cmd.Flags().Bool("purge", false, "also remove the build cache and the private Python environment, which all your installations share")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		place, err := setup.Locate(*prefix)
		if err != nil {
			return err
		}
		return uninstall(place, *purge, cmd.OutOrStdout())
	}
	return cmd
}

func uninstall(place setup.Place, purge bool, out io.Writer) error {
	paths := place.Installed()
	if len(paths) == 0 {
		fmt.Fprintf(out, "No kernel is installed in %s\n", place.Dir())
	}
	for _, locate := range []func() (string, error){toolchain.DefaultCacheDir, python.PrivateDir} {
		dir, err := locate()
		if _, missing := os.Stat(dir); err != nil || missing != nil {
			continue
		}
		switch {
		case sameFile(dir, os.Getenv("INEXACT_CACHE")):
			fmt.Fprintf(out, "Kept %s, which INEXACT_CACHE names and may hold other files\n", dir)
		case purge:
			paths = append(paths, dir)
		default:
			fmt.Fprintf(out, "Kept %s, which can be deleted; --purge does that\n", dir)
		}
	}
	for _, path := range paths {
		if err := os.RemoveAll(path); err != nil {
			return err
		}
		fmt.Fprintln(out, "Removed", path)
	}
	return nil
}
