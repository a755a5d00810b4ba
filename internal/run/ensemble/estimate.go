package ensemble

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/qwave/qwave/internal/host/capacity"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/run/budget"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// The work of setting a tile up and of observing it, in steps.
const (
	startSteps   = 16
	observeSteps = 4
)

// modelTileSeconds is the time that one tile takes, from the job alone.
func (p *Plan) modelTileSeconds() float64 {
	steps := p.job.Timeline.Steps() + startSteps + observeSteps*int64(p.spec.Times)
	return float64(steps) * solver.StepCost(p.job.Resolved) / 1e9
}

func (p *Plan) stateBytes() float64 { return budget.State(p.job.Resolved) }

// keptBytes is the size of the state that a finished block leaves.
func (p *Plan) keptBytes() float64 {
	if !p.keepsState {
		return 0
	}
	return float64(p.layout.Block) * p.stateBytes()
}

// sizes counts the kept states in.
func (p *Plan) sizes() store.Sizes {
	sizes := p.spec.Sizes(p.layout)
	if sizes.PerBlock += p.keptBytes(); p.keepsState {
		sizes.Files += float64(p.layout.Blocks())
	}
	return sizes
}

// chooseLayout cuts a new store into blocks and segments, from the job alone.
func (p *Plan) chooseLayout() store.Layout {
	return store.ChooseLayout(p.spec, store.Work{
		Tile: solver.Width(p.job.Resolved), TileSeconds: p.modelTileSeconds(), StateBytes: p.stateBytes(),
	})
}

// concurrency says how much is in progress at once.
type concurrency struct {
	tiles  int // each has a goroutine; workers beyond them help inside large members
	blocks int
}

// concurrencyOf allows for enough blocks that nobody waits for the last tile of one.
func (p *Plan) concurrencyOf(tiles int) concurrency {
	tilesPerBlock := (p.layout.Block + p.layout.Tile - 1) / p.layout.Tile
	return concurrency{tiles, min(tiles, (tiles-1)/tilesPerBlock+2, max(1, p.backlog.pendingBlocks()))}
}

// memory estimates the most that the process holds with so much in progress.
func (p *Plan) memory(c concurrency) float64 {
	const program, garbage = 32 << 20, 1.1
	sizes := p.spec.Sizes(p.layout)
	tile := budget.Tile(p.job.Resolved) + sizes.Summary
	block := sizes.Buffers + sizes.Summary
	// One more set of chunks may be on its way to the disk.
	buffers := min(c.blocks+1, p.backlog.pendingBlocks()*p.layout.Segments())
	total := float64(c.tiles)*tile + float64(buffers)*block
	if p.layout.Segments() > 1 || p.keepsState {
		total += float64(c.blocks*p.layout.Block) * p.stateBytes()
	}
	if source, ok := p.job.Source.(*earlierRun); ok {
		total += source.memory(c.tiles)
	}
	return program + garbage*total
}

// Memory estimates the most that the process will hold, in bytes.
func (p *Plan) Memory() float64 { return p.memory(p.atOnce) }

// disk estimates the most that the store will grow by. Each process answers for
// a whole new store, so that shards do not start what they cannot all finish.
func (p *Plan) disk() float64 {
	sizes := p.sizes()
	whole := sizes.Shared + float64(p.layout.Blocks())*(sizes.PerBlock+sizes.Temporary)
	if p.store != nil {
		return float64(p.backlog.pendingBlocks()-len(p.backlog.checkpointed)) * (sizes.PerBlock + sizes.Temporary)
	}
	if p.earlier == nil {
		return whole
	}
	// For a moment there are two of all that cannot be linked.
	copied, held := float64(p.earlier.Members)/float64(p.layout.Block)*p.keptBytes(), p.earlier.Bytes()
	if p.layout.Block != p.earlier.Block || p.layout.Segment != p.earlier.Segment {
		copied += held
	}
	return max(copied, whole-held)
}

// checkCapacity takes on as many tiles as the memory holds, and refuses a
// job that cannot fit.
func (p *Plan) checkCapacity() error {
	need := budget.Need(func(tiles int) float64 { return p.memory(p.concurrencyOf(tiles)) })
	tiles, err := need.Workers(min(p.options.Workers, p.pendingTiles()))
	if err != nil && p.needsSolver() {
		return fmt.Errorf("the job %w; lower space.modes, space.points or output.points", err)
	}
	p.atOnce = p.concurrencyOf(tiles)
	free := capacity.Disk(p.path)
	if p.disk() > free && p.options.Overwrite {
		free += store.DiskUsage(p.path)
	}
	if p.disk() <= free {
		return nil
	}
	remedy := "make room, or move the store and name it with -o"
	if p.store == nil {
		remedy = "choose another place with -o, or store less: " +
			"fewer ensemble.members, output.fields or output.points, or a longer output.every"
	}
	return fmt.Errorf("%s needs about %s on the disk, and %s is free; %s", p.path, capacity.Format(p.disk()), capacity.Format(free), remedy)
}

// Estimate is what a run would take.
type Estimate struct {
	Layout  store.Layout
	Members int // in this process's share
	Pending int // of those

	Memory     float64 // bytes, in this process
	Disk       float64 // bytes, of the finished store
	Temporary  float64 // bytes more, until the statistics are merged
	Files      float64
	KeepsState bool // which Disk includes

	Transforms []string // of one evaluation of the force, a line for each grid

	Workers  int
	Seconds  float64 // for the pending members
	Measured bool    // from a trial, not from the model

	Accuracy *accuracy.Estimate // with a tolerance only
}

// trialTime is about how long Estimate steps for.
const trialTime = 200 * time.Millisecond

// Estimate works out what the run would take. Unless members are very large, it
// times one tile for a moment.
func (p *Plan) Estimate(ctx context.Context) (Estimate, error) {
	sizes, blocks := p.sizes(), float64(p.layout.Blocks())
	e := Estimate{
		Layout: p.layout, Members: p.shareMembers(), Pending: p.shareMembers() - p.backlog.tally.Done(), Workers: p.workersUsed(),
		Memory: p.Memory(), Disk: sizes.Shared + blocks*sizes.PerBlock, Temporary: blocks * sizes.Temporary, Files: sizes.Files,
		KeepsState: p.keepsState,
	}
	s, err := solver.New(p.job.Resolved, p.options.Backend)
	if err != nil {
		return Estimate{}, Refusal{err}
	}
	if p.needsSolver() { // else nobody has asked whether the plans fit in the memory
		e.Transforms = s.Transforms()
	}
	tileSeconds := p.modelTileSeconds()
	if startSteps*solver.StepCost(p.job.Resolved)/1e9 < trialTime.Seconds() {
		measured, err := p.timeTile(s)
		if err != nil {
			return Estimate{}, Refusal{err}
		}
		if e.Measured = measured > 0; e.Measured {
			tileSeconds = measured
		}
	}
	rounds := (p.pendingTiles() + p.atOnce.tiles - 1) / p.atOnce.tiles
	e.Seconds = float64(rounds) * tileSeconds * p.shareLeft()
	if p.job.Time.Tolerance > 0 && p.depth() != accuracy.Off { // the modes may keep it from being met
		e.Accuracy, err = p.check(ctx, p.options.Workers)
	}
	return e, err
}

// timeTile extrapolates the seconds that a tile takes from a short trial. It
// returns 0 if the members fail too soon to tell.
func (p *Plan) timeTile(s *solver.Solver) (float64, error) {
	tile := s.NewTile()
	defer tile.Close()
	var stop atomic.Bool
	defer time.AfterFunc(trialTime, func() { stop.Store(true) }).Stop()

	// Whole runs of the tile are repeated while time lasts, and the best counts.
	best := 0.0
	for best == 0 || !stop.Load() {
		began := time.Now()
		if err := tile.Start(0, min(p.layout.Tile, p.layout.Members)); err != nil {
			return 0, err
		}
		snapshot, setUp := tile.Observe(), time.Since(began)
		for tile.Saved() < p.spec.Times-1 && tile.Advance(&stop) {
			snapshot = tile.Observe()
		}
		stepping := time.Since(began) - setUp
		if snapshot.Status[0] != solver.Sound || tile.Steps() == 0 && p.spec.Times > 1 {
			return best, nil
		}
		seconds := setUp.Seconds() + stepping.Seconds()*float64(p.job.Timeline.Steps())/float64(max(1, tile.Steps()))
		if best == 0 || seconds < best {
			best = max(seconds, 1e-9)
		}
	}
	return best, nil
}
