// Package kernelspec embeds the files that the command gives to Jupyter and
// Python. It is not part of the module's API.
package kernelspec

import "embed"

// Kernel holds the files of the kernel's directory in Jupyter. Installing
// completes kernel.json with the command's path and environment.
//
//go:embed kernel.json logo-*
var Kernel embed.FS

// Requirements holds requirements.txt, which lists the Python packages of the
// private environment, and the constraints.txt that it refers to.
//
//go:embed requirements.txt constraints.txt
var Requirements embed.FS
