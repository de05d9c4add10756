// Command step times one case of the solver benchmarks, for bench/solvers.py and bench/scaling.py.
//
//	step METHOD PROBLEM DIRECTORY ROWS COLS
//
// It reads the problem's arrays from the directory. For each input line "count noise" it takes that
// many steps, and prints their seconds, the last value and the number of allocations.
package main

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/linop"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 6 {
		log.Fatal("usage: step METHOD PROBLEM DIRECTORY ROWS COLS; bench/run.sh runs it")
	}
	f := problem(os.Args[2], os.Args[3], must(strconv.Atoi(os.Args[4])), must(strconv.Atoi(os.Args[5])))
	if err := f.Facts().Check(); err != nil {
		log.Fatal(err)
	}
	run := runner(os.Args[1], f)
	runtime.GC()
	fmt.Println(f.Facts().L)
	for {
		var count int
		var noise float64
		if _, err := fmt.Scanln(&count, &noise); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		began := time.Now()
		value := run(count, noise)
		elapsed := time.Since(began)
		runtime.ReadMemStats(&after)
		fmt.Println(elapsed.Seconds(), value, after.Mallocs-before.Mallocs)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func read[T float64 | int32](dir, name string) []T {
	raw := must(os.ReadFile(filepath.Join(dir, name)))
	values := make([]T, len(raw)/binary.Size(T(0)))
	must(binary.Decode(raw, binary.NativeEndian, values))
	return values
}

func problem(kind, dir string, rows, cols int) inexact.Function {
	switch kind {
	case "nesterov":
		return problems.Nesterov(cols, 1)
	case "quadratic":
		return problems.Quadratic(mat.NewSymDense(cols, read[float64](dir, "a")), read[float64](dir, "b"))
	case "dense":
		return problems.Logistic(mat.NewDense(rows, cols, read[float64](dir, "a")), read[float64](dir, "b"))
	case "sparse":
		start := make([]int, 0, rows+1)
		for _, s := range read[int32](dir, "start") {
			start = append(start, int(s))
		}
		a := must(linop.NewCSR(rows, cols, start, read[int32](dir, "index"), read[float64](dir, "a")))
		return problems.Logistic(a, read[float64](dir, "b"))
	case "huge":
		return hugeQuadratic(cols)
	case "stream":
		return stream(rows, cols)
	}
	log.Fatalf("no problem %q", kind)
	return nil
}

// hugeQuadratic is too large to pass through a file. Its entries are at most 1/n, so L = 1 will do.
func hugeQuadratic(n int) inexact.Function {
	a := must(linop.NewSymmetric(n, func(_, j int) float64 { return float64(j+1) / float64(n*n) }))
	return inexact.Func{N: n, L: 1, Eval: func(grad, x []float64) float64 {
		a.Apply(grad, x)
		grad[0]--
		return (floats.Dot(x, grad) - x[0]) / 2
	}}
}

// stream does no more than read rows x cols numbers, with one multiplication for each.
func stream(rows, cols int) inexact.Function {
	data, image := make([]float64, rows*cols), make([]float64, rows)
	floats.AddConst(1, data)
	a := must(linop.NewDense(rows, cols, data))
	return inexact.Func{N: cols, Eval: func(_, x []float64) float64 {
		a.Apply(image, x)
		return image[0]
	}}
}

func runner(name string, f inexact.Function) func(count int, noise float64) float64 {
	if name == "gradient" {
		return gradients(f)
	}
	method := map[string]inexact.Method{"stm": methods.STM{Mu: new(0.0)}, "sesop": methods.SESOP{}}[name]
	return func(count int, noise float64) float64 {
		p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, noise, oracles.Sphere(1))}
		return must(inexact.Solve(context.Background(), p, method, inexact.Options{Calls: count, Every: count})).Value
	}
}

// gradients returns the value plus the norm of the gradient, so that the peer can check both.
func gradients(f inexact.Function) func(int, float64) float64 {
	x, grad := make([]float64, f.Facts().N), make([]float64, f.Facts().N)
	for i := range x {
		x[i] = math.Cos(float64(i)) / 10
	}
	return func(count int, _ float64) (value float64) {
		for range count {
			value = f.ValueGrad(grad, x)
		}
		return value + floats.Norm(grad, 2)
	}
}
