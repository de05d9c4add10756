package widgets

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

const (
	patience     = time.Second // before a task gets a bar
	redrawPeriod = 250 * time.Millisecond
	mostBars     = 8
)

// A reporter shows the tasks of one run that last. Tasks only note their state,
// and a timer draws it, so reporting costs a computation next to nothing.
type reporter struct {
	show func([]bar) // with none, removes them

	mu      sync.Mutex
	tasks   []*task
	timer   *time.Timer // set while there are tasks
	visible bool
	closed  bool
}

type task struct {
	reporter *reporter
	start    time.Time

	mu    sync.Mutex
	state bar
}

// A bar is the state of a task at one moment.
type bar struct {
	title, note string
	done, total int
	elapsed     time.Duration
}

func (r *reporter) Start(title string, total int) progress.Task {
	t := &task{reporter: r, start: time.Now(), state: bar{title: title, total: total}}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return t
	}
	r.tasks = append(r.tasks, t)
	if r.timer == nil {
		r.timer = time.AfterFunc(patience, r.tick)
	}
	return t
}

func (t *task) Update(done int, note string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.done, t.state.note = done, note
}

func (t *task) End() {
	r := t.reporter
	r.mu.Lock()
	defer r.mu.Unlock()
	r.tasks = slices.DeleteFunc(r.tasks, func(other *task) bool { return other == t })
	if r.visible && time.Since(t.start) >= patience {
		r.redraw()
	}
}

func (r *reporter) tick() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.redraw()
	if len(r.tasks) == 0 {
		r.timer = nil
		return
	}
	r.timer.Reset(redrawPeriod)
}

// close ends the tasks of a run that was interrupted or that forgot them.
func (r *reporter) close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed, r.tasks = true, nil
	r.redraw()
}

func (r *reporter) redraw() {
	var bars []bar
	for _, t := range r.tasks[:min(len(r.tasks), mostBars)] {
		t.mu.Lock()
		b := t.state
		t.mu.Unlock()
		if b.elapsed = time.Since(t.start); b.elapsed >= patience {
			bars = append(bars, b)
		}
	}
	if len(bars) > 0 || r.visible {
		r.show(bars)
	}
	r.visible = len(bars) > 0
}

// A barDisplay is the one output of a cell that holds its bars.
type barDisplay struct{ id string }

func (d *barDisplay) show(bars []bar) {
	if len(bars) == 0 {
		hook.Output().Update(d.id, blank())
		d.id = "" // the next bars go below whatever is shown in the meantime
		return
	}
	lines := make([]string, len(bars))
	for i, b := range bars {
		lines[i] = b.text()
	}
	output := transient(plain(strings.Join(lines, "\n")))
	output.Data["text/html"] = barsHTML(bars)
	if d.id != "" {
		hook.Output().Update(d.id, output)
		return
	}
	d.id = newID()
	hook.Output().Display(d.id, output)
}

func (b bar) text() string {
	parts := []string{fmt.Sprintf("%.200s: %d", b.title, b.done)}
	if b.total > 0 {
		parts[0] += fmt.Sprintf(" of %d", b.total)
	}
	if b.note != "" {
		parts = append(parts, fmt.Sprintf("%.200s", b.note))
	}
	if b.done <= 0 || b.done > b.total {
		return strings.Join(append(parts, duration(b.elapsed.Seconds())+" so far"), ", ")
	}
	left := b.elapsed.Seconds() * float64(b.total-b.done) / float64(b.done)
	return strings.Join(append(parts, duration(left)+" left"), ", ")
}

func duration(seconds float64) string {
	switch {
	case seconds < 100:
		return fmt.Sprintf("%.0f s", max(seconds, 1))
	case seconds < 100*60:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.1f h", seconds/3600)
	}
	return fmt.Sprintf("%.0f days", seconds/(24*3600))
}

func barsHTML(bars []bar) string {
	var out strings.Builder
	for _, b := range bars {
		amount := ""
		if b.total > 0 {
			amount = fmt.Sprintf(` value="%d" max="%d"`, b.done, b.total)
		}
		fmt.Fprintf(&out, `<div class="inexact-progress tex2jax_ignore mathjax_ignore" style="font-variant-numeric:tabular-nums">`+
			`<progress%s style="width:14em;vertical-align:middle;margin-right:1em"></progress>%s</div>`, amount, html.EscapeString(b.text()))
	}
	return out.String()
}
