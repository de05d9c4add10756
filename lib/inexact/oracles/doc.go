// Package oracles makes inexact oracles, each of which carries its promise.
package oracles
