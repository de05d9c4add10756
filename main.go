// Inexact is a Jupyter kernel for Go, with a library of first-order methods for
// inexact oracles. Run "inexact --help" for its commands.
package main

import (
	"embed"
	"os"

	"github.com/inexactlab/inexact/kernel/cli"
)

// files holds the sources that cells compile against, and the notebooks, so that
// the command needs no clone.
//
//go:embed go.mod go.sum lib kernel notebooks
var files embed.FS

func main() { os.Exit(cli.Main(files, os.Args[1:])) }
