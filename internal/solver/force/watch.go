package force

import (
	"math"
	"slices"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Losses marks the members whose c² + κa has been 0 or less, by half of a lane and by lane.
type Losses [2][simd.Lanes]bool

// A watcher is what one worker keeps for the watches.
type watcher struct {
	extremes [][]float64 // by watch: a row of the least values, and one of the greatest
	// speeds has room for those of a visit, by its rows and by watch. It never moves, so that visits can be looped.
	speeds map[int][][]float64
}

func (f *Force) newWatchers() {
	p := f.processor
	f.watchers, f.sizes = make([]watcher, p.Workers()), simd.Rows(1)
	for i := range f.watchers {
		w := &f.watchers[i]
		w.speeds = map[int][][]float64{}
		for range f.plan.watches {
			w.extremes = append(w.extremes, simd.Rows(2))
			f.reset(w.extremes[len(w.extremes)-1])
		}
	}
	if unit := f.plan.unit; unit != nil {
		simd.Fill(f.arrays[*unit][p.Layout.Offset(grid.Mode{}):][:p.Layout.Width()], f.lane(1))
	}
}

func (f *Force) reset(extremes []float64) {
	simd.Fill(extremes[:simd.Lanes], f.lane(math.Inf(1)))
	simd.Fill(extremes[simd.Lanes:], f.lane(math.Inf(-1)))
}

// halves counts the numbers in a lane.
func (f *Force) halves() int {
	if f.processor.Machine.Precision == simd.Float32 {
		return 2
	}
	return 1
}

// lane returns the one whose numbers are all x.
func (f *Force) lane(x float64) float64 {
	if f.halves() == 1 {
		return x
	}
	return simd.Join(float32(x), float32(x))
}

// number reads one of those in a lane.
func (f *Force) number(lane float64, half int) float64 {
	if f.halves() == 1 {
		return lane
	}
	first, second := simd.Split(lane)
	return float64([...]float32{first, second}[half])
}

// keep takes some rows into a worker's extremes. The kernel reads eight rows at a time,
// and here these overlap rather than leave a rest.
func (f *Force) keep(w watch, worker, rows int, values []float64) {
	apart := rows / simd.Lanes
	f.processor.Machine.Do(w.keeper.op, rows-(simd.Lanes-1)*apart, simd.Same(f.watchers[worker].extremes[w.number]),
		simd.Operand{Data: values, Step: simd.Lanes, Stride: apart * simd.Lanes})
}

// runWatched runs a trip's program on some rows, and shows them to its watches.
func (f *Force) runWatched(i, worker, rows int, outputs, inputs [][]float64) {
	watches, room := f.plan.trips[i].watches, f.watchers[worker].speeds
	if room[rows] == nil {
		room[rows] = make([][]float64, len(f.plan.watches))
	}
	speeds, outputs := room[rows], slices.Clip(outputs)
	for _, w := range watches {
		if w.line != nil {
			f.keep(w, worker, rows, inputs[w.source])
			continue
		}
		if speeds[w.number] == nil {
			speeds[w.number] = simd.Rows(rows)
		}
		outputs = append(outputs, speeds[w.number])
	}
	f.evaluators[i][worker].Run(f.processor.Machine, rows, outputs, inputs)
	for _, w := range watches {
		if w.line == nil {
			f.keep(w, worker, rows, speeds[w.number])
		}
	}
}

// shape is that of runWatched, if a leaf could take it in. Such a leaf watches its first field only.
func (f *Force) shape(i, worker int) (name string, coefficients [][]float64) {
	name, coefficients = f.evaluators[i][worker].Shape()
	watches := f.plan.trips[i].watches
	if len(watches) == 0 {
		return name, coefficients
	}
	if w := watches[0]; name != "" && len(watches) == 1 && w.line != nil && w.source == 0 {
		return name + w.keeper.shape, append(coefficients, f.watchers[worker].extremes[w.number])
	}
	return "", nil
}

// WatchUnfiltered records a look at a state of which the force sees only a filtered copy.
// When the tape is played, it is taken only if due reports true.
func (f *Force) WatchUnfiltered(at modes.State, due func() bool) {
	i, m := len(f.plan.trips)-1, f.processor.Machine
	if i < 0 || !f.plan.trips[i].unfiltered {
		return
	}
	look := m.Record(func() {
		for _, e := range f.evaluators[i] {
			e.Refresh()
		}
		f.travel(i, at)
	})
	unsure := func(w watch) bool { return w.line == nil || !f.surelyPositive(*w.line, at[w.field].U) }
	m.Go(func() {
		if due() && slices.ContainsFunc(f.plan.trips[i].watches, unsure) {
			look.Play()
		}
	})
}

// surelyPositive spares a transform, since the sizes of the amplitudes add up to a bound on |u|.
// The margin dwarfs the rounding, so the answer changes no member's fate.
func (f *Force) surelyPositive(l line, u []float64) bool {
	const widened, block = 1.02, simd.Lanes * simd.Lanes
	m, layout := f.processor.Machine, &f.processor.Layout
	blocks := len(u) / block
	clear(f.sizes)
	m.Do(simd.TotalSizeOfBlock, blocks, simd.Same(f.sizes), simd.Operand{Data: u, Step: block})
	m.Do(simd.TotalSize, len(u)%block/simd.Lanes, simd.Same(f.sizes), simd.Each(u[blocks*block:]))
	offsets, slopes := f.factors[l.offset], f.factors[l.slope]
	for half := range f.halves() {
		bound := 0.0
		for lane, size := range f.sizes {
			if !layout.Spread {
				bound = 0
			}
			bound += f.number(size, half)
			if !(widened*bound*math.Abs(f.number(slopes[lane], half)) < f.number(offsets[lane], half)) {
				return false
			}
		}
	}
	return true
}

// TakeLosses adds the members that the evaluations since the last call have seen lose
// hyperbolicity. In a spread layout, the one member of each half is in lane 0.
func (f *Force) TakeLosses(losses *Losses) {
	lastLane := f.processor.Layout.Width() - 1
	for _, own := range f.watchers {
		for _, w := range f.plan.watches {
			extremes := own.extremes[w.number]
			for half := range f.halves() {
				for lane := range simd.Lanes {
					speed := f.number(extremes[lane], half)
					if w.line != nil && !math.IsInf(speed, 1) {
						slope := f.number(f.factors[w.line.slope][lane], half)
						if slope < 0 {
							speed = f.number(extremes[simd.Lanes+lane], half)
						}
						speed = f.number(f.factors[w.line.offset][lane], half) + float64(slope*speed)
					}
					if speed <= 0 {
						losses[half][min(lane, lastLane)] = true
					}
				}
			}
			f.reset(extremes)
		}
	}
}
