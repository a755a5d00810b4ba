package bench

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/fft"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

var (
	summaryLengths = []int{128, 257}
	defaultLengths = []int{64, 65, 128, 129, 256, 257, 1000, 1024, 4096, 4099}
)

func (r *runner) transformers(s signals) ([]transformer, error) {
	var all []transformer
	for _, backend := range r.backends() {
		all = append(all, tileTransformer(s, backend))
	}
	// The public package always takes the fastest backend.
	if fastest := kernel.Available()[0]; slices.Contains(r.backends(), fastest) {
		name := measure.Implementation(fastest)
		batch, err := batchTransformer(s, name)
		if err != nil {
			return nil, err
		}
		all = append(all, batch, singleTransformer(s, name, fft.NewFFT(s.n).Coefficients))
	}
	if r.fftw != nil {
		all = append(all, transformer{name: measure.FFTW, form: measure.Batch, sequences: simd.Lanes},
			transformer{name: measure.FFTW, form: measure.Single, sequences: 1})
	}
	if gonumCanAfford(2, s.n) {
		return append(all, singleTransformer(s, measure.Gonum, fourier.NewFFT(s.n).Coefficients)), nil
	}
	r.note("gonum is left out of length %d, which has too large a prime factor for it", s.n)
	return all, nil
}

func (r *runner) transforms(ctx context.Context) error {
	lengths := defaultLengths
	if len(r.Lengths) > 0 {
		lengths = r.Lengths
	} else if r.summary() {
		lengths = summaryLengths
	}
	for _, n := range lengths {
		r.Progress(fmt.Sprint("fft, length ", n))
		if err := r.transform(ctx, newSignals(n)); err != nil {
			return fmt.Errorf("fft, length %d: %w", n, err)
		}
	}
	return nil
}

func (r *runner) transform(ctx context.Context, s signals) error {
	all, err := r.transformers(s)
	if err != nil {
		return err
	}
	rows := make([]measure.FFTRow, len(all))
	samplers := make([]measure.Sampler, len(all))
	for i, t := range all {
		row := &rows[i]
		*row = measure.FFTRow{Length: s.n, Implementation: t.name, Form: t.form}
		samplers[i] = func() (ns float64, err error) {
			if t.name != measure.FFTW {
				ns = measure.PerCall(t.call) / float64(t.sequences)
				row.Error, err = s.check(t, t.first())
				return ns, err
			}
			done, err := r.fftw.Forward(ctx, s.n, s.values[:t.sequences*s.n])
			if err == nil {
				row.InstructionSet = done.InstructionSet
				row.Error, err = s.check(t, done.Coefficients)
			}
			return done.Nanoseconds, err
		}
	}
	figures, err := measure.Interleave(ctx, r.Repeats, samplers...)
	for i, ns := range figures {
		// FFTW is compared on as many sequences; gonum has only one form.
		medians := map[measure.Implementation]float64{}
		for j, other := range all {
			if other.name == measure.Gonum || other.sequences == all[i].sequences {
				medians[other.name] = figures[j].Median
			}
		}
		rows[i].Nanoseconds, rows[i].Speedups = ns, speedups(ns.Median, medians)
		r.report.FFT = append(r.report.FFT, rows[i])
	}
	return err
}
