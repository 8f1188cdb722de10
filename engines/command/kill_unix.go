//go:build unix

package command

import (
	"os/exec"
	"syscall"
)

// killAsGroup makes a time-out end the formatter's children too: many
// formatters are wrapper scripts.
func killAsGroup(process *exec.Cmd) {
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	process.Cancel = func() error { return syscall.Kill(-process.Process.Pid, syscall.SIGKILL) }
}
