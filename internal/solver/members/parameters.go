package members

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
)

// parameters works out the parameters that differ by member.
type parameters struct {
	list      []parameter
	normal    *expr.Evaluator
	pair      [][]float64        // of uniform draws, which normal turns into one in place
	arguments map[string]float64 // of a formula
}

type parameter struct {
	problem.Parameter
	stream random.Stream
	uses   []string // by a derived parameter
}

func newParameters(r *problem.Resolved) parameters {
	all := parameters{pair: [][]float64{simd.Rows(1), simd.Rows(1)}, arguments: map[string]float64{}}
	for _, p := range r.Varying {
		own := parameter{Parameter: p, stream: random.NewStream(r.Ensemble.Seed, "parameters."+p.Name, 0)}
		if p.Law == problem.Derived {
			own.uses = p.Formula().Variables()
		}
		all.list = append(all.list, own)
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
			if lane < g.Count {
				row[lane] = all.value(p, g, lane)
			} else {
				row[lane] = row[g.Count-1]
			}
		}
	}
}

func (all *parameters) value(p *parameter, g *Group, lane int) float64 {
	switch v := p.Values; p.Law {
	case problem.Normal:
		return v[0] + float64(v[1]*all.pair[0][lane])
	case problem.Uniform:
		return v[0] + float64((v[1]-v[0])*p.stream.Uniform(g.Member(lane), random.Mode(nil)))
	case problem.Derived:
		for _, name := range p.uses {
			all.arguments[name] = g.rows[name][lane]
		}
		return p.Formula().Eval(all.arguments)
	}
	return p.At(g.Member(lane))
}
