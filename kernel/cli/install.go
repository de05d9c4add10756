package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/inexactlab/inexact/kernel/internal/glue"
	"github.com/inexactlab/inexact/kernel/internal/python"
	"github.com/inexactlab/inexact/kernel/internal/setup"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
)

func (a app) installCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Register the kernel with Jupyter and warm the build cache",
		Long: `Build what cells need, and register a copy of this command as the kernel "Go (inexact)",
in $JUPYTER_DATA_DIR if that is set. It needs Go and a C compiler, and can be run again.`,
		Args: cobra.NoArgs,
	}
	prefix := prefixFlag(cmd)
	noLink := cmd.Flags().Bool("no-link", false, "do not link the command into ~/.local/bin, or into bin under the prefix")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		place, err := setup.Locate(*prefix)
		if err != nil {
			return err
		}
		if *noLink {
			place.Bin = ""
		}
		if err := a.install(cmd.Context(), place, cmd.OutOrStdout()); err != nil {
			return err
		}
		offerGlue(cmd.Context(), *prefix, cmd.OutOrStdout())
		return nil
	}
	return cmd
}

// offerGlue changes a Python only in the environment that the user has named.
func offerGlue(ctx context.Context, prefix string, out io.Writer) {
	own := filepath.Join(prefix, "bin", "python3")
	if prefix != "" && python.Check(ctx, own, "papermill") == nil && glue.Install(ctx, own, out) == nil {
		return
	}
	if _, err := exec.LookPath("papermill"); err == nil {
		fmt.Fprintln(out, "To give Go notebooks parameters with your papermill, run `inexact glue`.")
	}
}

func (a app) install(ctx context.Context, place setup.Place, out io.Writer) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if _, err := toolchain.Check(ctx); err != nil {
		return err
	}
	unwritable := func(err error) error {
		return fmt.Errorf("cannot install in %s (%w): choose a place with --prefix or JUPYTER_DATA_DIR", place.Dir(), err)
	}
	// Before the minute of building, not after it.
	if err := os.MkdirAll(filepath.Dir(place.Dir()), 0o755); err != nil {
		return unwritable(err)
	}
	if err := a.warm(ctx, out); err != nil {
		return err
	}
	if err := place.Install(self, toolchain.Env()); err != nil {
		return unwritable(err)
	}
	fmt.Fprintf(out, "Installed the kernel \"Go (inexact)\" in %s\n", place.Dir())
	fmt.Fprintln(out, offerCommand(place, self))
	return nil
}

func (a app) warm(ctx context.Context, out io.Writer) error {
	fmt.Fprintln(out, "Building the packages that cells use (a minute or two the first time)")
	tools, err := toolchain.Open(ctx, toolchain.Config{
		Sources:  a.files,
		Progress: func(line string) { fmt.Fprintln(out, " ", line) },
	})
	if err != nil {
		return err
	}
	defer tools.Close()
	return tools.Warm(ctx)
}

// offerCommand links the command unless the shell already finds it, and says where it is.
func offerCommand(place setup.Place, self string) string {
	if found, err := exec.LookPath(setup.Name); err == nil && (sameFile(found, self) || sameFile(found, place.Command())) {
		return "The command is " + found
	}
	if place.Bin == "" {
		return "The command is " + place.Command()
	}
	link, err := place.Link()
	switch {
	case err != nil:
		return fmt.Sprintf("The command is %s; it was not linked into %s: %v", place.Command(), place.Bin, err)
	case !slices.Contains(filepath.SplitList(os.Getenv("PATH")), place.Bin):
		return fmt.Sprintf("The command is %s; add %s to your PATH to call it by name", link, place.Bin)
	}
	return "The command is " + link
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
