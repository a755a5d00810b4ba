package main

import (
	"strings"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/run/ensemble"
	"github.com/qwave/qwave/internal/run/shard"
)

func TestProgressInALogIsOccasional(t *testing.T) {
	for share, want := range map[shard.Share]struct {
		lines int
		first string
	}{
		shard.Whole:            {9, "50% done after 10s, 1h00m left, 1 member-steps/s"},
		{Index: 3, Count: 100}: {3, "shard 3/100: 58% done after 10m00s, 50m10s left, 1 member-steps/s"},
	} {
		var log strings.Builder
		display := newProgressDisplay(&log, share)
		// An hour of a run that was half done before.
		for second := range 3600 {
			fresh := float64(second)
			display.show(ensemble.Progress{Total: 7220, Done: 3610 + fresh, Fresh: fresh, Elapsed: time.Duration(second) * time.Second})
		}
		if lines := strings.Split(strings.TrimSpace(log.String()), "\n"); len(lines) != want.lines || lines[0] != want.first {
			t.Errorf("share %v logs:\n%s", share, &log)
		}
	}
}

func TestFormatSeconds(t *testing.T) {
	for seconds, want := range map[float64]string{
		0: "0.001s", 0.314: "0.31s", 9.97: "10s", 59.6: "1m00s", 13800: "3h50m", 1e6: "12 days",
	} {
		if got := formatSeconds(seconds); got != want {
			t.Errorf("formatSeconds(%v) = %q, want %q", seconds, got, want)
		}
	}
}
