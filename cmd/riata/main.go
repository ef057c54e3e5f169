// Riata fits sparse regression models to data files. Run riata help for its commands.
package main

import (
	"os"
	"runtime/debug"

	"github.com/riata-solver/riata/internal/cli"
)

func main() {
	// The heap is mostly one matrix with no pointers to trace. Collecting is
	// cheap, and the default would let garbage grow as large as that matrix.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
	os.Exit(cli.Main())
}
