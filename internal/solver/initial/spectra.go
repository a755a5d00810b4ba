package initial

import (
	"fmt"
	"math"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// spectraFiller reads each member's complex coefficients, which may go to another K.
type spectraFiller struct {
	tools *tools
	field problem.InitialField
	parts []float64
}

func fromSpectra(field problem.InitialField) recipe {
	return func(t *tools) filler {
		return &spectraFiller{t, field, make([]float64, 2*grid.CoefficientCount(field.Spectra.Modes()))}
	}
}

func (s *spectraFiller) fill(array []float64) (truncated float64, err error) {
	for lane := range s.tools.group.Count {
		member := s.tools.group.Member(lane)
		if err := s.field.Spectra.Read(member, s.parts); err != nil {
			return 0, fmt.Errorf("%s, member %d: %w", s.field.Key, member, err)
		}
		if share := s.place(array[lane:]); share > truncated {
			truncated = share
		}
	}
	return truncated, nil
}

// place returns the share, in L², of the modes that the layout lacks.
func (s *spectraFiller) place(array []float64) float64 {
	layout := s.tools.Layout
	var terms [1 << grid.MaxAxes]grid.Term
	var kept, lost float64
	parts := s.parts
	for j := range grid.Coefficients(s.field.Spectra.Modes()) {
		re, im := parts[0], parts[1]
		if parts = parts[2:]; !j.Leads() {
			continue
		}
		images, inside := min(2, j.Multiplicity()), true // j and its mirror image
		for axis, most := range layout.Modes {
			inside = inside && max(j[axis], -j[axis]) <= most
		}
		if !inside {
			lost += images * (re*re + im*im)
			continue
		}
		kept += images * (re*re + im*im)
		for _, term := range layout.Terms(terms[:0], j) {
			part := re
			if term.Imaginary {
				part = im
			}
			array[term.Offset] += float64(term.Sign * images * part)
		}
	}
	return math.Sqrt(lost / (kept + lost))
}

// inheritFates keeps the members failed that had failed in the source.
func inheritFates(source problem.Source, g *members.Group) error {
	for lane := range g.Count {
		status, failedAt, err := source.Fate(g.Member(lane))
		if err != nil {
			return fmt.Errorf("%s, member %d: %w", problem.SourceKey, g.Member(lane), err)
		}
		g.Status[lane], g.FailedAt[lane] = members.Status(status), failedAt
	}
	return nil
}
