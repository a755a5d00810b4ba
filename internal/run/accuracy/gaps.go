package accuracy

import (
	"math"
	"slices"
)

// A course is how one member's run and a better one drew apart, mark by mark.
type course struct {
	measures []measure // up to the first failure of either
	// The first mark at which each run had failed, or never.
	failed, betterFailed int
}

const never = math.MaxInt32

// gaps holds a course for each sampled member.
type gaps struct {
	marks   []mark
	courses []course
}

func newGaps(marks []mark, members int) *gaps {
	return &gaps{marks, slices.Repeat([]course{{failed: never, betterFailed: never}}, members)}
}

// add compares two batches that stand at the mark.
func (g *gaps) add(at int, run, better *batch) {
	for i := range g.courses {
		c, m := &g.courses[i], better.measure(i, run)
		if !finite(m.norm) {
			c.betterFailed = min(c.betterFailed, at)
		}
		if !finite(m.distance) && !finite(run.metric.measure(run.part(run.solutions, i), nil, run.metric.shape).norm) {
			c.failed = min(c.failed, at)
		}
		if len(c.measures) == at && finite(m.distance) {
			c.measures = append(c.measures, m)
		}
	}
}

// breaksDown reports whether both runs fail at about the same time, so that the
// fault lies with the solution.
func (c course) breaksDown() bool {
	first, second := min(c.failed, c.betterFailed), max(c.failed, c.betterFailed)
	return second != never && second-first <= 1+first/8
}

// failsAlone reports whether one run fails, and the other much later or never. A failure
// at the start tells nothing: initial data may be NaN at a point that only one grid has.
func (c course) failsAlone() bool {
	first := min(c.failed, c.betterFailed)
	return first != never && first > 0 && !c.breaksDown()
}

// curve returns the relative size, at each mark, of the part of the member's
// measures that pick takes. The approach to a breakdown is left out, since no step follows that.
func (g *gaps) curve(member int, pick func(measure) float64) []float64 {
	c := g.courses[member]
	measures := c.measures
	if c.breaksDown() {
		measures = measures[:len(measures)*3/4]
	}
	largest := 0.0
	for at, m := range measures {
		if g.counts(at, len(measures)) {
			largest = max(largest, m.norm)
		}
	}
	curve := make([]float64, len(measures))
	for at, m := range measures {
		curve[at] = relative(pick(m), largest)
	}
	return curve
}

// counts reports whether a mark, among the first n, adds to the size of an error.
func (g *gaps) counts(at, n int) bool { return g.marks[at].saved != unsaved || at == n-1 }

func distance(m measure) float64 { return m.distance }
func beyond(m measure) float64   { return m.beyond }

// size is a member's error: the largest difference at the saved times over the
// largest norm. It is at least 1 if only one of the runs fails.
func (g *gaps) size(member int, pick func(measure) float64) (size float64) {
	curve := g.curve(member, pick)
	for at, v := range curve {
		if g.counts(at, len(curve)) {
			size = max(size, v)
		}
	}
	if g.courses[member].failsAlone() {
		return max(size, 1)
	}
	return size
}

// largest is the greatest size among the members.
func (g *gaps) largest(pick func(measure) float64) (size float64) {
	for member := range g.courses {
		size = max(size, g.size(member, pick))
	}
	return size
}

// upTo is the greatest relative distance of any member at any mark up to the last.
func (g *gaps) upTo(last int) (size float64) {
	for member := range g.courses {
		curve := g.curve(member, distance)
		for _, v := range curve[:min(last+1, len(curve))] {
			size = max(size, v)
		}
	}
	return size
}

// parting returns the first mark at which a member's runs differ by more than the
// limit, or else the last mark.
func (g *gaps) parting(limit float64) int {
	first := len(g.marks) - 1
	for member, c := range g.courses {
		if at := slices.IndexFunc(g.curve(member, distance), func(v float64) bool { return v > limit }); at >= 0 {
			first = min(first, at)
		}
		if c.failsAlone() {
			first = min(first, c.failed, c.betterFailed)
		}
	}
	return first
}

// moves reports whether any member was seen sound and away from 0 after the start.
func (g *gaps) moves() bool {
	return slices.ContainsFunc(g.courses, func(c course) bool {
		return c.failsAlone() || len(c.measures) > 1 && slices.ContainsFunc(c.measures, func(m measure) bool { return m.norm > 0 })
	})
}
