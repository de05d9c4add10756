// Package message defines what the kernel and its worker say to each other:
// JSON values on two pipes, one for each direction.
package message

import "github.com/inexactlab/inexact/kernel/internal/frontend"

// The worker's ends of the pipes.
const (
	RequestFD = 3
	EventFD   = 4
)

// MaxEvent is the size of the largest event. The worker replaces a larger display with a note.
const MaxEvent = 64 << 20

// A Request goes from the kernel to the worker. One of its fields is set.
type Request struct {
	Job       *Job           `json:",omitempty"`
	Interrupt bool           `json:",omitempty"`
	Comm      *frontend.Comm `json:",omitempty"`
	Answer    *Answer        `json:",omitempty"`
	// Ack says that the last event, and all that was printed before it, has been passed on.
	Ack bool `json:",omitempty"`
}

// A Job runs a plugin, shows a variable, or changes the directory.
type Job struct {
	Plugin   string
	LoadOnly bool
	Args     [][]byte // not strings, which JSON would force into UTF-8
	Show     string
	Fields   []string
	Dir      string
}

// An Answer is the reply to the event with the same ID.
type Answer struct {
	ID    string
	Text  string
	OK    bool
	Error *frontend.Error
}

// EventKind says which fields of an [Event] count.
type EventKind int

// The kinds of event.
const (
	Ready     EventKind = iota
	Done                // the job has ended, having declared Bound, with Failure if it failed
	Barrier             // only waits for what has been printed
	Stream              // Text for the stream named ID
	Result              // Bundle
	Display             // Bundle, with ID if it may be updated
	Update              // Bundle for the display ID
	Clear               // Flag asks to wait
	Comm                // Comm
	Input               // asks for a line under the prompt Text; Flag hides it
	Stuck               // the interrupted job runs on in the function Text
	Panicking           // Failure of a goroutine other than the job's own
	Describe            // asks for Failure as an Error
	Capture             // keeps back what is printed; without Flag, only while no job runs
	Release             // ends the capture ID, and asks for its Text
)

// An Event goes from the worker to the kernel, which acknowledges each.
type Event struct {
	Kind    EventKind
	ID      string           `json:",omitempty"`
	Text    string           `json:",omitempty"`
	Flag    bool             `json:",omitempty"`
	Bundle  *frontend.Bundle `json:",omitempty"`
	Comm    *frontend.Comm   `json:",omitempty"`
	Failure *Failure         `json:",omitempty"`
	Bound   []string         `json:",omitempty"`
}

// FailureKind tells the ways apart in which a job can fail.
type FailureKind int

// The kinds of failure.
const (
	Panicked    FailureKind = iota // Message is the panic's value
	Raised                         // Message is the error of must, or of the last expression
	Interrupted                    // Stack is where the cell was
	LoadFailed                     // nothing ran
	Died                           // the worker is gone; Message is the cause
)

// A Failure is why a job did not reach its end.
type Failure struct {
	Kind    FailureKind
	Message string
	Stack   []Frame // innermost first, without the worker's own frames
}

func (f *Failure) Error() string { return f.Message }

// A Frame is one call on a stack.
type Frame struct {
	Func, File string
	Line       int
}
