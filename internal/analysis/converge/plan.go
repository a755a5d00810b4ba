package converge

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/budget"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

// Options choose what to study. An empty list gets a default from the job.
type Options struct {
	Methods []string
	Modes   []Modes // a single K stands for every axis
	Steps   []float64
	Member  int
	Backend kernel.Backend
	Workers int
}

// Plan is a checked list of runs.
type Plan struct {
	job     *problem.Resolved
	options Options
	trials  [][][]*problem.Resolved // by modes, method and falling step
	// parallel is how many trials run at once, within the workers and the memory.
	parallel int
	notes    []string
}

// budgetSeconds bounds the modelled time of each part of a study whose size
// the user did not choose.
const budgetSeconds = 10

// NewPlan checks the options against the job. Its errors are bad input.
func NewPlan(job *problem.Resolved, o Options) (*Plan, error) {
	if job.Time.End == job.Time.Start {
		return nil, fmt.Errorf("time.end: is %v, like the start, so there are no steps to study", job.Time.End)
	}
	if o.Member < 0 || o.Member >= job.Ensemble.Members {
		return nil, fmt.Errorf("--member %d: the job has the members 0 to %d", o.Member, job.Ensemble.Members-1)
	}
	p := &Plan{job: job, options: o}
	if err := p.meetTolerance(); err != nil {
		return nil, err
	}
	if job.Noisy() {
		p.notes = append(p.notes, "the noise is left out, since another step would draw other noise; "+
			"to see its effect on the error, compare the statistics of runs at two steps")
	}
	if job.Time.Precision == problem.Float32 {
		p.notes = append(p.notes, "the study is in float64, where rounding hides no order; qwbench run estimates the rounding of float32")
	}
	modes, err := p.chooseModes()
	if err != nil {
		return nil, err
	}
	steps, err := p.chooseSteps()
	if err != nil {
		return nil, err
	}
	for _, k := range modes {
		var byMethod [][]*problem.Resolved
		for _, method := range p.chooseMethods() {
			byStep, err := p.ladder(k, method, steps)
			if err != nil {
				return nil, err
			}
			byMethod = append(byMethod, byStep)
		}
		p.trials = append(p.trials, byMethod)
	}
	if len(o.Steps) == 0 {
		p.dropCostlySteps()
	}
	return p, p.fitMemory()
}

func (p *Plan) span() float64 { return math.Abs(p.job.Time.End - p.job.Time.Start) }

// Notes says what a user should know before the plan runs.
func (p *Plan) Notes() []string { return p.notes }

func (p *Plan) chooseModes() ([]Modes, error) {
	own := p.job.Space.Modes
	if len(p.options.Modes) == 0 {
		return []Modes{own}, nil
	}
	var chosen []Modes
	for _, modes := range p.options.Modes {
		if len(modes) == 1 {
			modes = slices.Repeat(modes, len(own))
		}
		if len(modes) != len(own) {
			return nil, fmt.Errorf("--modes %v: has %d axes, but the job has %d", modes, len(modes), len(own))
		}
		chosen = append(chosen, modes)
	}
	slices.SortFunc(chosen, func(a, b Modes) int { return cmp.Or(a.Largest()-b.Largest(), slices.Compare(a, b)) })
	return slices.CompactFunc(chosen, slices.Equal), nil
}

// chooseSteps halves from 32 times the job's step, or from the largest such
// multiple that takes two steps. Order 4 reaches rounding sooner.
func (p *Plan) chooseSteps() ([]float64, error) {
	if len(p.options.Steps) > 0 {
		steps := slices.Sorted(slices.Values(p.options.Steps))
		if !(steps[0] > 0) {
			return nil, fmt.Errorf("--steps: must be positive, not %v", steps[0])
		}
		slices.Reverse(steps)
		return steps, nil
	}
	steps := []float64{32 * p.job.Time.Step}
	for steps[0] > p.span()/2 {
		steps[0] /= 2
	}
	count := 11
	if p.job.Time.Order == 4 {
		count = 7
	}
	for len(steps) < count {
		steps = append(steps, steps[len(steps)-1]/2)
	}
	return steps, nil
}

// ladder lists one method's runs, without those that come to the same step.
func (p *Plan) ladder(modes Modes, method string, steps []float64) ([]*problem.Resolved, error) {
	var runs []*problem.Resolved
	for _, step := range steps {
		r, err := p.variant(modes, method, p.order(), step)
		if err != nil {
			return nil, fmt.Errorf("%.40q with K = %v and a step of %v: %w", method, modes, step, err)
		}
		runs = append(runs, r)
	}
	return slices.CompactFunc(runs, func(a, b *problem.Resolved) bool { return a.Timeline.Steps() == b.Timeline.Steps() }), nil
}

// dropCostlySteps shortens the default ladders from their fine end, to keep
// within the budget, but leaves enough steps to show an order.
func (p *Plan) dropCostlySteps() {
	const fewestSteps = 4
	ladders := slices.Concat(p.trials...)
	longest := slices.MaxFunc(ladders, func(a, b []*problem.Resolved) int { return len(a) - len(b) })
	shortened := func(ladder []*problem.Resolved, keep int) []*problem.Resolved {
		return ladder[:min(len(ladder), max(fewestSteps, keep-p.stepsToDrop(ladder[0])))]
	}
	keep, total := len(longest)+1, math.Inf(1)
	for keep > min(fewestSteps, len(longest)) && total > budgetSeconds {
		keep, total = keep-1, 0
		for _, ladder := range ladders {
			total += cost(shortened(ladder, keep)...)
		}
	}
	if keep < len(longest) {
		p.notes = append(p.notes, fmt.Sprintf("to save time, the steps end at %s; choose others with --steps", formatStep(stepOf(longest[keep-1]))))
	}
	if total > 120 {
		p.notes = append(p.notes, fmt.Sprintf("this takes at least %.0f minutes on one core, and more for the reference; "+
			"--methods and --set time.end=… shorten it", total/60))
	}
	for _, byMethod := range p.trials {
		for m := range byMethod {
			byMethod[m] = shortened(byMethod[m], keep)
		}
	}
}

func (p *Plan) fitMemory() error {
	p.parallel = max(1, p.options.Workers)
	for _, byMethod := range p.trials {
		r := byMethod[0][0]
		// The finest state of each method is kept, beside two of the reference.
		kept := float64(len(byMethod)+2) * budget.State(r)
		var err error
		if p.parallel, err = budget.Tiles(r, kept).Workers(p.parallel); err != nil {
			return fmt.Errorf("a study at K = %v %w; choose fewer with --modes", Modes(r.Space.Modes), err)
		}
	}
	return nil
}

// cost is the modelled time of runs, in seconds.
func cost(runs ...*problem.Resolved) float64 {
	seconds := 0.0
	for _, r := range runs {
		seconds += solver.StepCost(r) * float64(r.Timeline.Steps()) / 1e9
	}
	return seconds
}

// variant is the job with other modes and another method and step, which
// observes the coefficients at the start and the end only.
func (p *Plan) variant(modes Modes, method string, order int, step float64) (*problem.Resolved, error) {
	v := p.job.Stated.WithoutNoise()
	if method != p.job.Time.Method {
		v.Time = problem.Time{Method: method, Start: v.Time.Start, End: v.Time.End}
	}
	v.Time.Method, v.Time.Order, v.Time.Step, v.Time.Tolerance = method, order, step, 0
	v.Space.Modes, v.Time.Precision = modes, problem.Float64
	if len(v.Space.Points) > 0 && !slices.Equal(modes, p.job.Space.Modes) {
		// A grid that the job chose keeps its ratio to the modes.
		v.Space.Points = make([]int, len(modes))
		for axis, k := range modes {
			ratio := float64(p.job.Space.Points[axis]-1) / float64(p.job.Space.Modes[axis])
			v.Space.Points[axis] = problem.FastLength(int(min(ratio*float64(k), 1<<40)) + 1)
		}
	}
	v.Output = problem.Output{}
	for _, f := range p.job.Fields {
		v.Output.Fields = append(v.Output.Fields, naming.Hat(f.Names.U), naming.Hat(f.Names.Ut))
	}
	return problem.Resolve(v)
}
