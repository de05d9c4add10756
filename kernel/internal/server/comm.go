package server

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"sync"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

// A commTable knows the target of every open comm.
type commTable struct{ targets sync.Map }

func (t *commTable) note(m frontend.Comm) {
	switch m.Kind {
	case frontend.CommOpen:
		t.targets.Store(m.ID, m.Target)
	case frontend.CommClose:
		t.targets.Delete(m.ID)
	case frontend.CommMessage:
	}
}

type commContent struct {
	ID     string          `json:"comm_id"`
	Target string          `json:"target_name"`
	Data   json.RawMessage `json:"data"`
}

func (t *commTable) answer(_ context.Context, r *request) (object, error) {
	var content commContent
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	comms := object{}
	for id, target := range t.targets.Range {
		if content.Target == "" || content.Target == target {
			comms[id.(string)] = object{"target_name": target}
		}
	}
	return object{"comms": comms}, nil
}

func (s *Server) comm(ctx context.Context, r *request) (object, error) {
	var content commContent
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	m := frontend.Comm{
		Kind: frontend.CommKind(strings.TrimPrefix(r.Type, "comm_")),
		ID:   content.ID, Target: content.Target, Data: content.Data, Buffers: r.Buffers,
	}
	if err := json.Unmarshal(r.Metadata, &m.Metadata); err != nil {
		return nil, err
	}
	out := s.newOutput(ctx, r)
	defer out.finish()
	s.comms.note(m)
	opens := m.Kind == frontend.CommOpen
	if opens && !slices.Contains(s.config.CommTargets, m.Target) || !s.engine.Comm(ctx, m, out) && opens {
		out.Comm(frontend.Comm{Kind: frontend.CommClose, ID: m.ID})
	}
	return object{}, nil
}

func commDraft(m frontend.Comm) wire.Draft {
	content := object{"comm_id": m.ID, "data": m.Data}
	if len(m.Data) == 0 || string(m.Data) == "null" {
		content["data"] = object{}
	}
	if m.Kind == frontend.CommOpen {
		content["target_name"] = m.Target
	}
	return wire.Draft{Type: "comm_" + string(m.Kind), Content: content, Metadata: m.Metadata, Buffers: m.Buffers}
}
