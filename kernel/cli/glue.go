package cli

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/inexactlab/inexact/kernel/internal/glue"
	"github.com/inexactlab/inexact/kernel/internal/python"
)

func glueCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "glue [PYTHON]",
		Short: "Teach your papermill to pass parameters to Go notebooks",
		Long: `Copy the package inexact-jupyter into a Python that has papermill: the one given, or else
that of the papermill on PATH. It needs no network; "pip uninstall inexact-jupyter" undoes it.
The commands report and sweep do not need this.`,
		Example: "  inexact glue\n  papermill study.ipynb out.ipynb -p delta 0.01",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			candidates := append(papermillPython(), python.Own()...)
			if len(args) > 0 {
				candidates = args
			}
			for _, candidate := range candidates {
				if python.Check(cmd.Context(), candidate, "papermill") == nil {
					return quiet(glue.Install(cmd.Context(), candidate, cmd.OutOrStdout()))
				}
			}
			return errors.New("found no Python with papermill among [" + strings.Join(candidates, ", ") +
				"]: run `pip install papermill`, or name a Python that has it")
		},
	}
}

// papermillPython returns the interpreter in the first line of the papermill on PATH, if it names one.
func papermillPython() []string {
	path, _ := exec.LookPath("papermill")
	script, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer script.Close()
	line, _ := bufio.NewReader(script).ReadString('\n')
	if interpreter := strings.TrimSpace(strings.TrimPrefix(line, "#!")); strings.HasPrefix(filepath.Base(interpreter), "python") {
		return []string{interpreter}
	}
	return nil
}

// runGlue gives the command's job to a Python that has papermill and the given modules.
func runGlue(cmd *cobra.Command, job any, modules ...string) error {
	path, err := python.Find(cmd.Context(), cmd.ErrOrStderr(), append(modules, "papermill")...)
	if err != nil {
		return err
	}
	interpreter := glue.Python{Path: path, Env: ownKernel(), Stdout: cmd.OutOrStdout(), Stderr: cmd.ErrOrStderr()}
	return quiet(interpreter.Run(cmd.Context(), cmd.Name(), job))
}

// ownKernel has any Python find the kernel that this command was installed with, even under a prefix.
func ownKernel() []string {
	self, _ := os.Executable()
	self, err := filepath.EvalSymlinks(self)
	if kernels := filepath.Dir(filepath.Dir(self)); err == nil && filepath.Base(kernels) == "kernels" {
		return []string{"JUPYTER_PATH=" + strings.TrimSuffix(filepath.Dir(kernels)+":"+os.Getenv("JUPYTER_PATH"), ":")}
	}
	return nil
}

// quiet adds no message to that of a job which has failed.
func quiet(err error) error {
	if status, ok := errors.AsType[glue.ExitError](err); ok {
		return exitStatus(status)
	}
	return err
}

func parameterFlag(cmd *cobra.Command, values *[]string) {
	cmd.Flags().StringArrayVarP(values, "parameter", "p", []string{}, "set a variable of the cell tagged \"parameters\", as `NAME=VALUE`")
}

func timeoutFlag(cmd *cobra.Command, seconds *uint) {
	cmd.Flags().UintVar(seconds, "timeout", 0, "fail a cell that runs for more than `SECONDS` (default: no limit)")
}
