package child

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

// An output is the worker's [frontend.Output]: each call is an event that the kernel acknowledges.
type output struct {
	mu   sync.Mutex
	pipe io.Writer
	acks chan struct{}

	questions atomic.Int64
	waiting   sync.Map // the ID of a question to the channel for its answer
}

func newOutput(pipe io.Writer) *output {
	return &output{pipe: pipe, acks: make(chan struct{}, 1)}
}

func (o *output) send(event message.Event) {
	data, err := json.Marshal(event)
	if err == nil && len(data) > message.MaxEvent {
		err = fmt.Errorf("it takes %d MB, and the limit is %d MB", len(data)>>20, message.MaxEvent>>20)
	}
	if err != nil {
		o.Stream("stderr", fmt.Sprintf("An output was cut: %v.\n", err))
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if _, err := o.pipe.Write(data); err == nil {
		<-o.acks
	}
}

func (o *output) Stream(name, text string) {
	o.send(message.Event{Kind: message.Stream, ID: name, Text: text})
}

func (o *output) Result(b frontend.Bundle) {
	o.send(message.Event{Kind: message.Result, Bundle: &b})
}

func (o *output) Display(id string, b frontend.Bundle) {
	o.send(message.Event{Kind: message.Display, ID: id, Bundle: &b})
}

func (o *output) Update(id string, b frontend.Bundle) {
	o.send(message.Event{Kind: message.Update, ID: id, Bundle: &b})
}

func (o *output) Clear(wait bool) { o.send(message.Event{Kind: message.Clear, Flag: wait}) }

func (o *output) Comm(m frontend.Comm) { o.send(message.Event{Kind: message.Comm, Comm: &m}) }

func (o *output) Input(ctx context.Context, prompt string, password bool) (string, error) {
	select {
	case answer := <-o.ask(message.Event{Kind: message.Input, ID: o.newID(), Text: prompt, Flag: password}):
		if !answer.OK {
			return "", frontend.ErrNoInput
		}
		return answer.Text, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (o *output) newID() string { return strconv.FormatInt(o.questions.Add(1), 10) }

// ask sends an event that the kernel answers.
func (o *output) ask(question message.Event) <-chan message.Answer {
	answers := make(chan message.Answer, 1)
	o.waiting.Store(question.ID, answers)
	o.send(question)
	return answers
}

func (o *output) answer(a message.Answer) {
	value, _ := o.waiting.LoadAndDelete(a.ID)
	if answers, ok := value.(chan message.Answer); ok {
		answers <- a
	}
}

// An orderedStderr keeps its place among what is printed to standard output,
// which a write to the other pipe need not.
type orderedStderr struct{ out *output }

func (w orderedStderr) Write(p []byte) (int, error) {
	w.out.Stream("stderr", string(p))
	return len(p), nil
}
