package converge

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/accuracy"
)

// PaperMethods are those that the paper compares.
var PaperMethods = []string{"ti1", "ti2", "ti3", "nti"}

// order is that to which the methods are composed, unless they have a high one of their own.
func (p *Plan) order() int { return cmp.Or(p.job.Time.Order, 2) }

// meetTolerance gives a job with a tolerance the step from which the default ones are derived.
func (p *Plan) meetTolerance() error {
	if p.job.Time.Tolerance == 0 {
		return nil
	}
	choice, err := accuracy.Choose(context.Background(), p.job, accuracy.Options{Backend: p.options.Backend, Workers: p.options.Workers})
	if err != nil {
		return err
	}
	p.notes = append(p.notes, fmt.Sprintf("time.tolerance leads to %s with a step of %v", choice.Method, choice.Step))
	p.job, err = p.job.With(choice)
	return err
}

func (p *Plan) chooseMethods() []string {
	asked := p.options.Methods
	if len(asked) == 0 {
		asked = slices.Concat(PaperMethods, p.suitableSplittings(), []string{p.job.Time.Method})
	}
	var methods []string
	for _, name := range asked {
		if name = strings.ToLower(strings.TrimSpace(name)); !slices.Contains(methods, name) {
			methods = append(methods, name)
		}
	}
	return methods
}

// suitableSplittings are those that have their order on this equation, and
// cannot resonate at a quarter of the job's step.
func (p *Plan) suitableSplittings() (names []string) {
	for _, name := range []string{"strang", "saba2", "bm4", "aba1064", "bm6"} {
		r, err := p.variant(p.job.Space.Modes, name, 2, p.job.Time.Step/4)
		if err == nil && len(r.Resonance()) == 0 && r.Order() == r.Method.Order(false) {
			names = append(names, name)
		}
	}
	return names
}

// stepsToDrop is by how many halvings a method's default ladder is shorter than
// that of a one-stage method, so that its finest run costs no more.
func (p *Plan) stepsToDrop(r *problem.Resolved) int {
	if r.Method.Evaluations(2) == 1 {
		return 0
	}
	oneStage := 1.0
	if p.order() == 4 {
		oneStage = 5
	}
	return int(math.Ceil(math.Log2(float64(r.Evaluations()) / oneStage)))
}
