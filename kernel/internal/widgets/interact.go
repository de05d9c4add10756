package widgets

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// A Function computes what controls show, from one value for each of them.
type Function func(ctx context.Context, values []any) (shown []any, err error)

// An interaction is a function with its controls.
//
// The result at the default values follows the controls as ordinary outputs, so
// it is in the saved notebook and in every export. Later results go to an output
// widget, which brings a style rule that hides the ordinary outputs: they are
// back wherever the widgets are not alive.
type interaction struct {
	function       Function
	models         []*model
	output, status *model // status holds the style rule and the progress bars

	mu       sync.Mutex
	values   []any
	ordinary int                // outputs of the first call
	moved    bool               // the output widget has taken their place
	waiting  bool               // the values have changed since the last call began
	cancel   context.CancelFunc // of the call under way; nil while there is none
}

// Interact shows controls, and below them what the function gives for their
// values. The first call is made here, and its error or panic is the caller's.
func Interact(ctx context.Context, function Function, controls []Control) error {
	it := &interaction{function: function}
	for _, c := range controls {
		it.values = append(it.values, c.Default)
	}
	s, first, succeeded := scopeOf(ctx), &frame{}, false
	before, printed := s.collectInto(first), hook.Capture()
	defer func() {
		s.collectInto(before)
		outputs := first.bundles(printed())
		if it.ordinary = len(outputs); !succeeded {
			it.ordinary++ // the cell's error
		}
		Display(ctx, append([]frontend.Bundle{it.open(controls), defaults(controls)}, outputs...)...)
	}()
	shown, err := function(ctx, slices.Clone(it.values))
	displayAll(ctx, shown)
	succeeded = err == nil
	return err
}

func displayAll(ctx context.Context, values []any) {
	for _, v := range values {
		Display(ctx, hook.Present(v)...)
	}
}

// open makes the widgets, and returns the output that shows them.
func (it *interaction) open(controls []Control) frontend.Bundle {
	add := func(in module, name string, state object, changed func(object) object) *model {
		it.models = append(it.models, open(in, name, state, changed))
		return it.models[len(it.models)-1]
	}
	labelWidth := 4
	var children []string
	for _, c := range controls {
		labelWidth = min(max(labelWidth, utf8.RuneCountInString(c.Label)+1), 40)
	}
	layout := add(baseModule, "Layout", object{"width": fmt.Sprintf("calc(%dch + 360px)", labelWidth), "max_width": "95%"}, nil)
	style := add(controlsModule, "DescriptionStyle", object{
		"_view_name": "StyleView", "_view_module": baseModule.name, "description_width": fmt.Sprintf("%dch", labelWidth),
	}, nil)
	it.output = add(outputModule, "Output", object{"outputs": []any{}}, nil)
	it.status = add(controlsModule, "HTML", object{"value": ""}, nil)
	for i, c := range controls {
		state := object{"description": c.Label, "layout": layout.reference(), "style": style.reference()}
		maps.Copy(state, c.state)
		children = append(children, add(controlsModule, c.widget, state, it.listener(i, c)).reference())
	}
	it.showStatus(nil)
	box := add(controlsModule, "VBox", object{"children": append(children, it.output.reference(), it.status.reference())}, nil)
	alive.use(it)

	view := blank()
	view.Data[viewMIME] = object{"version_major": 2, "version_minor": 0, "model_id": box.id}
	return view
}

// hideDead hides the error that JupyterLab puts in place of controls whose kernel has gone.
const hideDead = `<style class="inexact-defaults">.jp-OutputArea-child:has(+ * .inexact-defaults)` +
	` > .jupyter-widgets:not(:has(*)) {display: none}</style>`

// defaults is the output that names the default values, for readers who see no controls.
func defaults(controls []Control) frontend.Bundle {
	values := make([]string, len(controls))
	for i, c := range controls {
		values[i] = c.String()
	}
	text := show.Note(strings.Join(values, ", "))
	return frontend.Bundle{Data: object{"text/plain": text.String(), "text/html": text.HTML() + hideDead, "text/latex": text.LaTeX()}}
}

func (it *interaction) listener(index int, c Control) func(object) object {
	return func(changes object) object {
		value, ok := c.read(changes[c.key])
		if !ok {
			return nil
		}
		it.move(index, value)
		return object{c.key: changes[c.key]}
	}
}

// move cancels the call under way. Calls never overlap, so the function may use variables freely.
func (it *interaction) move(index int, value any) {
	alive.use(it)
	it.mu.Lock()
	defer it.mu.Unlock()
	it.values[index], it.waiting = value, true
	if it.cancel != nil {
		it.cancel()
		return
	}
	it.cancel = func() {}
	go func() {
		for it.redraw() {
		}
	}()
}

// redraw calls the function if the values have changed, and reports whether they had.
func (it *interaction) redraw() bool {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	it.mu.Lock()
	values, waiting := slices.Clone(it.values), it.waiting
	if it.waiting, it.cancel = false, cancel; !waiting {
		it.cancel = nil
	}
	it.mu.Unlock()
	if !waiting {
		return false
	}
	outputs, ok := it.call(ctx, values)
	if !ok && it.superseded() {
		return true
	}
	if !ok {
		outputs = []object{errorOutput(errors.New("interrupted; move a control to try again"))}
	}
	it.output.set(object{"outputs": outputs})
	if !it.moved {
		it.moved = true
		it.showStatus(nil)
	}
	return true
}

func (it *interaction) superseded() bool {
	it.mu.Lock()
	defer it.mu.Unlock()
	return it.waiting
}

// Interrupt cancels the calls that moves have started. It never waits for the front end.
func Interrupt() {
	alive.mu.Lock()
	defer alive.mu.Unlock()
	for _, it := range alive.list {
		it.mu.Lock()
		if it.cancel != nil {
			it.cancel()
		}
		it.mu.Unlock()
	}
}

// call returns outputs as a notebook file has them. A function that returns
// before it is cancelled is still drawn, so the picture follows a slider that is being dragged.
func (it *interaction) call(ctx context.Context, values []any) (outputs []object, ok bool) {
	collected := &frame{}
	s := &scope{frame: collected}
	ctx, end := begin(ctx, s, it.showStatus)
	defer end()
	finished, printed := make(chan error, 1), hook.Capture()
	err := hook.Run(ctx, func(ctx context.Context) {
		if shown, err := it.function(ctx, values); ctx.Err() == nil {
			displayAll(ctx, shown)
			finished <- err
		}
	})
	s.collectInto(&frame{}) // goroutines that the function left behind show nothing
	bundles := collected.bundles(printed())
	select {
	case err = <-finished:
	default:
		if ctx.Err() != nil {
			return nil, false
		}
	}
	outputs = []object{}
	for _, b := range bundles {
		metadata := object{}
		maps.Copy(metadata, b.Metadata)
		outputs = append(outputs, object{"output_type": "display_data", "data": b.Data, "metadata": metadata})
	}
	if err != nil {
		outputs = append(outputs, errorOutput(err))
	}
	return outputs, true
}

func errorOutput(err error) object {
	failure, ok := errors.AsType[*frontend.Error](err)
	if !ok {
		failure = &frontend.Error{Name: "Error", Message: err.Error(), Traceback: []string{"Error: " + err.Error()}}
	}
	return object{"output_type": "error", "ename": failure.Name, "evalue": failure.Message, "traceback": failure.Traceback}
}

// showStatus sets the progress bars, and hides the line of default values and,
// after a move, the outputs that belong to them.
func (it *interaction) showStatus(bars []bar) {
	selectors := []string{".jp-OutputArea-child:has(#w" + it.status.id + ") + *"}
	for it.moved && len(selectors) <= it.ordinary {
		selectors = append(selectors, selectors[len(selectors)-1]+" + *")
	}
	style := fmt.Sprintf(`<style id="w%s">%s {display: none !important}</style>`, it.status.id, strings.Join(selectors, ", "))
	it.status.set(object{"value": barsHTML(bars) + style})
}

// mostAlive limits the interactions of a worker, as each run of a cell makes a new one.
const mostAlive = 200

var alive recent

// recent lists interactions from the least to the most recently used.
type recent struct {
	mu   sync.Mutex
	list []*interaction
}

// use moves it to the end, and closes the first if there are too many.
func (r *recent) use(it *interaction) {
	var stale []*model
	r.mu.Lock()
	r.list = append(slices.DeleteFunc(r.list, func(other *interaction) bool { return other == it }), it)
	if len(r.list) > mostAlive {
		stale = r.list[0].models
		r.list = slices.Delete(r.list, 0, 1)
	}
	r.mu.Unlock()
	for _, m := range slices.Backward(stale) {
		m.close()
	}
}
