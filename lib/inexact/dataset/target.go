package dataset

import (
	"errors"
	"fmt"
	"slices"
)

// setTarget fills in d.Y, as -1 and +1 if it has two classes.
func (j *job) setTarget(d *Dataset, t *table, roles map[int]role) error {
	c := labelColumn
	d.Y = t.labels
	for column, r := range roles {
		if r == target {
			c, d.Y = column, t.column(column)
		}
	}
	if d.Y == nil {
		if j.Positive != "" {
			return errors.New("there is no target for Options.Positive: set Options.Target")
		}
		return nil
	}
	d.Target = t.name(c)
	values := distinct(slices.Clone(d.Y))
	if t.levels[c] == nil && j.Positive == "" && (j.KeepLabels || !isClassCoding(values)) {
		if len(values) == 2 && len(d.Y) > 2 && !j.KeepLabels {
			j.note("Y has only two values, which were kept: Options.Positive makes classes of them")
		}
		return nil
	}
	labels := t.labelsOf(c, values)
	positive, err := j.positiveClass(labels, values, t.levels[c] != nil)
	if err != nil {
		return fmt.Errorf("the target %s %w", quote(d.Target), err)
	}
	for i, v := range d.Y {
		d.Y[i] = -1
		if v == values[positive] {
			d.Y[i] = 1
		}
	}
	j.nameClasses(d, labels, positive)
	return nil
}

// isClassCoding reports whether the sorted values are a usual coding of two classes.
func isClassCoding(values []float64) bool {
	return len(values) == 2 && slices.Contains([][2]float64{{-1, 1}, {0, 1}, {1, 2}}, [2]float64(values))
}

// positiveClass returns the position of the label that becomes +1: the one
// that Options.Positive names, or else the later of two.
func (j *job) positiveClass(labels []string, values []float64, isText bool) (int, error) {
	if j.Positive == "" {
		if len(labels) != 2 {
			return 0, fmt.Errorf("has %s (%s), not two: name the one that becomes +1 in Options.Positive", count(len(labels), "label"), quoteAll(labels))
		}
		return 1, nil
	}
	want, _ := cleanText([]byte(j.Positive))
	i := slices.Index(labels, string(want))
	if i < 0 && isText {
		i = slices.IndexFunc(labels, func(label string) bool { return fold(label) == fold(string(want)) })
	}
	if r := readNumber(want); i < 0 && !isText && r.asPoint {
		i = slices.Index(values, r.point)
	}
	if i < 0 {
		return 0, fmt.Errorf("has no label %s for Options.Positive, only %s", quote(j.Positive), quoteAll(labels))
	}
	return i, nil
}

func (j *job) nameClasses(d *Dataset, labels []string, positive int) {
	others := slices.Delete(slices.Clone(labels), positive, positive+1)
	d.Classes = []string{"not " + labels[positive], labels[positive]}
	switch {
	case len(others) != 1:
		j.note("in Y, %s became +1 and every other label -1 (%s)", quote(labels[positive]), quoteAll(others))
	case others[0] == "-1" && labels[positive] == "1":
		d.Classes[0] = others[0]
	case j.Positive != "":
		d.Classes[0] = others[0]
		j.note("in Y, %s became +1 and %s became -1", quote(labels[positive]), quote(others[0]))
	default:
		d.Classes[0] = others[0]
		j.note("in Y, %s became +1 and %s became -1 (Options.Positive)", quote(labels[positive]), quote(others[0]))
		if isNumber(others[0]) {
			j.note("for regression on the numbers themselves, set Options.KeepLabels")
		}
	}
}
