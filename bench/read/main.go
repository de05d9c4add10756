// Command read times dataset.Read on a LIBSVM file for bench/readers.py, and
// prints what it measured as JSON.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/inexactlab/inexact/lib/inexact/dataset"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// peakBytes returns the most memory that the process has held.
func peakBytes() (peak int64) {
	// Linux's rusage would count the parent's memory too.
	if status, err := os.ReadFile("/proc/self/status"); err == nil {
		_, rest, _ := strings.Cut(string(status), "VmHWM:")
		if _, err := fmt.Sscan(rest, &peak); err == nil {
			return peak << 10
		}
	}
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return usage.Maxrss // in bytes on macOS
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: read FILE")
	}
	start := time.Now()
	d, err := dataset.Read(os.Args[1], dataset.Options{})
	seconds, peak := time.Since(start).Seconds(), peakBytes()
	if err != nil {
		log.Fatal(err)
	}
	x, ok := d.X.(*linop.CSR)
	if !ok {
		log.Fatal("the matrix is not sparse")
	}
	rows, _ := x.Dims()
	checksum := 0.0
	for i, y := range d.Y {
		index, values := x.Row(i)
		for k, v := range values {
			checksum += y * v * float64(index[k]+1)
		}
	}
	err = json.NewEncoder(os.Stdout).Encode(map[string]any{
		"seconds": seconds, "peak": peak, "matrix": 12*x.NNZ() + 8*(rows+1), "checksum": checksum,
	})
	if err != nil {
		log.Fatal(err)
	}
}
