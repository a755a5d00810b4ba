package bench

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/qwave/qwave/internal/exactdft"
	"github.com/qwave/qwave/internal/lanefft"
	"github.com/qwave/qwave/internal/measure"
	"github.com/qwave/qwave/internal/tile"
	"github.com/qwave/qwave/kernel"
)

var (
	summaryLengths = []int{128, 257}
	defaultLengths = []int{64, 65, 128, 129, 256, 257, 1000, 1024, 4096, 4099}
)

// signals is a batch of random sequences, with exact coefficients of the first.
type signals struct {
	n      int
	values []float64 // tile.Lanes sequences, one after another
	exact  map[int]complex128
}

func newSignals(n int) signals {
	s := signals{n, make([]float64, tile.Lanes*n), map[int]complex128{}}
	random := rand.New(rand.NewPCG(1, uint64(n)))
	for i := range s.values {
		s.values[i] = random.NormFloat64()
	}
	// The exact sum takes time n², so a long transform is sampled.
	const longestInFull, samples = 5000, 64
	if n <= longestInFull {
		for k, z := range exactdft.Forward(s.first()) {
			s.exact[k] = z
		}
		return s
	}
	for range samples {
		k := random.IntN(n/2 + 1)
		s.exact[k] = exactdft.At(s.first(), k)
	}
	return s
}

func (s signals) first() []float64 { return s.values[:s.n] }

// check returns the relative L² error of the first sequence's coefficients.
func (s signals) check(t transformer, coefficients []complex128) (float64, error) {
	var miss, size float64
	for k := range s.n/2 + 1 {
		if exact, known := s.exact[k]; known {
			d := coefficients[k] - exact
			miss += real(d)*real(d) + imag(d)*imag(d)
			size += real(exact)*real(exact) + imag(exact)*imag(exact)
		}
	}
	// An FFT's error grows like ε·√(log n), but gonum finds its twiddles by recurrence.
	limit := 16 * 0x1p-53
	if t.name == measure.Gonum {
		limit *= float64(s.n)
	}
	relative := math.Sqrt(miss / size)
	if !(relative <= limit) {
		return 0, fmt.Errorf("wrong result: the %s form on %s has the relative error %.2g", t.form, t.name, relative)
	}
	return relative, nil
}

// transformer is one implementation of the forward transform, bound to its signals.
type transformer struct {
	name      measure.Implementation
	form      measure.Form
	sequences int    // per call
	call      func() // nil for FFTW, which runs in a process of its own
	first     func() []complex128
}

func tileTransformer(s signals, backend kernel.Backend) transformer {
	plan := lanefft.New(s.n, s.n/2)
	values, line, scratch := tile.Rows(s.n), tile.Rows(lanefft.LineRows(s.n/2)), tile.Rows(plan.ScratchRows(1))
	for i, x := range s.values {
		values[i%s.n*tile.Lanes+i/s.n] = x
	}
	var m tile.Machine
	kernel.Load(&m, backend)
	tape := m.Record(func() { plan.Forward(&m, line, values, tile.Lanes, scratch) })
	return transformer{measure.Implementation(backend), measure.Tile, tile.Lanes, tape.Play, func() []complex128 {
		first := make([]complex128, s.n/2+1)
		for k := range first {
			first[k] = complex(line[k*tile.Pair], line[k*tile.Pair+tile.Lanes])
		}
		return first
	}}
}

func gonumTransformer(s signals) transformer {
	plan, coefficients := fourier.NewFFT(s.n), make([]complex128, s.n/2+1)
	return transformer{measure.Gonum, measure.Single, 1,
		func() { plan.Coefficients(coefficients, s.first()) }, func() []complex128 { return coefficients }}
}

func (r *runner) transformers(s signals) []transformer {
	var all []transformer
	for _, backend := range r.backends() {
		all = append(all, tileTransformer(s, backend))
	}
	if r.fftw != nil {
		all = append(all, transformer{name: measure.FFTW, form: measure.Batch, sequences: tile.Lanes},
			transformer{name: measure.FFTW, form: measure.Single, sequences: 1})
	}
	if gonumCanAfford(s.n) {
		return append(all, gonumTransformer(s))
	}
	r.note("gonum is left out of length %d, which has too large a prime factor for it", s.n)
	return all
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
	all := r.transformers(s)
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
