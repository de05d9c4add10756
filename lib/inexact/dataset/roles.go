package dataset

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A role is what the options make of a column.
type role int

const (
	feature role = iota
	target
	dropped
	oneHot
)

// assignRoles returns the role of each column that the options mention.
func (j *job) assignRoles(t *table) (map[int]role, error) {
	var targets []string
	if j.Target != "" {
		if t.labels != nil {
			return nil, errors.New("the file's labels are the target: leave Options.Target empty")
		}
		targets = []string{j.Target}
	}
	roles := map[int]role{}
	for _, option := range []struct {
		name    string
		columns []string
		role    role
	}{{"Target", targets, target}, {"Drop", j.Drop, dropped}, {"OneHot", j.OneHot, oneHot}} {
		for _, ref := range option.columns {
			c, err := j.find(t, ref)
			if err != nil {
				return nil, fmt.Errorf("in Options.%s: %w", option.name, err)
			}
			if roles[c] != feature && roles[c] != option.role {
				return nil, fmt.Errorf("column %s is in more than one of Options.Target, Drop and OneHot", quote(t.name(c)))
			}
			roles[c] = option.role
		}
	}
	return roles, nil
}

// columnNumber reads "3", "-1", or "#3", which is a number whatever the names.
func columnNumber(ref string) (int, bool) {
	n, err := strconv.Atoi(strings.TrimPrefix(strings.TrimSpace(ref), "#"))
	return n, err == nil
}

// find returns the column with the given name, or else with that number.
func (j *job) find(t *table, ref string) (int, error) {
	n, isNumber := columnNumber(ref)
	exact, _ := cleanText([]byte(ref))
	for _, same := range []func(string) bool{
		func(name string) bool { return name == string(exact) },
		func(name string) bool { return fold(name) == fold(string(exact)) },
	} {
		var found []int
		for c, name := range t.names {
			if name != "" && same(name) {
				found = append(found, c)
			}
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("columns %d and %d are both called %s: give the number", found[0]+1, found[1]+1, quote(ref))
		}
		if len(found) == 1 {
			if isNumber && n != found[0]+1 && n > 0 && n <= t.cols {
				j.note(`took %s for the name of column %d; "#%d" would be column %d`, quote(ref), found[0]+1, n, n)
			}
			return found[0], nil
		}
	}
	switch {
	case isNumber && n > 0 && n <= t.cols:
		return n - 1, nil
	case isNumber && n < 0 && n >= t.padding-t.cols:
		return t.cols - t.padding + n, nil
	case isNumber:
		return 0, fmt.Errorf("there is no column %d: they count from 1 to %d, or back from -1", n, t.cols)
	case t.names == nil:
		return 0, fmt.Errorf("there is no column %s, since the file has no names: give a number from 1 to %d", quote(ref), t.cols)
	}
	return 0, fmt.Errorf("there is no column %s among %s", quote(ref), quoteAll(t.names))
}
