package worker

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"syscall"

	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

var lastWords = regexp.MustCompile(`(?m)^(?:fatal error: (.*)|(panic: .*|SIG[A-Z]+: .*))$`)

// causeOfDeath explains the end of a worker from its exit status and the runtime's crash report.
func causeOfDeath(state *os.ProcessState, report string) *Failure {
	failure := &Failure{Kind: Died}
	status, _ := state.Sys().(syscall.WaitStatus)
	words := lastWords.FindStringSubmatch(report)
	switch {
	case words != nil:
		failure.Message = strings.TrimSpace(words[1] + words[2])
		if all := message.ParseGoroutines(report); len(all) > 0 {
			failure.Stack = all[0].Stack
		}
	case status.Signaled() && status.Signal() == syscall.SIGKILL:
		failure.Message = "killed by SIGKILL, as happens when the machine runs out of memory"
	case status.Signaled():
		failure.Message = fmt.Sprintf("killed by signal %d (%s)", int(status.Signal()), status.Signal())
	default:
		failure.Message = fmt.Sprintf("os.Exit(%d)", state.ExitCode())
	}
	return failure
}
