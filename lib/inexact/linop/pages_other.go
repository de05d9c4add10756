//go:build !linux

package linop

func askForHugePages([]float64) {}
