package parallel

import "syscall"

// yield offers the core to any thread that waits for it.
func yield() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
