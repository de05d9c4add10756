package server

import (
	"context"
	"unicode/utf8"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// An editingRequest is a question about unfinished code.
type editingRequest struct {
	Code   string `json:"code"`
	Cursor *int   `json:"cursor_pos"` // in code points
	Detail int    `json:"detail_level"`
}

// offset returns the cursor in bytes, clamped to the code.
func (e editingRequest) offset() int {
	if e.Cursor != nil {
		left := *e.Cursor
		for offset := range e.Code {
			if left <= 0 {
				return offset
			}
			left--
		}
	}
	return len(e.Code)
}

// position turns an offset in bytes into one in code points.
func (e editingRequest) position(offset int) int {
	return utf8.RuneCountInString(e.Code[:min(max(offset, 0), len(e.Code))])
}

func (s *Server) complete(_ context.Context, r *request) (object, error) {
	var content editingRequest
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	found := s.engine.Complete(content.Code, content.offset())
	if len(found.Matches) == 0 {
		found.Start, found.End = content.offset(), content.offset()
	}
	start, end := content.position(found.Start), content.position(found.End)
	matches, types := []string{}, []object{}
	for _, m := range found.Matches {
		matches = append(matches, m.Text)
		types = append(types, object{"start": start, "end": end, "text": m.Text, "type": m.Kind, "signature": m.Signature})
	}
	return object{
		"matches": matches, "cursor_start": start, "cursor_end": end,
		"metadata": object{"_jupyter_types_experimental": types},
	}, nil
}

func (s *Server) inspect(_ context.Context, r *request) (object, error) {
	var content editingRequest
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	reply := object{"data": object{}, "metadata": object{}}
	bundle, found := s.engine.Inspect(content.Code, content.offset(), content.Detail)
	if found {
		reply = bundleContent(bundle)
	}
	reply["found"] = found
	return reply, nil
}

func (s *Server) isComplete(_ context.Context, r *request) (object, error) {
	var content editingRequest
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	switch state, indent := s.engine.IsComplete(content.Code); state {
	case frontend.Incomplete:
		return object{"status": state, "indent": indent}, nil
	case frontend.Complete, frontend.Invalid:
		return object{"status": state}, nil
	default:
		return object{"status": "unknown"}, nil
	}
}
