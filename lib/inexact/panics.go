package inexact

import "fmt"

// catch, when deferred, turns a panic in the user's code into an error.
func catch(err *error, activity string) {
	if p := recover(); p != nil {
		*err = panicError(p, activity)
	}
}

func panicError(p any, activity string) error {
	if cause, ok := p.(error); ok {
		return fmt.Errorf("%s: panic: %w", activity, cause)
	}
	return fmt.Errorf("%s: panic: %v", activity, p)
}
