// Package frontend holds the plain types that pass between the server, which
// knows no Go syntax, and the engine, which knows no Jupyter.
package frontend

import (
	"context"
	"encoding/json"
	"errors"
)

// A Cell is one piece of code to run.
type Cell struct {
	Code   string
	Number int  // the N of In[N]
	Silent bool // the last value is not shown
}

// A Bundle is one value in several MIME types. Data always has "text/plain";
// binary types hold base64 text.
type Bundle struct {
	Data     map[string]any `json:"data"`
	Metadata map[string]any `json:"metadata,omitempty"`
}

// Output receives, in order, what running code produces. It is safe for
// concurrent use, and stays usable after its request has ended, for the
// goroutines that outlive a cell.
type Output interface {
	// Stream writes whole UTF-8 sequences to "stdout" or "stderr".
	Stream(name, text string)
	// Result shows the cell's last value.
	Result(b Bundle)
	// Display shows a value. A non-empty id lets Update replace it.
	Display(id string, b Bundle)
	Update(id string, b Bundle)
	// Clear removes the output so far; with wait, only when more arrives.
	Clear(wait bool)
	// Comm sends a message to the front end's side of a comm.
	Comm(m Comm)
	// Input asks the user for a line. It returns ErrNoInput where nobody can answer.
	Input(ctx context.Context, prompt string, password bool) (string, error)
}

// ErrNoInput reports that the front end does not take input requests.
var ErrNoInput = errors.New("this front end does not take input")

// CommKind tells the three messages of a comm apart.
type CommKind string

// The messages in the life of a comm.
const (
	CommOpen    CommKind = "open"
	CommMessage CommKind = "msg"
	CommClose   CommKind = "close"
)

// A Comm is one message of a two-way channel between a widget and its model.
type Comm struct {
	Kind     CommKind
	ID       string
	Target   string // set on CommOpen
	Data     json.RawMessage
	Metadata map[string]any
	Buffers  [][]byte
}

// An Error is a failure of a cell, worded for its author.
type Error struct {
	Name      string // such as "CompileError", "Panic" or "Interrupted"
	Message   string
	Traceback []string // the lines to show, the message among them
}

func (e *Error) Error() string { return e.Name + ": " + e.Message }

// A Completion lists replacements for the bytes [Start, End) of a cell.
type Completion struct {
	Start, End int
	Matches    []Match
}

// A Match is one candidate of a Completion.
type Match struct {
	Text      string
	Kind      string // "variable", "function", "module", "class", "property", "keyword", ...
	Signature string
}

// Completeness says whether a console should run its input or ask for more.
type Completeness string

// The answers to "is this input complete?".
const (
	Complete   Completeness = "complete"
	Incomplete Completeness = "incomplete"
	Invalid    Completeness = "invalid"
)
