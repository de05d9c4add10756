package cli

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/mod/modfile"
)

type reportJob struct {
	Notebooks  []string `json:"notebooks"`
	To         string   `json:"to"`
	Out        string   `json:"out"`
	Parameters []string `json:"parameters"`
	NoCode     bool     `json:"no_code"`
	NoExecute  bool     `json:"no_execute"`
	Timeout    uint     `json:"timeout"`
	Versions   []string `json:"versions"`
}

func (a app) reportCommand() *cobra.Command {
	var job reportJob
	cmd := &cobra.Command{
		Use:   "report NOTEBOOK...",
		Short: "Run notebooks and export them as HTML, PDF or Markdown",
		Long: `Run each notebook in its directory and write a report beside it: by default one HTML file
that opens with no network. The notebook is not changed. If a cell fails, neither is an earlier report.`,
		Example: "  inexact report study.ipynb -p delta=0.01\n  inexact report *.ipynb --to pdf --no-code --out reports",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !slices.Contains([]string{"html", "pdf", "markdown"}, job.To) {
				return usageError{fmt.Errorf("--to is %q: it must be html, pdf or markdown", job.To)}
			}
			job.Notebooks, job.Versions = args, a.builtWith()
			return runGlue(cmd, job, "nbconvert", "mathjax")
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&job.To, "to", "html", "the `FORMAT`: html, pdf (needs Chromium or Chrome) or markdown")
	flags.StringVarP(&job.Out, "out", "o", "", "write to `PATH`: a directory, or a file for a single report")
	flags.BoolVar(&job.NoCode, "no-code", false, "show text and outputs only")
	flags.BoolVar(&job.NoExecute, "no-execute", false, "use the outputs saved in the notebook")
	parameterFlag(cmd, &job.Parameters)
	timeoutFlag(cmd, &job.Timeout)
	cmd.MarkFlagsMutuallyExclusive("parameter", "no-execute")
	return cmd
}

// builtWith names this command and the libraries that compute and draw a report's figures.
func (a app) builtWith() []string {
	versions := []string{"inexact " + version()}
	content, _ := fs.ReadFile(a.files, "go.mod")
	if module, err := modfile.ParseLax("go.mod", content, nil); err == nil {
		for _, required := range module.Require {
			if dep := required.Mod; strings.HasPrefix(dep.Path, "gonum.org/") {
				name := strings.TrimSuffix("gonum/"+path.Base(dep.Path), "/gonum")
				versions = append(versions, name+" "+strings.TrimPrefix(dep.Version, "v"))
			}
		}
	}
	return versions
}
