//go:build !linux

package toolchain

import "syscall"

// toolAttributes keeps a tool from Jupyter's signals.
func toolAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true}
}
