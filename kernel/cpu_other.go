//go:build !(amd64 || arm64) || purego

package kernel

func accelerated() []*implementation { return nil }

func lack(Backend) string { return "this build has no assembly" }
