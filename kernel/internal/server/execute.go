package server

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

type executeRequest struct {
	Code         string            `json:"code"`
	Silent       bool              `json:"silent"`
	StoreHistory bool              `json:"store_history"`
	AllowStdin   bool              `json:"allow_stdin"`
	StopOnError  bool              `json:"stop_on_error"`
	Expressions  map[string]string `json:"user_expressions"`
}

func (s *Server) execute(ctx context.Context, r *request) (object, error) {
	if r.aborted {
		return nil, &frontend.Error{Name: "Aborted", Message: "not run, because an earlier cell failed"}
	}
	content := executeRequest{StoreHistory: true, StopOnError: true}
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	if err := s.run(ctx, r, content); err != nil {
		if content.Silent {
			return nil, err
		}
		// Before the client can know of the failure, so that its next request runs.
		if content.StopOnError {
			s.shellLane.abortWaiting()
		}
		s.publish(r, "error", errorContent(err))
		return nil, err
	}
	return object{"payload": []object{}, "user_expressions": s.evaluate(ctx, content.Expressions)}, nil
}

func (s *Server) run(ctx context.Context, r *request, content executeRequest) error {
	stored := content.StoreHistory && !content.Silent
	if stored {
		s.count++
	}
	if !content.Silent {
		s.publish(r, "execute_input", object{"code": content.Code, "execution_count": s.count})
	}
	out := s.newOutput(ctx, r)
	out.count, out.silent, out.allowStdin = s.count, content.Silent, content.AllowStdin
	defer func() {
		result := out.finish()
		if stored {
			s.history.add(entry{s.count, content.Code, result})
		}
	}()
	if strings.TrimSpace(content.Code) == "" {
		return nil
	}
	return s.safely(func() error {
		return s.engine.Execute(ctx, frontend.Cell{Code: content.Code, Number: s.count, Silent: content.Silent}, out)
	})
}

func (s *Server) evaluate(ctx context.Context, expressions map[string]string) object {
	values := object{}
	for _, name := range slices.Sorted(maps.Keys(expressions)) {
		bundle, err := s.engine.Evaluate(ctx, expressions[name])
		values[name] = withStatus(bundleContent(bundle), err)
	}
	return values
}
