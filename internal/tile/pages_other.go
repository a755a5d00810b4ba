//go:build !linux

package tile

func preferHugePages([]float64) {}
