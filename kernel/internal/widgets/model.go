package widgets

import (
	"encoding/json"
	"fmt"
	"maps"
	"sync"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
)

// The names and versions of the protocol, as ipywidgets 8 speaks it.
const (
	widgetTarget    = "jupyter.widget"
	controlTarget   = "jupyter.widget.control"
	protocolVersion = "2.1.0"
	viewMIME        = "application/vnd.jupyter.widget-view+json"
)

// A module is a package of the front end's widgets.
type module struct{ name, version string }

var (
	baseModule     = module{"@jupyter-widgets/base", "2.0.0"}
	controlsModule = module{"@jupyter-widgets/controls", "2.0.0"}
	outputModule   = module{"@jupyter-widgets/output", "1.0.0"}
)

type object = map[string]any

// A model is the state of one widget, kept alike on both sides of its comm.
type model struct {
	id string
	// changed is told of the front end's changes, and returns those that it accepts.
	changed func(object) object

	mu    sync.Mutex
	state object
}

// models holds the open models by the IDs of their comms.
var models sync.Map

// open announces a widget whose classes are called name+"Model" and name+"View".
func open(in module, name string, state object, changed func(object) object) *model {
	m := &model{id: newID(), changed: changed, state: object{
		"_model_name": name + "Model", "_model_module": in.name, "_model_module_version": in.version,
		"_view_name": name + "View", "_view_module": in.name, "_view_module_version": in.version,
	}}
	maps.Copy(m.state, state)
	opening := frontend.Comm{
		Kind: frontend.CommOpen, ID: m.id, Target: widgetTarget, Metadata: object{"version": protocolVersion},
		Data: encode(object{"state": m.state, "buffer_paths": []any{}}),
	}
	models.Store(m.id, m)
	hook.Output().Comm(opening)
	return m
}

// reference is how the state of another model names this one.
func (m *model) reference() string { return "IPY_MODEL_" + m.id }

func (m *model) set(changes object) { m.publish("update", changes) }

func (m *model) publish(method string, changes object) {
	m.mu.Lock()
	defer m.mu.Unlock()
	maps.Copy(m.state, changes)
	send(m.id, object{"method": method, "state": changes, "buffer_paths": []any{}})
}

func (m *model) snapshot() object {
	m.mu.Lock()
	defer m.mu.Unlock()
	return maps.Clone(m.state)
}

func (m *model) close() {
	if _, wasOpen := models.LoadAndDelete(m.id); wasOpen {
		hook.Output().Comm(frontend.Comm{Kind: frontend.CommClose, ID: m.id})
	}
}

func send(id string, data object) {
	hook.Output().Comm(frontend.Comm{Kind: frontend.CommMessage, ID: id, Data: encode(data)})
}

func encode(data object) json.RawMessage {
	raw, err := json.Marshal(data)
	if err != nil {
		panic(fmt.Sprintf("widgets: a state is not JSON: %v", err))
	}
	return raw
}

// Listen starts to answer the front end's comm messages.
func Listen() { hook.OnComm(receive) }

// receive drops what it does not understand, as a page may outlive the worker that made its widgets.
func receive(c frontend.Comm) {
	switch c.Kind {
	case frontend.CommOpen:
		if c.Target != controlTarget {
			hook.Output().Comm(frontend.Comm{Kind: frontend.CommClose, ID: c.ID})
		}
	case frontend.CommClose:
		models.Delete(c.ID)
	case frontend.CommMessage:
		var request struct {
			Method string
			State  object
		}
		if json.Unmarshal(c.Data, &request) == nil {
			answer(c.ID, request.Method, request.State)
		}
	}
}

func answer(id, method string, changes object) {
	found, _ := models.Load(id)
	m, known := found.(*model)
	switch {
	case method == "request_states": // on the control comm, from a page that was reloaded
		send(id, object{"method": "update_states", "states": allStates(), "buffer_paths": []any{}})
	case !known:
	case method == "request_state":
		m.set(m.snapshot())
	case method == "update" && m.changed != nil:
		if accepted := m.changed(changes); len(accepted) > 0 {
			m.publish("echo_update", accepted)
		}
	}
}

func allStates() object {
	states := object{}
	for _, value := range models.Range {
		if m, ok := value.(*model); ok {
			state := m.snapshot()
			states[m.id] = object{
				"model_name": state["_model_name"], "model_module": state["_model_module"],
				"model_module_version": state["_model_module_version"], "state": state,
			}
		}
	}
	return states
}
