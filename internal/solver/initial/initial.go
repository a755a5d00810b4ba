// Package initial turns a problem's initial data into the amplitudes of a group of members.
package initial

import (
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A filler writes one initial field of a group's members into a zeroed array. It
// returns the largest share, in L², that truncation took from any of them.
type filler interface {
	fill(array []float64) (truncated float64, err error)
}

// tools is what the fillers of one Starter share.
type tools struct {
	*modes.Processor
	group   *members.Group
	scratch []float64 // an array
}

// A recipe makes a filler. It is nil for a field that is zero.
type recipe func(*tools) filler

// Plan holds what all members' initial data have in common. It is safe for concurrent use.
type Plan struct {
	Findings Findings
	problem  *problem.Resolved
	recipes  []recipe // in the order of [modes.State.Arrays]
}

// NewPlan compiles the initial data, for tiles of one layout.
func NewPlan(r *problem.Resolved, l grid.Layout) *Plan {
	p := &Plan{problem: r}
	for _, field := range r.InitialFields() {
		recipe := recipeFor(r, field)
		if isShared(r, l, field) {
			recipe = shared(recipe)
		}
		p.recipes, p.Findings.arrays = append(p.recipes, recipe), append(p.Findings.arrays, finding{key: field.Key})
	}
	return p
}

func recipeFor(r *problem.Resolved, field problem.InitialField) recipe {
	switch {
	case field.Value != nil:
		return fromFormula(fromValues(r, field))
	case field.Samples != nil:
		return fromSamples(r, field)
	case field.Spectra != nil:
		return fromSpectra(field)
	case field.Re != nil || field.Abs != nil:
		return fromCoefficients(r, field)
	}
	return nil
}

// A Starter fills states for one goroutine.
type Starter struct {
	plan      *Plan
	tools     tools
	fillers   []filler  // made when first needed, since a restored tile needs none
	truncated []float64 // the most of each array that this starter has added to the findings
}

// NewStarter returns a starter for the group, which may overwrite the scratch array and leaves it zero.
func (p *Plan) NewStarter(processor *modes.Processor, group *members.Group, scratch []float64) *Starter {
	return &Starter{truncated: make([]float64, len(p.recipes)), plan: p,
		tools: tools{processor, group, scratch}, fillers: make([]filler, len(p.recipes))}
}

// Start writes the group's initial data into zeroed arrays, which are those of [modes.State.Arrays].
func (s *Starter) Start(arrays [][]float64) error {
	for i, recipe := range s.plan.recipes {
		if recipe == nil {
			continue
		}
		if s.fillers[i] == nil {
			s.fillers[i] = recipe(&s.tools)
		}
		share, err := s.fillers[i].fill(arrays[i])
		if err != nil {
			return err
		}
		if share > s.truncated[i] {
			s.truncated[i] = share
			s.plan.Findings.addTruncation(i, share)
		}
	}
	if source := s.plan.problem.Source; source != nil {
		return inheritFates(source, s.tools.group)
	}
	return nil
}
