package render_test

import (
	"bytes"
	"fmt"
	"image/png"
	"log"
	"math"

	"github.com/inexactlab/inexact/lib/inexact/render"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

func ExamplePNG() {
	figure := show.Plot(show.Curve("sin θ", math.Sin, 0, 7)).WithSize(400, 300)
	var file bytes.Buffer
	if err := render.PNG(&file, figure); err != nil {
		log.Fatal(err)
	}
	config, _ := png.DecodeConfig(&file)
	fmt.Println(config.Width, config.Height)
	// Output: 800 600
}
