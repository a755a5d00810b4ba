package members

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
)

// parameters works out the parameters that differ by member.
type parameters struct {
	list   []parameter
	normal *expr.Evaluator
	pair   [][]float64 // of uniform draws, which normal turns into one in place
}

type parameter struct {
	problem.Parameter
	stream random.Stream
}

func newParameters(r *problem.Resolved) parameters {
	all := parameters{pair: [][]float64{simd.Rows(1), simd.Rows(1)}}
	for _, p := range r.Varying {
		all.list = append(all.list, parameter{p, random.NewStream(r.Ensemble.Seed, "parameters."+p.Name, 0)})
		if p.Law == problem.Normal && all.normal == nil {
			all.normal = expr.Compile([]string{"p", "q"}, random.NormalFormula(expr.Variable("p"), expr.Variable("q"))).NewEvaluator()
		}
	}
	return all
}

func (all *parameters) set(m *simd.Machine, g *Group) {
	for i := range all.list {
		p := &all.list[i]
		if p.Law == problem.Normal {
			for lane := range simd.Lanes {
				all.pair[0][lane], all.pair[1][lane] = p.stream.Pair(g.Member(lane), random.Mode(nil))
			}
			all.normal.SetUniforms(m, nil)
			all.normal.Run(m, 1, all.pair[:1], all.pair)
		}
		row := g.rows[p.Name]
		for lane := range row {
			row[lane] = p.value(g.Member(lane), g.total, all.pair[0][lane])
		}
	}
}

func (p *parameter) value(member, members int, normal float64) float64 {
	v := p.Values
	switch {
	case p.Law == problem.Listed:
		return v[member]
	case p.Law == problem.Normal:
		return v[0] + float64(v[1]*normal)
	case p.Law == problem.Uniform:
		return v[0] + float64((v[1]-v[0])*p.stream.Uniform(member, random.Mode(nil)))
	case member == 0: // of a linspace, whose ends are exact
		return v[0]
	case member == members-1:
		return v[1]
	}
	return v[0] + (v[1]-v[0])*float64(member)/float64(members-1)
}
