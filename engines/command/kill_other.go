//go:build !unix

package command

import "os/exec"

// killAsGroup does nothing where there are no process groups: a time-out ends
// only the formatter itself.
func killAsGroup(*exec.Cmd) {}
