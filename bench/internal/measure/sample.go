// Package measure holds what benchmarks share: their cases, the way that
// timings are repeated and summarised, and the report.
package measure

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"
)

// Figure summarises the repeats of one measurement.
type Figure struct {
	Median float64 `json:"median"`
	Min    float64 `json:"min"`
	Max    float64 `json:"max"`
}

// Summarize needs at least one sample.
func Summarize(samples []float64) Figure {
	sorted := slices.Sorted(slices.Values(samples))
	last := len(sorted) - 1
	return Figure{Median: (sorted[last/2] + sorted[(last+1)/2]) / 2, Min: sorted[0], Max: sorted[last]}
}

// Spread gives half the range, as a share of the median.
func (f Figure) Spread() string {
	if f.Median == 0 {
		return ""
	}
	return "±" + Percent((f.Max-f.Min)/2/f.Median)
}

func (f Figure) String() string { return fmt.Sprintf("%s %4s", Number(f.Median), f.Spread()) }

// A Sampler makes one repeat of a measurement, and checks what it computed.
type Sampler func() (float64, error)

// Interleave calls the samplers in turn, repeats times over, so that a drift in
// the machine's speed affects them all alike. It returns a Figure for each.
func Interleave(ctx context.Context, repeats int, samplers ...Sampler) ([]Figure, error) {
	samples := make([][]float64, len(samplers))
	for range repeats {
		for i, sampler := range samplers {
			sample, err := sampler()
			// An interrupt also kills child processes, whose errors would hide it.
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], sample)
		}
	}
	figures := make([]Figure, len(samplers))
	for i := range figures {
		figures[i] = Summarize(samples[i])
	}
	return figures, nil
}

// BestPass returns the shortest of five passes, in nanoseconds, which is how the
// FFTW baselines time themselves. Slow passes are not repeated so often.
func BestPass(pass func() (time.Duration, error)) (float64, error) {
	const passes, patience = 5, 100 * time.Millisecond
	best, total := time.Duration(math.MaxInt64), time.Duration(0)
	for i := 0; i < passes && total < patience; i++ {
		took, err := pass()
		if err != nil {
			return 0, err
		}
		// A coarse clock may see no time pass, and callers divide by the result.
		best, total = min(best, max(took, time.Nanosecond)), total+took
	}
	return float64(best), nil
}

// PassLength is roughly how long a pass over a short operation lasts.
const PassLength = 2 * time.Millisecond

// PerCall returns the nanoseconds that one call of a short operation takes.
func PerCall(operation func()) float64 {
	calls := 1
	pass := func() time.Duration {
		began := time.Now()
		for range calls {
			operation()
		}
		return time.Since(began)
	}
	for pass() < PassLength/2 {
		calls *= 2
	}
	best, _ := BestPass(func() (time.Duration, error) { return pass(), nil })
	return best / float64(calls)
}

// GeometricMean averages ratios.
func GeometricMean(ratios []float64) float64 {
	sum := 0.0
	for _, ratio := range ratios {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(ratios)))
}
