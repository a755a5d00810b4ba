package accuracy

import (
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/budget"
	"github.com/qwave/qwave/internal/solver"
)

// A quick check may take this share of the run or this many seconds, whichever is
// more. All times here come from the solver's fixed model of cost.
const (
	quickShare   = 0.03
	quickSeconds = 0.05
)

// Of that allowance, a comparison that reaches the end may take the first part.
// One that cannot takes the second: looking a little further would tell little more.
// What is left pays for single steps, and for finding the cause of a large error.
const (
	wholePart   = 0.7
	partialPart = 0.15
	monitorPart = 0.1
	narrowPart  = 0.4 // for a comparison on fewer modes, which leaves the rest to single steps
)

// The work around the steps, in evaluations of the force.
const (
	planEvaluations = 12 // to plan a variant and start a tile
	markEvaluations = 4  // to read a tile's solutions and compare them
	planSeconds     = 2e-4
)

// The number of marks in a comparison.
const (
	fewestMarks = 2
	quickMarks  = 64
	fullMarks   = 256
)

// A price is what a comparison costs, in seconds.
type price struct{ setUp, step, mark float64 }

func (p price) plus(q price) price { return price{p.setUp + q.setUp, p.step + q.step, p.mark + q.mark} }

func (p price) of(steps int64, marks int) float64 {
	return p.setUp + float64(p.step*float64(steps)) + float64(p.mark*float64(marks))
}

// strided is the price of a batch that takes so many steps for each of the run's.
func (p price) strided(stride int64) price { return price{p.setUp, p.step * float64(stride), p.mark} }

func batchPrice(r *problem.Resolved, members int) price {
	ofTile, evaluations := solver.StepCost(r)/1e9, float64(r.Evaluations())
	step, ofTiles := solver.Load(r, members)*ofTile, float64(tilesFor(r, members))*ofTile/evaluations
	return price{planSeconds + float64(planEvaluations*ofTiles), step, markEvaluations * step / evaluations}
}

func pairPrice(r *problem.Resolved, members int) price {
	whole := batchPrice(r, members)
	return whole.plus(whole.strided(2))
}

// A tariff holds the price of all batches of a comparison, and of the two that double single steps.
type tariff struct{ all, pair price }

func (c comparison) tariff() tariff {
	pair := pairPrice(c.problem, len(c.members))
	all := pair
	if c.wider != nil {
		all = all.plus(batchPrice(c.wider, len(c.members)).strided(widerStride(c.problem)))
	}
	if c.rounds {
		all = all.plus(batchPrice(rounded(c.problem), len(c.members)))
	}
	return tariff{all, pair}
}

// seconds is the cost of a comparison with so many steps and marks.
func (t tariff) seconds(steps int64, marks int) float64 {
	return t.all.of(steps, marks+1) + float64(float64(min(singleSteps, marks))*(t.pair.of(1, 2)-t.pair.setUp))
}

// reachWithin returns how many steps and marks fit in so many seconds. Marks get a quarter at most.
func (c comparison) reachWithin(seconds float64) (steps int64, marks int) {
	t := c.tariff()
	marks = int(max(fewestMarks, min(quickMarks, (seconds-t.all.setUp)/4/t.all.mark)))
	return int64(max(0, min(float64(c.problem.Timeline.Steps()), (seconds-t.seconds(0, marks))/t.all.step))), marks
}

// allowance is the most that a quick check of the problem may take.
func allowance(r *problem.Resolved) float64 {
	return max(quickSeconds, quickShare*batchPrice(r, r.Ensemble.Members).of(r.Timeline.Steps(), 0))
}

// planCheck sizes the comparison of a check. It has no marks if none can be afforded.
func planCheck(r *problem.Resolved, depth Depth) (c comparison, err error) {
	if c.problem, err = bare(r); err != nil {
		return c, err
	}
	c.wider, _ = widened(r) // more modes may be beyond a limit, and are then left out
	c.members, c.rounds = sample(r, sampleSize(r)), inFloat32(r)
	end, seconds := r.Timeline.Steps(), allowance(r)
	if depth == Full {
		c.marks = spreadMarks(r.Timeline, end, int(max(fewestMarks, min(fullMarks, end))))
		return c, nil
	}
	for {
		if steps, marks := c.reachWithin(wholePart * seconds); steps == end {
			c.marks = spreadMarks(r.Timeline, end, marks)
			return c, nil
		}
		if tilesFor(c.problem, len(c.members)) == 1 {
			break
		}
		c.members = c.members[:len(c.members)-1]
	}
	const wanted, fewest = 64, 4 // steps
	run := batchPrice(r, r.Ensemble.Members).of(end, 0)
	partial := max(partialPart*seconds, wholePart*quickShare*run)
	if run < 2*quickSeconds { // nobody waits for such a run
		partial = wholePart * seconds
	}
	for _, c.wider = range []*problem.Resolved{c.wider, nil} {
		steps, marks := c.reachWithin(partial)
		if steps < wanted {
			steps, marks = c.reachWithin(wholePart * seconds)
			steps = min(steps, wanted)
		}
		if steps >= min(fewest, end) {
			c.marks = spreadMarks(r.Timeline, steps, marks)
			return c, nil
		}
	}
	// The error of the step lies mostly in the low modes, and those are cheap.
	for fewer := c; ; {
		if fewer.problem = narrowed(fewer.problem); fewer.problem == nil {
			return c, nil
		}
		if steps, marks := fewer.reachWithin(narrowPart * seconds); steps >= min(wanted/4, end) {
			fewer.marks, fewer.narrow = spreadMarks(r.Timeline, steps, marks), true
			return fewer, nil
		}
	}
}

func (c comparison) horizon() int64 {
	if len(c.marks) == 0 {
		return 0
	}
	return c.marks[len(c.marks)-1].step
}

// memory is the bytes that a comparison needs.
func (c comparison) memory() float64 {
	of := func(r *problem.Resolved) float64 {
		return float64(tilesFor(r, len(c.members))) * budget.Tile(r)
	}
	bytes := 2*of(c.problem) + float64(len(c.members))*budget.State(c.problem)
	if c.wider != nil {
		bytes += of(c.wider)
	}
	if c.rounds {
		bytes += of(rounded(c.problem))
	}
	return bytes
}

// fits returns an error that reads on from a subject, if so many bytes are not free.
func fits(bytes float64) error {
	_, err := budget.Need(func(int) float64 { return bytes }).Workers(1)
	return err
}
