package store

import (
	"context"
	"fmt"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/stats"
)

func partialKey(block, segment int) string {
	return fmt.Sprintf("%s/%d.%d", partialsDir, block, segment)
}

// SummaryShape is the shape of the statistics of a segment. Those of the last
// segment are padded, as chunks are, with times that have no members.
func (s Spec) SummaryShape(l Layout) stats.Shape {
	return stats.Shape{Times: l.Segment, Points: len(s.unknowns()) * s.gridPoints(), Shells: len(s.unknowns()) * s.spectraLen()}
}

// MergeStatistics merges the statistics that every block has left, in the order
// of the blocks, and stores the result. One process at a time may call it.
func (s *Store) MergeStatistics(ctx context.Context, spec Spec) error {
	var all transaction
	var alive []float64
	inherited := s.Inheritance()
	sums, counts := s.newSeal(), spec.KShells.ModeCounts()
	for segment := range s.Segments() {
		total, err := s.mergePartials(ctx, s.partialKeys(inherited, segment, func(int) bool { return true }), spec.SummaryShape(s.Layout))
		if err != nil {
			all.discard()
			return err
		}
		r := total.Result()
		alive = append(alive, r.Count...)
		var t transaction
		for _, each := range spec.statistics(r, counts) {
			t.data = append(t.data, s.valuesDraft(sums, each.name, segment, each.values))
		}
		if segment == s.Segments()-1 {
			t.markers = []*draft{s.valuesDraft(sums, naming.Alive, 0, alive[:s.Times])}
			t.data = append(t.data, s.sealDrafts(statisticsUnit, sums)...)
		}
		all.add(t)
		if err := s.stage(t); err != nil {
			all.discard()
			return err
		}
	}
	return s.commit(all)
}

func (s *Store) mergePartials(ctx context.Context, keys []string, shape stats.Shape) (*stats.Summary, error) {
	var total *stats.Summary
	for _, key := range keys {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		part, err := s.readPartial(key, shape)
		if err != nil {
			return nil, s.diagnose(err)
		}
		total = stats.Merge(total, part)
	}
	if total == nil {
		total = stats.New(shape)
	}
	return total, nil
}

func (s *Store) readPartial(key string, shape stats.Shape) (*stats.Summary, error) {
	record, err := s.readRecord(key)
	if err != nil {
		return nil, err
	}
	if len(record) == 1 {
		if part, ok := stats.FromNumbers(shape, record[0]); ok {
			return part, nil
		}
	}
	return nil, badRecord(key)
}
