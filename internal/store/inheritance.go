package store

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/stats"
)

// An Inheritance says how many saved times of each member an extended store took
// over. Their statistics came along as one summary, so blocks must leave them out
// of theirs, even if they compute them again.
type Inheritance []Stretch

// A Stretch is the members from the end of the one before up to End.
type Stretch struct {
	End   int `json:"end"`
	Times int `json:"times"`
}

// Times is the number of a member's saved times that were taken over.
func (h Inheritance) Times(member int) int {
	if i := sort.Search(len(h), func(i int) bool { return h[i].End > member }); i < len(h) {
		return h[i].Times
	}
	return 0
}

func (h Inheritance) mostTimes() (times int) {
	for _, stretch := range h {
		times = max(times, stretch.Times)
	}
	return times
}

// with adds the next member.
func (h Inheritance) with(times int) Inheritance {
	if len(h) == 0 {
		return Inheritance{{1, times}}
	}
	last := &h[len(h)-1]
	if last.Times != times {
		return append(h, Stretch{last.End + 1, times})
	}
	last.End++
	return h
}

// Inheritance is empty unless the store is an extension. A repair may have given it up.
func (s *Store) Inheritance() Inheritance {
	if len(s.Inherited) == 0 || s.exists(disinheritedKey) {
		return nil
	}
	return s.Inherited
}

// covers reports whether a block has nothing to add to the statistics of a segment.
func (h Inheritance) covers(l Layout, block, segment int) bool {
	first, members := l.BlockMembers(block)
	firstTime, times := l.SegmentTimes(segment)
	i := sort.Search(len(h), func(i int) bool { return h[i].End > first })
	for ; i < len(h) && h[i].Times >= firstTime+times; i++ {
		if h[i].End >= first+members {
			return true
		}
	}
	return false
}

func inheritedKey(segment int) string { return fmt.Sprintf("%s/inherited.%d", partialsDir, segment) }

// partialKeys lists the summaries that make up the statistics of a segment, among
// the inherited one and those of the blocks that have completed it.
func (s *Store) partialKeys(h Inheritance, segment int, completed func(block int) bool) (keys []string) {
	if segment*s.Segment < h.mostTimes() {
		keys = append(keys, inheritedKey(segment))
	}
	for block := range s.Blocks() {
		if completed(block) && !h.covers(s.Layout, block, segment) {
			keys = append(keys, partialKey(block, segment))
		}
	}
	return keys
}

// inheritStatistics gathers all statistics of the earlier store, and cuts them
// into the successor's segments.
func (e *extension) inheritStatistics(ctx context.Context) error {
	old, shape := e.earlier, e.spec.SummaryShape(e.earlier.Layout)
	times, merged, inherited := e.Inherited.mostTimes(), old.Merged(), old.Inheritance()
	perTime := len(stats.New(shape).Numbers()) / shape.Times
	var numbers []float64 // of the times not yet written
	for segment, next := 0, 0; next*e.Segment < times; {
		if size := e.Segment * perTime; len(numbers) >= size || segment*old.Segment >= times {
			numbers = append(numbers, make([]float64, max(0, size-len(numbers)))...)
			if err := e.write(e.recordDraft(inheritedKey(next), Record{numbers[:size]})); err != nil {
				return err
			}
			numbers, next = numbers[size:], next+1
			continue
		}
		var total *stats.Summary
		var err error
		if merged {
			total, err = old.readMerged(e.spec, segment)
		} else {
			total, err = e.gatherPartials(ctx, inherited, segment, shape)
		}
		if err != nil {
			return err
		}
		numbers, segment = append(numbers, total.Numbers()...), segment+1
	}
	return nil
}

// gatherPartials merges what the blocks of the earlier store have of a segment so far.
func (e *extension) gatherPartials(ctx context.Context, h Inheritance, segment int, shape stats.Shape) (*stats.Summary, error) {
	old := e.earlier
	total, err := old.mergePartials(ctx, old.partialKeys(h, segment, func(block int) bool { return e.segments[block] > segment }), shape)
	if err != nil {
		return nil, err
	}
	for _, block := range e.checkpointed {
		if e.segments[block] != segment {
			continue
		}
		state, err := old.emptyBlock(block, nil).readCheckpoint()
		if err != nil {
			return nil, old.diagnose(err)
		}
		for _, numbers := range e.heir.Summaries(state) {
			part, ok := stats.FromNumbers(shape, numbers)
			if !ok {
				return nil, old.diagnose(badRecord(checkpointKey(block)))
			}
			total = stats.Merge(total, part)
		}
	}
	return total, nil
}

// readMerged reverses [Spec.statistics] for a segment of the stored variables.
func (s *Store) readMerged(spec Spec, segment int) (_ *stats.Summary, err error) {
	first, count := s.SegmentTimes(segment)
	read := func(name string) []float64 {
		a, ok := s.Array(name)
		if !ok || err != nil {
			return nil
		}
		start, lengths := make([]int, len(a.Shape)), slices.Clone(a.Shape)
		start[0], lengths[0] = first, count
		var values []float64
		values, err = s.ReadBox(name, start, lengths)
		return values
	}
	var spectra [][]float64
	var byMoment [momentCount][][]float64
	for i, f := range spec.unknowns() {
		if spectra = append(spectra, read(f.Spectrum())); spec.KShells.Oblong() {
			byK := make([]float64, count*spec.KShells.Count) // stays 0 where a name of the job hides it
			if i < len(spec.KShells.Spectra) {
				copy(byK, read(spec.KShells.Spectra[i]))
			}
			spectra = append(spectra, byK)
		}
		for m, q := range moments(f) {
			byMoment[m] = append(byMoment[m], read(q.Name))
		}
	}
	sideBySide := func(lists [][]float64) (values []float64) {
		for time := range count {
			for _, list := range lists {
				values = append(values, list[time*len(list)/count:][:len(list)/count]...)
			}
		}
		return values
	}
	r := stats.Result{Count: read(naming.Alive), Spectrum: sideBySide(spectra),
		Mean: sideBySide(byMoment[0]), Variance: sideBySide(byMoment[1]), Min: sideBySide(byMoment[2]), Max: sideBySide(byMoment[3])}
	if err != nil {
		return nil, err
	}
	return stats.FromResult(spec.SummaryShape(s.Layout), r), nil
}
