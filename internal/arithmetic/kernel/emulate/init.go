//go:build linux

// Emulate is the first process of the machine that avx512.sh boots. It runs
// /test, prints how that ended, and switches the machine off.
package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"

	"golang.org/x/sys/unix"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

func main() {
	if os.Getpid() != 1 {
		log.Fatal("this program runs only inside the machine that avx512.sh boots")
	}
	status := 0
	if err := run(); err != nil {
		fmt.Println(err)
		status = 1
	}
	fmt.Println("emulated exit status", status)
	_ = unix.IoctlSetInt(1, unix.TCSBRK, 1) // waits for the serial port to drain
	log.Fatal(unix.Reboot(unix.LINUX_REBOOT_CMD_POWER_OFF))
}

func run() error {
	if set := kernel.InstructionSet(); set != "avx512" {
		return fmt.Errorf("the emulated machine runs %s, not avx512", set)
	}
	test := exec.Command("/test", os.Args[1:]...)
	test.Stdin, test.Stdout, test.Stderr = os.Stdin, os.Stdout, os.Stderr
	return test.Run()
}
