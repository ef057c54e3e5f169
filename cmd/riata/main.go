// Riata fits sparse regression models to data files. Run riata help for its commands.
package main

import (
	"os"

	"github.com/riata-solver/riata/internal/cli"
)

func main() { os.Exit(cli.Main()) }
