package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// walltime is the value of --walltime; zero means no limit.
type walltime time.Duration

func (w *walltime) Type() string { return "DURATION" }

func (w *walltime) String() string {
	if *w == 0 {
		return ""
	}
	return time.Duration(*w).String()
}

func (w *walltime) Set(text string) error {
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return errors.New("give a positive time with its units, such as 90s, 45m or 3h50m")
	}
	*w = walltime(limit)
	return nil
}

// untilStopped returns a context that ends, with the reason as its cause, at the
// first of stopSignals or after the walltime.
func untilStopped(parent context.Context, limit walltime) (ctx context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(parent)
	received := make(chan os.Signal, 1)
	for s := range stopSignals {
		// Under nohup, a hang-up is to be ignored.
		if s != syscall.SIGHUP || !signal.Ignored(s) {
			signal.Notify(received, s)
		}
	}
	var deadline <-chan time.Time
	if limit > 0 {
		deadline = time.After(time.Duration(limit))
	}
	go func() {
		select {
		case s := <-received:
			cancel(errors.New(stopSignals[s]))
			// Launchers repeat their signals, but a later Ctrl-C means "now".
			time.AfterFunc(time.Second, func() { signal.Reset(os.Interrupt) })
		case <-deadline:
			cancel(fmt.Errorf("--walltime %v", &limit))
		case <-ctx.Done():
		}
	}()
	// The signals stay caught, so that a late one cannot change the exit status.
	return ctx, func() { cancel(nil) }
}
