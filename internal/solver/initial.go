package solver

import (
	"fmt"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
)

// A starter fills a zeroed array with one initial field of a tile's members. It
// returns the largest share, in L², that truncation took from any of them.
type starter interface {
	start(t *Tile, array []float64) (truncated float64, err error)
}

// An initialPlan makes a tile's starter. It is nil for a field that is zero.
type initialPlan func(t *Tile) starter

func planInitial(r *problem.Resolved, field problem.InitialField) initialPlan {
	switch {
	case field.Value != nil:
		return planValues(r, field)
	case field.Samples != nil:
		return planSamples(field)
	case field.Re != nil || field.Abs != nil:
		return planCoefficients(r, field)
	}
	return nil
}

// Start puts the members first…first+count−1 at time 0.
func (t *Tile) Start(first, count int) error {
	if err := t.reset(first, count); err != nil {
		return err
	}
	for i, array := range [][]float64{t.state.u, t.state.v} {
		if t.initial[i] == nil {
			continue
		}
		if t.starters[i] == nil {
			t.starters[i] = t.initial[i](t)
		}
		var err error
		if t.truncated[i], err = t.starters[i].start(t, array); err != nil {
			return err
		}
	}
	return nil
}

// Truncated returns the largest share, in L², that truncation took from the
// initial u and u_t of the members last started.
func (t *Tile) Truncated() (u, ut float64) { return t.truncated[0], t.truncated[1] }

// A draw is a rand() or randn() in initial data. It feeds one or two uniform numbers to the expression.
type draw struct {
	stream random.Stream
	names  []string
}

// separateDraws gives the draws of an expression names of their own, and spells out the normal ones.
func separateDraws(e *expr.Expr, seed int64, place string) (*expr.Expr, []draw) {
	var draws []draw
	replacements := map[string]*expr.Expr{}
	for _, d := range e.Draws() {
		names := []string{fmt.Sprint(place, "#", d.Index)}
		replacements[d.Name] = expr.Variable(names[0])
		if d.Normal {
			names = append(names, names[0]+"′")
			replacements[d.Name] = random.NormalFormula(expr.Variable(names[0]), expr.Variable(names[1]))
		}
		draws = append(draws, draw{random.NewStream(seed, place, d.Index), names})
	}
	return e.Substitute(replacements), draws
}

// fill writes the draw's numbers at position i of its rows.
func (d *draw) fill(rows [][]float64, i, member int, mode uint64) {
	if len(d.names) == 1 {
		rows[0][i] = d.stream.Uniform(member, mode)
	} else {
		rows[0][i], rows[1][i] = d.stream.Pair(member, mode)
	}
}
