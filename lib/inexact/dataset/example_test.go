package dataset_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
)

// A spreadsheet's export, with a title, semicolons and decimal commas.
func ExampleParse() {
	const export = `Trial of May

dose;site;outcome
1.250,5;north;cured
80,25;south;ill
n/a;north;ill
`
	d, err := dataset.Parse(export, dataset.Options{Target: "outcome", Positive: "cured", Missing: dataset.DropRows})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Names(), mat.Row(nil, 0, d.X), d.Y)
	fmt.Println(d.Notes[1])
	// Output:
	// [dose site=north site=south] [1250.5 1 0] [1 -1]
	// skipped line 1, taken for a title: "Trial of May"
}

// Where a file allows two readings, the error names the option that settles it.
func ExampleParse_ambiguous() {
	const table = "price;count\n1,250;3\n"
	_, err := dataset.Parse(table, dataset.Options{})
	fmt.Println(err)
	d, err := dataset.Parse(table, dataset.Options{Decimal: ','})
	fmt.Println(d.Vector(), err)
	// Output:
	// dataset: line 2: column "price": "1,250" may have decimals or thousands: set Options.Decimal to the decimal mark, '.' or ','
	// [1.25 3] <nil>
}

func ExampleWriteVector() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	path := filepath.Join(dir, "x.npy")
	if err := dataset.WriteVector(path, []float64{0.1, 2, -3}); err != nil {
		log.Fatal(err)
	}
	d, err := dataset.Read(path, dataset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Format, d.Vector(), os.RemoveAll(dir))
	// Output: NumPy .npy [0.1 2 -3] <nil>
}
