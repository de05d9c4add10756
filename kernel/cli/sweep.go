package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

type sweepJob struct {
	Notebook   string   `json:"notebook"`
	Grid       []string `json:"grid"`
	Parameters []string `json:"parameters"`
	Out        string   `json:"out"`
	Scheduler  string   `json:"scheduler"`
	Workers    uint     `json:"workers"`
	Send       []string `json:"send"`
	Timeout    uint     `json:"timeout"`
}

func sweepCommand() *cobra.Command {
	var job sweepJob
	cmd := &cobra.Command{
		Use:   "sweep NOTEBOOK --grid NAME=A,B,C... --out DIR",
		Short: "Run a notebook at each point of a grid, on Dask",
		Long: `Run the notebook with every combination of the grid's values, and collect in DIR the executed
notebooks and results.csv, which holds the parameters and what the cells gave to notebook.Record.
The same command run again resumes the sweep, and tries the failed points again.`,
		Example: "  inexact sweep study.ipynb --grid delta=0.001,0.01 --grid seed=1,2,3 --out runs",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if i := slices.IndexFunc(args[1:], func(arg string) bool { return !strings.Contains(arg, "=") }); i >= 0 {
				return usageError{fmt.Errorf("%q is not NAME=A,B,C, and a sweep takes one notebook", args[1+i])}
			}
			job.Notebook, job.Grid = args[0], append(job.Grid, args[1:]...)
			return runGlue(cmd, job, "distributed")
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&job.Grid, "grid", nil, "an axis, as `NAME=A,B,C`; more may follow")
	flags.StringVarP(&job.Out, "out", "o", "", "collect the results in `DIR`")
	flags.StringVar(&job.Scheduler, "scheduler", "", "use the Dask scheduler at `ADDRESS`, not a local cluster")
	flags.UintVar(&job.Workers, "workers", 0, "give the local cluster `N` workers (default: one for each core)")
	flags.StringArrayVar(&job.Send, "send", []string{}, "send the workers a file or directory, at `PATH`, that the notebook reads")
	parameterFlag(cmd, &job.Parameters)
	timeoutFlag(cmd, &job.Timeout)
	cobra.CheckErr(cmd.MarkFlagRequired("grid"))
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	cmd.MarkFlagsMutuallyExclusive("scheduler", "workers")
	return cmd
}
