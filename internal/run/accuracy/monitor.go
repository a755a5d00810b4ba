package accuracy

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// A Watch says where the monitors of a run double a single step, to catch a step
// that turns bad after the time that the check could cover.
type Watch struct {
	problem *problem.Resolved
	bare    *problem.Resolved
	options Options
	tiles   []int   // their first members
	steps   []int64 // rising
}

// NewWatch plans the single steps of a run that is checked to this depth.
func NewWatch(r *problem.Resolved, depth Depth, o Options) *Watch {
	const fewest, most = 4, 32 // for each tile
	w := &Watch{problem: r, options: Options{Backend: o.Backend, Workers: 1}}
	end := r.Timeline.Steps()
	if depth == Off || end == 0 || r.Time.Tolerance > 0 || depth == Full && !r.Noisy() {
		return w
	}
	c, err := planCheck(r, depth)
	seen := c.horizon()
	if r.Noisy() || c.narrow {
		seen = 0 // the check never saw the run's own states
	}
	if c.narrow {
		c.problem, err = bare(r)
	}
	width := solver.Width(r)
	if err != nil || seen == end || fits(o.Reserved+comparison{problem: c.problem, members: make([]int, width)}.memory()) != nil {
		return w
	}
	seconds := monitorPart * allowance(r)
	if c.horizon() == 0 || c.narrow {
		seconds = (1 - narrowPart) * allowance(r)
	}
	for _, member := range sample(r, sampleSize(r)) {
		if first := member / width * width; !slices.Contains(w.tiles, first) {
			w.tiles = append(w.tiles, first)
		}
	}
	p := pairPrice(c.problem, min(width, r.Ensemble.Members))
	affordable := func() int64 {
		return int64(min(most, (seconds/float64(len(w.tiles))-p.setUp)/(p.step+float64(2*p.mark))))
	}
	for len(w.tiles) > 1 && affordable() < fewest {
		w.tiles = w.tiles[:len(w.tiles)-1]
	}
	n := min(affordable(), end-seen)
	for i := int64(1); i <= n; i++ {
		w.steps = append(w.steps, seen+(end-seen)*i/n-1)
	}
	w.bare = c.problem
	return w
}

// A Monitor follows one tile after another through a run. It serves one goroutine.
type Monitor struct {
	*Watch
	Findings Findings

	first, count int
	pending      []int64 // the steps yet to be doubled in this tile

	metric        *metric
	solutions     []float64
	whole, halves *batch
}

// NewMonitor returns a monitor for one worker.
func (w *Watch) NewMonitor() *Monitor { return &Monitor{Watch: w} }

// Close frees the monitor's own tiles.
func (m *Monitor) Close() {
	m.whole.close()
	m.halves.close()
	m.whole, m.halves = nil, nil
}

// Follow turns to the tile with these members, wherever it stands.
func (m *Monitor) Follow(first, count int) {
	m.first, m.count, m.pending = first, count, nil
	if slices.Contains(m.tiles, first) {
		m.pending = m.steps
	}
}

// Advance is [solver.Tile.Advance], with the single steps that fall due on the way.
func (m *Monitor) Advance(tile *solver.Tile, stop *atomic.Bool) (arrived bool, err error) {
	for len(m.pending) > 0 {
		if tile.Steps() < m.pending[0] {
			if arrived := tile.AdvanceUpTo(m.pending[0], stop); arrived || tile.Steps() < m.pending[0] {
				return arrived, nil
			}
		}
		if tile.Steps() == m.pending[0] { // else it was restored beyond, or has no sound member
			if err := m.doubleStep(tile); err != nil {
				return false, err
			}
		}
		if m.pending = m.pending[1:]; len(m.pending) == 0 {
			m.Close()
		}
	}
	return tile.Advance(stop), nil
}

func (m *Monitor) read(tile *solver.Tile) []float64 {
	if m.metric == nil {
		m.metric, m.solutions = newMetric(m.problem), make([]float64, solver.Width(m.problem)*solver.StateLen(m.problem))
	}
	solutions := m.solutions[:m.count*solver.StateLen(m.problem)]
	tile.Solution(solutions)
	return solutions
}

func (m *Monitor) doubleStep(tile *solver.Tile) (err error) {
	if m.whole == nil || m.whole.members[0] != m.first {
		m.Close()
		members := make([]int, m.count)
		for lane := range members {
			members[lane] = m.first + lane
		}
		if m.whole, err = newBatch(m.bare, 1, members, m.options); err != nil {
			return err
		}
		if m.halves, err = newBatch(halved(m.bare), 2, members, m.options); err != nil {
			return err
		}
	}
	size, err := singleStep(context.Background(), m.whole, m.halves, tile.Steps(), m.read(tile))
	m.Findings.Add(Findings{SingleStep: size, SingleStepTime: markAt(m.problem.Timeline, tile.Steps()).time})
	return err
}

// A Tail is what is known of one member's highest modes. It is zero while they resolve the member.
type Tail struct {
	largest  float64 // tail_fraction
	lostAt   int     // the first saved time at which that passed the limit
	highest  float64 // the largest share of the highest modes in H¹×L²
	measured float64 // the tail_fraction at which that was last measured
}

// See updates the tails of the tile's members from a snapshot. Those of failed members are cleared.
func (m *Monitor) See(tile *solver.Tile, snapshot *solver.Snapshot, tails []Tail) {
	const growth = 1.25 // of a tail, before the highest modes are measured again
	var solutions []float64
	for lane, fraction := range snapshot.TailFraction[:m.count] {
		tail := &tails[lane]
		if snapshot.Status[lane] != solver.Sound {
			*tail = Tail{}
		}
		// Noise fills the highest modes whatever their number.
		if !(fraction > max(tailLimit, tail.largest)) || m.problem.Noisy() {
			continue
		}
		if tail.largest == 0 {
			tail.lostAt = tile.Saved()
		}
		if tail.largest = fraction; fraction > growth*tail.measured {
			if solutions == nil {
				solutions = m.read(tile)
			}
			size := solver.StateLen(m.problem)
			tail.measured, tail.highest = fraction, max(tail.highest, m.highestShare(solutions[lane*size:][:size]))
		}
	}
}

// highestShare is the share, in H¹×L², of the last eighth of the modes. It stands for what lies beyond them.
func (m *Monitor) highestShare(solution []float64) float64 {
	var lower []int
	for _, k := range m.problem.Space.Modes {
		lower = append(lower, max(1, k-max(2, k/8)))
	}
	measured := m.metric.measure(solution, nil, shapeOf(lower))
	return relative(measured.beyond, measured.norm)
}
