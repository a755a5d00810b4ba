package store

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
)

// A Fault is a file that is missing or holds the wrong thing.
type Fault struct {
	Key   string // its path within the store
	Cause error  // names it too

	loss loss
	unit unit // if that is what is lost
}

// A loss says what goes with a file.
type loss int

const (
	lostMetadata loss = iota
	lostNote
	lostUnit
)

// An inspection gathers the faults of a store.
type inspection struct {
	*Store
	thorough bool // read everything, not only sizes and tails

	mutex  sync.Mutex
	faults []Fault
	tally  Tally
	err    error // the first that is no damage
}

// note reports whether err is nil.
func (in *inspection) note(fault Fault, err error) bool {
	if err == nil {
		return true
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if fault.Cause = asDamage(err); fault.Cause != nil {
		in.faults = append(in.faults, fault)
	} else if in.err == nil {
		in.err = in.diagnose(err)
	}
	return false
}

func (in *inspection) noteIn(u unit, key string, err error) bool {
	return in.note(Fault{Key: key, loss: lostUnit, unit: u}, err)
}

// Check glances at the metadata, the coordinates, the given done blocks and any
// merged statistics: each chunk must have its size and its last bytes. It returns
// the first fault, or the tally of the blocks.
func (s *Store) Check(done []int) (Tally, error) {
	in := &inspection{Store: s}
	in.checkMetadata()
	in.checkFinished(context.Background(), done)
	if faults := in.sorted(); len(faults) > 0 {
		return Tally{}, &DamageError{Path: s.path, Cause: faults[0].Cause, Repairable: true}
	}
	return in.tally, in.err
}

// Verify reads all of a store, which may be in use, and lists every fault.
func (s *Store) Verify(ctx context.Context) ([]Fault, error) {
	in := &inspection{Store: s, thorough: true}
	// In this order, a run that goes on cannot make its work look lost.
	complete := !s.exists(unfinishedKey) && (s.HasChecksums() || s.Merged())
	checkpointed, err := s.CheckpointedBlocks()
	if err != nil {
		return nil, err
	}
	done, err := s.listBlocks(naming.Status)
	if err != nil {
		return nil, s.diagnose(err)
	}
	in.checkMetadata()
	in.checkNotes(complete && s.HasChecksums())
	in.checkFinished(ctx, done)
	if complete {
		in.checkNothingPending(done)
	} else {
		in.checkWorkInProgress(ctx, done, checkpointed)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return in.sorted(), in.err
}

func (in *inspection) sorted() []Fault {
	slices.SortFunc(in.faults, func(a, b Fault) int { return strings.Compare(a.Key, b.Key) })
	return slices.CompactFunc(in.faults, func(a, b Fault) bool { return a.Key == b.Key })
}

// checkMetadata lets users add attributes and variables of their own.
func (in *inspection) checkMetadata() {
	files, err := in.zarrMetadata()
	in.note(Fault{}, err)
	for _, key := range slices.Sorted(maps.Keys(files)) {
		text, err := fs.ReadFile(in.files, key)
		// A run on format 1 asks no more of the files than the release that wrote them.
		lenient := !in.HasChecksums() && !in.thorough && json.Valid(text)
		if err == nil && !lenient && !zarr.Covers(text, files[key]) {
			err = badRecord(key)
		}
		in.note(Fault{Key: key, loss: lostMetadata}, err)
	}
	if in.HasChecksums() {
		for _, key := range manifestKeys {
			m, err := readDocument[manifest](in.files, key)
			if err == nil && m.Stamp != in.Stamp {
				err = badRecord(key)
			}
			in.note(Fault{Key: key, loss: lostMetadata}, err)
		}
	}
}

func (in *inspection) checkFinished(ctx context.Context, done []int) {
	var units []unit
	if !in.LostCoordinates() {
		units = append(units, coordinatesUnit)
	}
	if in.Merged() {
		units = append(units, statisticsUnit)
	}
	for _, block := range done {
		units = append(units, unit(block))
	}
	inParallel(units, func(u unit) error {
		if ctx.Err() == nil {
			in.checkUnit(u)
		}
		return nil
	})
}

func (in *inspection) checkUnit(u unit) {
	// Without the seal, the chunks can still be looked for.
	sums, err := in.readSeal(u)
	in.noteIn(u, u.sealKey(), err)
	var tally Tally
	if block := int(u); u >= 0 {
		tally, err = in.blockTally(block)
		in.noteIn(u, statusKey(block), err)
		if in.thorough && in.KeepsState {
			_, err := in.readRecord(stateKey(block))
			in.noteIn(u, stateKey(block), err)
		}
	}
	for c := range in.chunks(u) {
		switch {
		case mayLack(c, tally):
			continue
		case sums != nil && (in.thorough || c.array.Name == naming.Status):
			_, err = in.readChunk(c, sums)
		default:
			err = in.glanceAt(c, sums)
		}
		in.noteIn(u, c.key(), err)
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.tally = in.tally.Plus(tally)
}

// checkNothingPending finds the markers that a complete store has lost.
func (in *inspection) checkNothingPending(done []int) {
	missing := func(u unit, key string) { in.noteIn(u, key, &fs.PathError{Path: key, Err: fs.ErrNotExist}) }
	for block := range in.Blocks() {
		if _, found := slices.BinarySearch(done, block); !found {
			missing(unit(block), statusKey(block))
		}
	}
	if in.HasStatistics() && !in.Merged() {
		missing(statisticsUnit, mergedKey)
	}
}

// checkWorkInProgress reads the checkpoints with their chunks, and the partial statistics.
func (in *inspection) checkWorkInProgress(ctx context.Context, done, checkpointed []int) {
	segments := map[int]int{} // that each block has completed
	for _, block := range done {
		segments[block] = in.Segments()
	}
	for _, block := range checkpointed {
		if _, isDone := segments[block]; !isDone && ctx.Err() == nil {
			segments[block] = in.checkCheckpoint(block)
		}
	}
	if !in.HasStatistics() || in.Merged() {
		return
	}
	partials := &inspection{Store: in.Store}
	inherited := in.Inheritance()
	for segment := 0; segment*in.Segment < inherited.mostTimes(); segment++ {
		_, err := in.readRecord(inheritedKey(segment))
		partials.noteIn(statisticsUnit, inheritedKey(segment), err)
	}
	inParallel(slices.Collect(maps.Keys(segments)), func(block int) error {
		for segment := 0; segment < segments[block] && ctx.Err() == nil; segment++ {
			if inherited.covers(in.Layout, block, segment) {
				continue
			}
			_, err := in.readRecord(partialKey(block, segment))
			partials.noteIn(unit(block), partialKey(block, segment), err)
		}
		return nil
	})
	if !in.Merged() { // else they were tidied away meanwhile
		in.faults, in.err = append(in.faults, partials.faults...), errors.Join(in.err, partials.err)
	}
}

// checkCheckpoint returns the number of segments that the block has completed.
func (in *inspection) checkCheckpoint(block int) int {
	b, u := in.emptyBlock(block, in.observed()), unit(block)
	if _, err := b.readCheckpoint(); err != nil {
		if !errors.Is(err, fs.ErrNotExist) { // else it was finished meanwhile
			in.noteIn(u, checkpointKey(block), err)
		}
		return 0
	}
	for c := range in.chunks(u) {
		var err error
		_, stored := b.sums[c.key()]
		switch completed := (c.second+1)*in.chunkTimes(*c.array) <= b.Segment*in.Segment; {
		case stored && completed:
			_, err = in.readChunk(c, b.sums)
		case stored:
			_, err = b.readUnfinished(c)
		case b.sums == nil && isObserved(*c.array) && c.second*in.chunkTimes(*c.array) <= b.Segment*in.Segment:
			err = in.glanceAt(c, nil)
		}
		in.noteIn(u, c.key(), err)
	}
	return b.Segment
}
