package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/linop"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Show returns a summary of what was read and what was assumed, with the
// first columns of a table or the picture of an image.
func (d *Dataset) Show() show.Report {
	if d == nil || d.X == nil {
		return show.Report{show.Note("an empty dataset")}
	}
	summary := show.NewTable()
	if d.path != "" {
		summary.Add("file", d.path)
	}
	summary.Add("read", fmt.Sprintf("%s, %s of %s", d.Format, count(d.fileRows, "row"), count(d.fileCols, "column")))
	summary.Add("X", d.describeX())
	if d.Y != nil || d.Format == CSV {
		summary.Add("Y", d.describeY())
	}
	const mostNotes = 40
	heading := "assumed"
	for _, note := range d.Notes[:min(len(d.Notes), mostNotes)] {
		summary.Add(heading, note)
		heading = ""
	}
	if len(d.Notes) > mostNotes {
		summary.Add("", fmt.Sprintf("and %d more in Notes", len(d.Notes)-mostNotes))
	}
	if d.Format == Image {
		return show.Report{summary, show.Plot(show.Image(d.X))}
	}
	if d.Format == CSV {
		return show.Report{summary, d.describeColumns()}
	}
	return show.Report{summary}
}

// String returns the summary as plain text.
func (d *Dataset) String() string { return d.Show().String() }

func (d *Dataset) describeX() string {
	rows, cols := d.X.Dims()
	if sparse, ok := d.X.(*linop.CSR); ok {
		share := 100 * float64(sparse.NNZ()) / float64(rows) / float64(cols)
		return fmt.Sprintf("%d × %d, sparse: %s stored (%.3g%%)", rows, cols, count(sparse.NNZ(), "value"), share)
	}
	return fmt.Sprintf("%d × %d, dense", rows, cols)
}

func (d *Dataset) describeY() string {
	if len(d.Y) == 0 {
		return "none: Options.Target chooses a column"
	}
	if len(d.Classes) != 2 {
		return fmt.Sprintf("%s: numbers from %.6g to %.6g", quote(d.Target), slices.Min(d.Y), slices.Max(d.Y))
	}
	positive := 0
	for _, y := range d.Y {
		if y > 0 {
			positive++
		}
	}
	return fmt.Sprintf("%s: +1 for %s (%s), -1 for %s (%s)", quote(d.Target),
		quote(d.Classes[1]), count(positive, "row"), quote(d.Classes[0]), count(len(d.Y)-positive, "row"))
}

// describeColumns gives the range of the first columns, where a wrong decimal
// mark or a code such as -999 stands out.
func (d *Dataset) describeColumns() *show.Table {
	const most = 12
	rows, cols := d.X.Dims()
	t := show.NewTable("column", "least", "mean", "greatest").WithDigits(6)
	if cols > most {
		t.WithCaption(fmt.Sprintf("The first %d of the %d columns of X", most, cols))
	}
	for c := range min(cols, most) {
		least, mean, greatest := math.Inf(1), 0.0, math.Inf(-1)
		for i := range rows {
			v := d.X.At(i, c)
			least, mean, greatest = min(least, v), mean+v/float64(rows), max(greatest, v)
		}
		if math.Abs(mean) < 1e-12*max(greatest, -least) {
			mean = 0 // what rounding leaves of a centred column
		}
		t.Add(d.name(c), least, mean, greatest)
	}
	return t
}
