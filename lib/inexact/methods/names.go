package methods

import (
	"fmt"
	"reflect"
	"strings"
)

// describe names a method with the fields that are set, such as "STM{Tau: 2}".
func describe(method any) string {
	v := reflect.ValueOf(method)
	var fields []string
	for field, value := range v.Fields() {
		switch value = reflect.Indirect(value); {
		case !value.IsValid(), value.IsZero() && field.Type.Kind() != reflect.Pointer:
		case value.Kind() == reflect.Func, value.Kind() == reflect.Bool:
			fields = append(fields, field.Name)
		case value.CanFloat():
			fields = append(fields, fmt.Sprintf("%s: %.4g", field.Name, value.Float()))
		default:
			fields = append(fields, fmt.Sprintf("%s: %v", field.Name, value))
		}
	}
	if len(fields) == 0 {
		return v.Type().Name()
	}
	return v.Type().Name() + "{" + strings.Join(fields, ", ") + "}"
}

func (m Adaptive) String() string       { return describe(m) }
func (m AdaptiveIPGM) String() string   { return describe(m) }
func (m DGM) String() string            { return describe(m) }
func (m FGM) String() string            { return describe(m) }
func (m FIPGM) String() string          { return describe(m) }
func (m GD) String() string             { return describe(m) }
func (m IPGM) String() string           { return describe(m) }
func (m PGM) String() string            { return describe(m) }
func (m SESOP) String() string          { return describe(m) }
func (m STM) String() string            { return describe(m) }
func (m STM2) String() string           { return describe(m) }
func (m TripleMomentum) String() string { return describe(m) }

func (r StopRule) String() string {
	if r < NoRule || r > PathRule {
		return fmt.Sprint(int(r))
	}
	return [...]string{"NoRule", "GapRule", "PathRule"}[r]
}
