package initial

import (
	"fmt"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/random"
)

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

// second names the draw's second number, which only a normal one uses.
func (d *draw) second() string { return d.names[0] + "′" }

// fill writes the draw's numbers at position i of its rows.
func (d *draw) fill(rows [][]float64, i, member int, mode uint64) {
	if len(d.names) == 1 {
		rows[0][i] = d.stream.Uniform(member, mode)
	} else {
		rows[0][i], rows[1][i] = d.stream.Pair(member, mode)
	}
}
