// Package initial turns a problem's initial data into the amplitudes of a group of members.
package initial

import (
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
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

// Plan holds what all members' initial data have in common. It is immutable.
type Plan struct {
	recipes []recipe // in the order of [modes.State.Arrays]
}

// NewPlan compiles the initial data.
func NewPlan(r *problem.Resolved) *Plan {
	p := new(Plan)
	for _, f := range r.Fields {
		p.recipes = append(p.recipes, recipeFor(r, f.U), recipeFor(r, f.Ut))
	}
	return p
}

func recipeFor(r *problem.Resolved, field problem.InitialField) recipe {
	switch {
	case field.Value != nil:
		return fromValues(r, field)
	case field.Samples != nil:
		return fromSamples(field)
	case field.Re != nil || field.Abs != nil:
		return fromCoefficients(r, field)
	}
	return nil
}

// A Starter fills states for one goroutine.
type Starter struct {
	// Truncated is the largest share, in L², that truncation took from each array last filled.
	Truncated []float64

	plan    *Plan
	tools   tools
	fillers []filler // made when first needed, since a restored tile needs none
}

// NewStarter returns a starter for the group, which may overwrite the scratch array and leaves it zero.
func (p *Plan) NewStarter(processor *modes.Processor, group *members.Group, scratch []float64) *Starter {
	return &Starter{Truncated: make([]float64, len(p.recipes)), plan: p,
		tools: tools{processor, group, scratch}, fillers: make([]filler, len(p.recipes))}
}

// Start writes the group's initial data into zeroed arrays, which are those of [modes.State.Arrays].
func (s *Starter) Start(arrays [][]float64) (err error) {
	for i, recipe := range s.plan.recipes {
		if recipe == nil {
			continue
		}
		if s.fillers[i] == nil {
			s.fillers[i] = recipe(&s.tools)
		}
		if s.Truncated[i], err = s.fillers[i].fill(arrays[i]); err != nil {
			return err
		}
	}
	return nil
}
