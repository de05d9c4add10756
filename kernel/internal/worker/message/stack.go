package message

import (
	"regexp"
	"strconv"
	"strings"
)

const (
	internalPrefix = "github.com/inexactlab/inexact/kernel/internal/"
	// MaxFrames is the depth to which stacks are reported.
	MaxFrames = 100
)

// Visible reports whether a frame means anything to a cell's author.
func (f Frame) Visible() bool {
	for _, prefix := range []string{"runtime.", "internal/", internalPrefix} {
		if strings.HasPrefix(f.Func, prefix) {
			return false
		}
	}
	return f.Func != "panic"
}

// A Goroutine is one entry of the runtime's printed traceback.
type Goroutine struct {
	ID      string
	State   string // such as "running" or "chan receive"
	Creator string // the ID of the goroutine that started it
	Stack   []Frame
}

var (
	headerLine = regexp.MustCompile(`^goroutine (\d+) [^\[]*\[([^,\]]*)`)
	placeLine  = regexp.MustCompile(`^\t(.*):(\d+)(?: \+0x.*| fp=.*)?$`)
)

// ParseGoroutines reads a traceback as the runtime prints it, keeping the visible frames.
func ParseGoroutines(text string) []Goroutine {
	var all []Goroutine
	for block := range strings.SplitSeq(text, "\n\n") {
		lines := strings.Split(strings.TrimLeft(block, "\n"), "\n")
		header := headerLine.FindStringSubmatch(lines[0])
		if header == nil {
			continue
		}
		g := Goroutine{ID: header[1], State: header[2]}
		for i := 1; i+1 < len(lines); i++ {
			if strings.HasPrefix(lines[i], "created by ") {
				_, g.Creator, _ = strings.Cut(lines[i], " in goroutine ")
				break
			}
			arguments := strings.LastIndexByte(lines[i], '(')
			if place := placeLine.FindStringSubmatch(lines[i+1]); place != nil && arguments > 0 {
				line, _ := strconv.Atoi(place[2])
				if frame := (Frame{lines[i][:arguments], place[1], line}); frame.Visible() {
					g.Stack = append(g.Stack, frame)
				}
			}
		}
		all = append(all, g)
	}
	return all
}
