package notebook

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/kernel/internal/rt"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

const (
	recordMIME = "application/vnd.inexact.record+json"
	// mostRecordBytes keeps a record within what the kernel sends for one value.
	mostRecordBytes = 16 << 20
)

// Record shows a named result and keeps it in the notebook at full precision,
// where inexact sweep collects it. The last record of a name counts.
//
// The value is a number, a string, a bool, a duration (kept in seconds), or a
// *[show.Table] of such, up to 16 MiB. Anything else is a mistake in the cell,
// which Record ends with an error.
func Record(name string, value any) {
	content, shown, err := record(name, value)
	if err != nil {
		rt.Raise(fmt.Errorf("notebook.Record(%q): %w", name, err))
	}
	outputs := hook.Present(shown)
	outputs[0].Data[recordMIME] = content
	emit(outputs)
}

func record(name string, value any) (content map[string]any, shown any, err error) {
	if name == "" {
		return nil, nil, errors.New("the name is empty")
	}
	if t, ok := value.(*show.Table); ok && t != nil {
		content, err = tableContent(t)
		captioned := *t
		shown = captioned.WithCaption(cmp.Or(t.Caption, name))
	} else {
		content = map[string]any{}
		if content["value"], err = recordable(value); err == nil {
			shown = show.Note(fmt.Sprintf("%s = %v", name, value))
		}
	}
	if err != nil {
		return nil, nil, err
	}
	content["name"] = name
	if encoded, _ := json.Marshal(content); len(encoded) > mostRecordBytes {
		return nil, nil, fmt.Errorf("the value takes %d MiB, and the limit is %d; save it to a file instead", len(encoded)>>20, mostRecordBytes>>20)
	}
	return content, shown, nil
}

func tableContent(t *show.Table) (_ map[string]any, err error) {
	rows := make([][]any, len(t.Rows))
	for i, row := range t.Rows {
		if len(row) > len(t.Columns) {
			return nil, fmt.Errorf("row %d has %d cells, but only %d columns have names", i, len(row), len(t.Columns))
		}
		rows[i] = make([]any, len(t.Columns))
		for j, cell := range row {
			if cell == nil {
				continue
			}
			if rows[i][j], err = recordable(cell); err != nil {
				return nil, fmt.Errorf("row %d, column %q: %w", i, t.Columns[j], err)
			}
		}
	}
	return map[string]any{"columns": append([]string{}, t.Columns...), "rows": rows}, nil
}

// recordable returns a value that JSON can hold.
func recordable(value any) (any, error) {
	switch value := value.(type) {
	case time.Duration:
		return value.Seconds(), nil
	case fmt.Stringer, error:
		return fmt.Sprint(value), nil
	}
	switch v := reflect.ValueOf(value); {
	case v.CanFloat() && (math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0)):
		return fmt.Sprint(v.Float()), nil
	case v.CanFloat(), v.CanInt(), v.CanUint(), v.Kind() == reflect.Bool, v.Kind() == reflect.String:
		return value, nil
	}
	return nil, fmt.Errorf("a %T cannot be recorded; give a number, a string, a bool or a *show.Table", value)
}
