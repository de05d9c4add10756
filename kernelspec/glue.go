package kernelspec

import "embed"

// Glue holds the Python package inexact_jupyter, with the templates of reports.
//
//go:embed inexact_jupyter/*.py inexact_jupyter/py.typed inexact_jupyter/templates
var Glue embed.FS
