package measure

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"
)

func TestInterleaveAlternatesAndSummarises(t *testing.T) {
	samples := []float64{9, 10, 1, 40, 2, 20, 4, 30}
	next := func() (float64, error) {
		sample := samples[0]
		samples = samples[1:]
		return sample, nil
	}
	got, err := Interleave(t.Context(), 4, next, next)
	want := []Figure{{Median: 3, Min: 1, Max: 9}, {Median: 25, Min: 10, Max: 40}}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %#v, %v; want %#v", got, err, want)
	}
}

func TestInterleaveReportsFailuresAndInterrupts(t *testing.T) {
	wrong := errors.New("wrong result")
	fail := func() (float64, error) { return 0, wrong }
	if _, err := Interleave(t.Context(), 3, fail); !errors.Is(err, wrong) {
		t.Errorf("a failing sampler gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Interleave(ctx, 3, fail); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupt gives %v", err)
	}
}

func TestBestPass(t *testing.T) {
	for _, test := range []struct {
		passes []time.Duration
		want   float64
	}{
		{[]time.Duration{5, 4, 3, 6, 7, 1}, 3},
		{[]time.Duration{time.Second, 1}, 1e9},
		{[]time.Duration{0, 0, 0, 0, 0}, 1},
	} {
		i := -1
		got, err := BestPass(func() (time.Duration, error) { i++; return test.passes[i], nil })
		if err != nil || got != test.want {
			t.Errorf("%v: got %v, %v; want %v", test.passes, got, err, test.want)
		}
	}
}

func TestGeometricMean(t *testing.T) {
	if got := GeometricMean([]float64{1, 4, 16}); math.Abs(got-4) > 16*0x1p-52 {
		t.Errorf("got %v, want 4", got)
	}
}

func TestNumber(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 0.001: "0.00100", 0.5: "0.500", 1: "1.00", 9.996: "10.0", 99.96: "100", 1004: "1,000", 12_345_678: "12,300,000",
	} {
		if got := Number(x); got != want {
			t.Errorf("Number(%v) = %q, want %q", x, got, want)
		}
	}
}

func TestTableLayouts(t *testing.T) {
	table := Table{Title: "Title", Header: []string{"name", "absent", "ratio"}, Labels: 1}
	table.Add("a", Ratio(0), Ratio(2))
	table.Add("longer", Ratio(0), Ratio(1234))
	table = table.withoutEmptyColumns()
	if got, want := table.Text(), "Title\n  name     ratio\n  a        2.00×\n  longer  1,230×\n"; got != want {
		t.Errorf("text:\n%s\nwant:\n%s", got, want)
	}
	want := "| name | ratio |\n| --- | --: |\n| a | 2.00× |\n| longer | 1,230× |\n"
	if got := table.Markdown(); got != want {
		t.Errorf("Markdown:\n%s\nwant:\n%s", got, want)
	}
}
