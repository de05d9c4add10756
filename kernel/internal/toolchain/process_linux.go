package toolchain

import "syscall"

// toolAttributes keeps a tool from Jupyter's signals, and ends it with the kernel.
func toolAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
