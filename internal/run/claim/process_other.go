//go:build !linux && !darwin && !windows

package claim

// On other systems every holder is judged by its heartbeat.

func processTable() string { return "" }

func inspect(int) (start string, state verdict) { return "", unproven }
