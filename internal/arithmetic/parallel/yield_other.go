//go:build !linux

package parallel

import "runtime"

// yield has no portable way to reach other processes. Resting must do.
func yield() { runtime.Gosched() }
