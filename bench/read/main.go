// Command read prints the seconds that it takes to read a file whose target is y.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/riata-solver/riata/dataset"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: read FILE")
	}
	start := time.Now()
	if _, err := dataset.Read(context.Background(), os.Args[1], dataset.Options{Target: []string{"y"}}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(time.Since(start).Seconds())
}
