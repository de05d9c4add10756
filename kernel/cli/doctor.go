package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/inexactlab/inexact/kernel/internal/python"
	"github.com/inexactlab/inexact/kernel/internal/setup"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
)

func (a app) doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check the installation, and say how to mend it",
		Long: `Check the kernelspec, Go, the C compiler, the build cache and Jupyter, and run a cell in the
installed kernel. Each failure comes with its remedy, and makes the exit status 1.`,
		Args: cobra.NoArgs,
	}
	prefix := prefixFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		place, err := setup.Locate(*prefix)
		if err != nil {
			return err
		}
		return (&doctor{app: a, place: place, out: cmd.OutOrStdout()}).examine(cmd.Context())
	}
	return cmd
}

type doctor struct {
	app
	place    setup.Place
	out      io.Writer
	spec     setup.Spec
	failures int
}

// A check returns what it found, or an error that gives the remedy.
type check func(context.Context) (string, error)

func (d *doctor) examine(ctx context.Context) error {
	registered := d.run(ctx, "kernelspec", true, d.kernelspec)
	hasGo, hasCC := d.tools(ctx)
	cached := d.run(ctx, "cache", hasGo && hasCC, d.cache)
	d.run(ctx, "cell", registered && cached, d.cell)
	d.run(ctx, "Jupyter", true, jupyter)
	if d.failures > 0 {
		return fmt.Errorf("%d of the checks failed", d.failures)
	}
	return nil
}

func (d *doctor) run(ctx context.Context, name string, possible bool, c check) bool {
	if !possible {
		d.line("skip", name, "until the failure above is mended")
		return false
	}
	finding, err := c(ctx)
	return d.report(name, finding, err)
}

func (d *doctor) report(name, finding string, err error) bool {
	if err != nil {
		d.failures++
		d.line("FAIL", name, err.Error())
		return false
	}
	d.line("ok", name, finding)
	return true
}

func (d *doctor) line(verdict, name, text string) {
	fmt.Fprintf(d.out, "%-5s %-11s %s\n", verdict, name, text)
}

// kernelspec also adopts the kernel's environment, so that later checks see what the kernel sees.
func (d *doctor) kernelspec(context.Context) (finding string, err error) {
	d.spec, err = d.place.Spec()
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("none in %s: run `inexact install`, or give the --prefix that it was given", d.place.Dir())
	}
	if err == nil {
		_, err = exec.LookPath(d.spec.Argv[0])
	}
	if err != nil {
		return "", fmt.Errorf("%w: run `inexact install`", err)
	}
	for _, pair := range d.spec.Environ() {
		name, value, _ := strings.Cut(pair, "=")
		_ = os.Setenv(name, value)
	}
	return d.place.Dir(), nil
}

func (d *doctor) tools(ctx context.Context) (hasGo, hasCC bool) {
	tools, err := toolchain.Check(ctx)
	if err != nil && !strings.Contains(err.Error(), "C compiler") {
		d.report("Go", "", err)
		return false, d.run(ctx, "C compiler", false, nil)
	}
	found := "found"
	if err == nil {
		found = tools.Version + ", " + tools.Go
	}
	return d.report("Go", found, nil), d.report("C compiler", tools.CC, err)
}

func (d *doctor) cache(ctx context.Context) (string, error) {
	dir, err := toolchain.DefaultCacheDir()
	if err != nil {
		return "", err
	}
	tools, err := toolchain.Open(ctx, toolchain.Config{Sources: d.files, Progress: func(line string) { d.line("", "", line) }})
	if err != nil {
		return "", fmt.Errorf("%w\n%18s(%s can be deleted; `inexact install` fills it again)", err, "", dir)
	}
	tools.Close()
	return dir, nil
}

func (d *doctor) cell(ctx context.Context) (string, error) {
	start := time.Now()
	if err := probe(ctx, d.spec); err != nil {
		return "", fmt.Errorf("%w: run `inexact install`", err)
	}
	return fmt.Sprintf("the installed kernel started and ran one in %.1f s", time.Since(start).Seconds()), nil
}

func jupyter(ctx context.Context) (string, error) {
	if argv, version := ownLab(ctx); argv != nil {
		return fmt.Sprintf("JupyterLab %s, %s", version, argv[0]), nil
	}
	if private, ready := python.Ready(ctx); ready {
		return "the private JupyterLab, " + private, nil
	}
	if path, err := exec.LookPath("jupyter"); err == nil {
		return path + ", without JupyterLab 4, which `inexact lab` provides", nil
	}
	return "", errors.New("not found: run `inexact lab`, which installs a private JupyterLab, or `pip install jupyterlab`")
}
