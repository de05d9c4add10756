package server

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// batchInterval is how long text and updates wait for more of their kind.
const batchInterval = 50 * time.Millisecond

// An output publishes what one request produces, in order and within limits.
// What comes after the request has ended keeps it as the parent.
type output struct {
	server     *Server
	parent     *request
	request    context.Context // ends with the request, or with an interrupt
	count      int
	silent     bool
	allowStdin bool

	mu       sync.Mutex
	batch    []*pending
	timer    *time.Timer
	used     budget
	result   any
	finished bool
}

// A pending message is text for a stream, or else the update of a display.
type pending struct {
	stream  string
	text    []byte
	display string
	update  frontend.Bundle
}

func (s *Server) newOutput(ctx context.Context, r *request) *output {
	return &output{server: s, parent: r, request: ctx}
}

// Stream implements frontend.Output.
func (o *output) Stream(name, text string) {
	if o.silent || text == "" {
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.used.cutText > 0 {
		o.used.cut(name, text)
		return
	}
	limit := o.server.config.TextLimit
	shown := head(text, limit-o.used.text)
	o.used.text += len(shown)
	o.queueText(name, shown)
	if len(shown) < len(text) {
		o.used.cut(name, text[len(shown):])
		o.notice("\n[output cut: a cell shows the first %s that it prints, and its last lines when it ends; "+
			"INEXACT_OUTPUT_LIMIT sets another number of bytes]", byteCount(limit))
	}
}

// queueText keeps the order between the two streams unless they alternate faster
// than a front end takes messages; then each keeps only its own.
func (o *output) queueText(name, text string) {
	if text == "" {
		return
	}
	at := len(o.batch) - 1
	if (at < 0 || o.batch[at].stream != name) && !o.server.pace.Allow() {
		for at >= 0 && o.batch[at].stream != name {
			at--
		}
	}
	if at >= 0 && o.batch[at].stream == name {
		o.batch[at].text = append(o.batch[at].text, text...)
		return
	}
	o.queue(&pending{stream: name, text: []byte(text)})
}

func (o *output) notice(format string, args ...any) {
	o.queue(&pending{stream: "stderr", text: fmt.Appendf(nil, format+"\n", args...)})
}

func (o *output) queue(p *pending) {
	o.batch = append(o.batch, p)
	if o.timer == nil {
		o.timer = time.AfterFunc(batchInterval, o.flush)
	}
}

// Update implements frontend.Output. Of the updates in one batch, the last counts.
func (o *output) Update(id string, b frontend.Bundle) {
	if o.silent || id == "" {
		return
	}
	defer o.pause(sizeOf(b.Data) / bytesPerMessage)
	o.mu.Lock()
	defer o.mu.Unlock()
	if at := slices.IndexFunc(o.batch, func(p *pending) bool { return p.display == id }); at >= 0 {
		o.batch[at].update = b
		return
	}
	o.queue(&pending{display: id, update: b})
}

// Result implements frontend.Output.
func (o *output) Result(b frontend.Bundle) {
	if o.silent {
		return
	}
	content := bundleContent(b)
	content["execution_count"] = o.count
	o.mu.Lock()
	defer o.mu.Unlock()
	text, _ := b.Data["text/plain"].(string)
	o.result = abridge(text, tailSize)
	o.reportCuts()
	o.send(wire.Draft{Type: "execute_result", Content: content})
}

// Display implements frontend.Output.
func (o *output) Display(id string, b frontend.Bundle) {
	if o.silent {
		return
	}
	content := displayContent(id, b)
	if size := sizeOf(content); o.admit(size) {
		o.sendPaced(wire.Draft{Type: "display_data", Content: content}, size)
	}
}

func displayContent(id string, b frontend.Bundle) object {
	content := bundleContent(b)
	content["transient"] = object{}
	if id != "" {
		content["transient"] = object{"display_id": id}
	}
	return content
}

// admit charges a display to the budget, and reports whether it fits.
func (o *output) admit(size int) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.used.displays++
	o.used.displayBytes += size
	if o.used.displays <= maxDisplays && o.used.displayBytes <= maxDisplayBytes {
		return true
	}
	if o.used.cutDisplays == 0 {
		o.notice("[output cut: a cell shows at most %d values, of %s in all]", maxDisplays, byteCount(maxDisplayBytes))
	}
	o.used.cutDisplays++
	return false
}

// Clear implements frontend.Output.
func (o *output) Clear(wait bool) {
	if o.silent {
		return
	}
	o.mu.Lock()
	printed := o.used.text
	o.used = budget{}
	o.mu.Unlock()
	o.sendPaced(wire.Draft{Type: "clear_output", Content: object{"wait": wait}}, printed)
}

// Comm implements frontend.Output.
func (o *output) Comm(m frontend.Comm) {
	o.server.comms.note(m)
	o.sendPaced(commDraft(m), len(m.Data))
}

func (o *output) sendPaced(d wire.Draft, size int) {
	o.mu.Lock()
	o.send(d)
	o.mu.Unlock()
	o.pause(1 + size/bytesPerMessage)
}

// pause holds back code that makes messages faster than a front end takes them,
// except while it is being interrupted.
func (o *output) pause(messages int) {
	if messages == 0 {
		return
	}
	o.mu.Lock()
	hurry := o.request.Done()
	if o.finished {
		hurry = nil
	}
	o.mu.Unlock()
	turn := o.server.pace.ReserveN(time.Now(), min(messages, messageBurst))
	select {
	case <-time.After(turn.Delay()):
	case <-hurry:
		turn.Cancel()
	}
}

func (o *output) send(d wire.Draft) {
	o.sendBatch()
	o.server.iopub.Publish(o.server.encode(o.parent, d))
}

func (o *output) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendBatch()
}

func (o *output) sendBatch() {
	for _, p := range o.batch {
		if p.display != "" {
			o.server.publish(o.parent, "update_display_data", displayContent(p.display, p.update))
		} else {
			o.server.publish(o.parent, "stream", object{"name": p.stream, "text": string(p.text)})
		}
	}
	if o.timer != nil {
		o.timer.Stop()
	}
	o.batch, o.timer = nil, nil
}

// finish publishes all that is pending, and returns the text of the result, or nil.
func (o *output) finish() any {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.finished = true
	o.reportCuts()
	o.sendBatch()
	return o.result
}

// reportCuts says how much was cut, once.
func (o *output) reportCuts() {
	if o.used.cutDisplays > 0 {
		o.notice("[%d values cut]", o.used.cutDisplays)
	}
	if o.used.cutText > 0 {
		tail := o.used.lastLines()
		o.notice("[%s cut; the last lines follow]", byteCount(o.used.cutText-len(tail)))
		o.queue(&pending{stream: o.used.tailStream, text: []byte(tail)})
	}
	o.used.cutDisplays, o.used.cutText, o.used.tail = 0, 0, nil
}
