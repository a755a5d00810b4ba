//go:build linux

package main

import (
	"slices"
	"testing"

	"github.com/qwave/qwave/bench/internal/measure"
)

func TestSpeedupsAreHalvedWithoutAVX512(t *testing.T) {
	ours, baseline := measure.Figure{Median: 100, Min: 98, Max: 104}, measure.Figure{Median: 500, Min: 500, Max: 500}
	for hasAVX512, judgement := range map[bool][]string{true: {"≥ 8×", "**missed**"}, false: {"≥ 4× (8× with AVX-512)", "met"}} {
		table := newTargets("", hasAVX512)
		table.faster("step", ours, baseline, table.speedup(8))
		want := append([]string{"step", "100 ns ±3%", "500 ns ±0%", "5.00×"}, judgement...)
		if !slices.Equal(table.Rows[0], want) {
			t.Errorf("got %q, want %q", table.Rows[0], want)
		}
	}
}

func TestOnlyRunsOfASecondCount(t *testing.T) {
	const startUp, perUnit = 0.05, 1e-3
	var last outcome
	var lastUnits int
	ns, err := new(rig).lasting(1, func(units int) (outcome, error) {
		last, lastUnits = outcome{seconds: startUp + perUnit*float64(units)}, units
		return last, nil
	})()
	if err != nil || last.seconds < 1 || lastUnits%8 != 0 || ns != last.seconds*1e9/float64(lastUnits) {
		t.Errorf("got %v ns, %v, from %d units in %v s", ns, err, lastUnits, last.seconds)
	}
}
