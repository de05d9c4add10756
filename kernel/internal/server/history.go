package server

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

const (
	historySession = 1 // history ends with the kernel, so there is one session
	maxHistory     = 10_000
)

type entry struct {
	line   int
	code   string
	result any // the text of the cell's value, or nil
}

// A history holds the newest cells. It is used on the shell lane only.
type history struct{ entries []entry }

func (h *history) add(e entry) {
	h.entries = append(last(h.entries, maxHistory-1), e)
}

func last(entries []entry, n int) []entry { return entries[len(entries)-min(max(n, 0), len(entries)):] }

type historyRequest struct {
	Access  string `json:"hist_access_type"`
	Output  bool   `json:"output"`
	Session int    `json:"session"`
	Start   int    `json:"start"`
	Stop    int    `json:"stop"`
	N       int    `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

func (h *history) answer(_ context.Context, r *request) (object, error) {
	content := historyRequest{Access: "tail", N: maxHistory, Pattern: "*"}
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	found, err := h.find(content)
	rows := [][]any{}
	for _, e := range found {
		row := []any{historySession, e.line, e.code}
		if content.Output {
			row[2] = []any{e.code, e.result}
		}
		rows = append(rows, row)
	}
	return object{"history": rows}, err
}

func (h *history) find(q historyRequest) ([]entry, error) {
	switch q.Access {
	case "tail":
		return last(h.entries, q.N), nil
	case "range":
		return slices.DeleteFunc(slices.Clone(h.entries), func(e entry) bool {
			return q.Session != 0 && q.Session != historySession || e.line < q.Start || q.Stop > 0 && e.line >= q.Stop
		}), nil
	case "search":
		return h.search(q)
	default:
		return nil, &frontend.Error{
			Name: "BadRequest", Message: fmt.Sprintf("hist_access_type is %q; it must be tail, range or search", q.Access),
		}
	}
}

func (h *history) search(q historyRequest) ([]entry, error) {
	wildcards := strings.NewReplacer(`\\`, `\\`, `\*`, ".*", `\?`, ".")
	pattern, err := regexp.Compile("(?s)^" + wildcards.Replace(regexp.QuoteMeta(q.Pattern)) + "$")
	if err != nil {
		return nil, err
	}
	var found []entry
	seen := map[string]bool{}
	for _, e := range slices.Backward(h.entries) {
		if !seen[e.code] && pattern.MatchString(e.code) {
			found, seen[e.code] = append(found, e), q.Unique
		}
	}
	slices.Reverse(found)
	return last(found, q.N), nil
}
