//go:build !linux

package sharedfs

func forgetAbsence(parent, path string) {}
