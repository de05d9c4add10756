// Package painter lets package show save a figure without importing package
// render, so that only a program that wants gonum/plot links it.
package painter

// Save draws a *show.Figure into a file. Package render sets it when linked.
var Save func(path string, figure any) error
