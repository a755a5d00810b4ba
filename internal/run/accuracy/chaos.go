package accuracy

import (
	"context"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
)

// separate runs each member beside a twin whose state is scaled by 1 + nudge at
// the first mark after the start, when even a driven solution has left 0. Both take
// half the step. Scaling keeps the solution's symmetries, as the error of a step does.
func separate(ctx context.Context, r *problem.Resolved, members []int, marks []mark, nudge float64, o Options) (*gaps, error) {
	both, err := newBatch(halved(r), 2, slices.Concat(members, members), o)
	if err != nil {
		return nil, err
	}
	defer both.close()
	if err := both.start(); err != nil {
		return nil, err
	}
	originals, twins := *both, *both
	originals.solutions, twins.solutions = both.solutions[:len(both.solutions)/2], both.solutions[len(both.solutions)/2:]
	g := newGaps(marks, len(members))
	for at, m := range marks {
		if err := both.reach(ctx, m.step); err != nil {
			return nil, err
		}
		if at == 1 {
			for i := range twins.solutions {
				twins.solutions[i] *= 1 + nudge
			}
			if err := both.place(m.step, both.solutions); err != nil {
				return nil, err
			}
		}
		g.add(at, &twins, &originals)
	}
	return g, nil
}

// exponential reports whether a member and its twin part faster than shear or any
// other low power of time would take them: by a factor of 8 while the time doubles,
// and to at least a hundred times the nudge.
func (g *gaps) exponential(member int, nudge float64) bool {
	const leastGain, leastDoubling = 100, 8
	if c := g.courses[member]; min(c.failed, c.betterFailed) != never {
		return false
	}
	curve := g.curve(member, distance)
	for at := 1; at < len(curve); at++ {
		curve[at] = max(curve[at], curve[at-1])
		if at >= 2 && curve[at] > leastGain*nudge && curve[at] > leastDoubling*curve[(at+2)/2] {
			return true
		}
	}
	return false
}
