package ensemble

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/budget"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// An earlierBlock holds the members of one block of an earlier run, at its chosen time.
type earlierBlock struct {
	first, count     int
	status, failedAt []float64
	values           [][]float64 // by variable, member after member
}

// A blockCache keeps the last few blocks, since workers ask for one member at a time.
type blockCache struct {
	mutex  sync.Mutex
	recent []cachedBlock
	solver *solver.Solver // of the earlier job, once it is needed
}

type cachedBlock struct {
	index int
	get   func() (*earlierBlock, error)
}

// cacheBytes is what a blockCache holds, unless one block is larger.
const cacheBytes = 128 << 20

// blockBytes is the size of an earlierBlock.
func (e *earlierRun) blockBytes() float64 {
	size := max(2*grid.CoefficientCount(e.job.Space.Modes), grid.Points(e.job.Output.Points))
	return 8 * float64(e.store.Block) * (2 + float64(len(e.variables))*float64(size))
}

// memory estimates what the source holds while so many tiles start from it.
func (e *earlierRun) memory(tiles int) float64 {
	reading := e.blockBytes()
	if len(e.fromState) > 0 {
		reading += float64(e.store.Block)*budget.State(e.job.Resolved) + budget.Tile(e.job.Resolved)
	}
	blocks := e.store.Blocks()
	return min(cacheBytes, float64(blocks)*e.blockBytes()) + float64(min(tiles, blocks))*reading
}

// member returns the block that holds a member of the new job, and its place there.
func (e *earlierRun) member(member int) (*earlierBlock, int, error) {
	if e.Members() == 1 {
		member = 0
	}
	c, index := &e.blocks, member/e.store.Block
	c.mutex.Lock()
	wanted := cachedBlock{index: index}
	if i := slices.IndexFunc(c.recent, func(b cachedBlock) bool { return b.index == index }); i >= 0 {
		wanted = c.recent[i]
	} else {
		const mostBlocks = 256
		wanted.get = sync.OnceValues(func() (*earlierBlock, error) { return e.readBlock(index) })
		stay := min(len(c.recent), mostBlocks, max(0, int(cacheBytes/e.blockBytes())-1))
		c.recent = append(slices.Delete(c.recent, 0, len(c.recent)-stay), wanted)
	}
	c.mutex.Unlock()
	b, err := wanted.get()
	return b, member % e.store.Block, err
}

func (e *earlierRun) readBlock(index int) (b *earlierBlock, err error) {
	s := e.store
	b = &earlierBlock{values: make([][]float64, len(e.variables))}
	b.first, b.count = s.BlockMembers(index)
	if b.status, err = s.ReadBox(naming.Status, []int{b.first}, []int{b.count}); err != nil {
		return nil, err
	}
	if b.failedAt, err = s.ReadBox(naming.FailedAt, []int{b.first}, []int{b.count}); err != nil {
		return nil, err
	}
	// A member that failed only later has a norm.
	norms, err := s.ReadBox(naming.Norm, []int{b.first, e.index}, []int{b.count, 1})
	if err != nil {
		return nil, err
	}
	for i, norm := range norms {
		if math.IsNaN(b.status[i]) {
			return nil, fmt.Errorf("%s has been changed, and is no longer finished", s.Path())
		}
		if !math.IsNaN(norm) {
			b.status[i], b.failedAt[i] = float64(solver.Sound), math.NaN()
		}
	}
	for i, name := range e.variables {
		if slices.Contains(e.fromState, name) {
			continue
		}
		a, _ := s.Array(name)
		start, count := make([]int, len(a.Shape)), slices.Clone(a.Shape)
		start[0], start[1], count[0], count[1] = b.first, e.index, b.count, 1
		if b.values[i], err = s.ReadBox(name, start, count); err != nil {
			return nil, err
		}
	}
	if len(e.fromState) > 0 {
		err = e.settle(index, b)
	}
	return b, err
}

// settle takes the coefficients from the kept state. That still owes the end of
// its last step, which only the earlier job's own solver can give.
func (e *earlierRun) settle(index int, b *earlierBlock) error {
	state, err := e.store.KeptState(index)
	if err != nil {
		return err
	}
	s, err := e.earlierSolver()
	if err != nil {
		return err
	}
	tile := s.NewTile()
	defer tile.Close()
	width, size := e.store.Tile, 2*grid.CoefficientCount(e.job.Space.Modes)
	sources := (&Plan{job: e.job, spec: specOf(e.job)}).sources(e.fromState)
	for first := 0; first < b.count; first += width {
		count := min(width, b.count-first)
		saved := stateOf(tileLists(state, first/width), count, solver.StateLen(e.job.Resolved))
		if saved == nil {
			return fmt.Errorf("%s has a kept state that is not one of its job", e.store.Path())
		}
		if err := tile.Restore(b.first+first, count, saved); err != nil {
			return err
		}
		snapshot := tile.Observe()
		for i, name := range e.fromState {
			values, lanes := &b.values[slices.Index(e.variables, name)], sources[i].of(snapshot)
			for lane := range count {
				for entry := range size {
					*values = append(*values, lanes[entry*width+lane])
				}
			}
		}
	}
	return nil
}

// earlierSolver observes the coefficients, and nothing else that it need not.
func (e *earlierRun) earlierSolver() (_ *solver.Solver, err error) {
	e.blocks.mutex.Lock()
	defer e.blocks.mutex.Unlock()
	if e.blocks.solver != nil {
		return e.blocks.solver, nil
	}
	p := e.job.Stated
	p.Output = problem.Output{Start: p.Output.Start, Every: p.Output.Every, Times: p.Output.Times, Fields: e.fromState}
	j := new(job.Job)
	if j.Resolved, err = problem.Resolve(p); err == nil && e.job.Choice != nil {
		err = choose(j, *e.job.Choice)
	}
	if err == nil {
		e.blocks.solver, err = solver.New(j.Resolved, kernel.Auto)
	}
	return e.blocks.solver, err
}

// Fate implements [problem.Source].
func (e *earlierRun) Fate(member int) (status int, failedAt float64, err error) {
	b, i, err := e.member(member)
	if err != nil {
		return 0, 0, err
	}
	return int(b.status[i]), b.failedAt[i], nil
}

// An earlierVariable is a [problem.Sampler] or a [problem.Spectra], as the variable has it.
type earlierVariable struct {
	run   *earlierRun
	index int
}

func (v earlierVariable) Shape() []int { return v.run.job.Output.Points }
func (v earlierVariable) Modes() []int { return v.run.job.Space.Modes }

// Read gives zeros for a member that has failed.
func (v earlierVariable) Read(member int, dst []float64) error {
	b, i, err := v.run.member(member)
	if err != nil {
		return err
	}
	if b.status[i] != float64(solver.Sound) {
		clear(dst)
		return nil
	}
	size := len(b.values[v.index]) / b.count
	copy(dst, b.values[v.index][i*size:][:size])
	return nil
}
