package worker

import (
	"slices"
	"strings"
	"sync/atomic"
)

const captureSize = 64 << 10

// captures keep what widgets' callbacks print, which belongs under their
// controls. The console's lock guards the list.
type captures struct {
	jobRuns atomic.Bool
	open    []*capture
}

type capture struct {
	id    string
	ofJob bool // begun by the running job, whose output it may therefore take
	text  []byte
	cut   bool
}

func (cs *captures) begin(id string, ofJob bool) {
	cs.open = append(cs.open, &capture{id: id, ofJob: ofJob})
}

// take gives text to the latest capture that may have it, if there is one.
func (cs *captures) take(text string) bool {
	for _, c := range slices.Backward(cs.open) {
		if c.ofJob == cs.jobRuns.Load() {
			room := min(len(text), captureSize-len(c.text))
			c.text, c.cut = append(c.text, text[:room]...), c.cut || room < len(text)
			return true
		}
	}
	return false
}

func (cs *captures) end(id string) string {
	i := slices.IndexFunc(cs.open, func(c *capture) bool { return c.id == id })
	if i < 0 {
		return ""
	}
	c := cs.open[i]
	cs.open = slices.Delete(cs.open, i, i+1)
	if c.cut {
		return strings.ToValidUTF8(string(c.text), "") + "\n[output cut after 64 kB]\n"
	}
	return string(c.text)
}
