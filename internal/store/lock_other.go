//go:build !linux && !darwin

package store

func lockFolder(string) (unlock func(), locked bool) { return func() {}, false }
