//go:build !unix

package main

import (
	"os"
	"syscall"
)

// stopSignals names the signals by which a run is asked to stop.
var stopSignals = map[os.Signal]string{os.Interrupt: "Ctrl-C", syscall.SIGTERM: "SIGTERM"}
