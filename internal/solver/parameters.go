package solver

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
)

type parameterPlan struct {
	problem.Parameter
	stream random.Stream
}

func planParameters(r *problem.Resolved) []parameterPlan {
	var plans []parameterPlan
	for _, p := range r.Varying {
		plans = append(plans, parameterPlan{p, random.NewStream(r.Ensemble.Seed, "parameters."+p.Name, 0)})
	}
	return plans
}

// uniforms holds a row for each variable that is the same at every point.
type uniforms struct {
	rows   map[string][]float64
	normal *expr.Evaluator
	pair   [][]float64 // of uniform draws, which normal turns into one in place
}

func (s *Solver) newUniforms() uniforms {
	u := uniforms{rows: map[string][]float64{"member": simd.Rows(1)}, pair: [][]float64{simd.Rows(1), simd.Rows(1)}}
	for _, p := range s.parameters {
		u.rows[p.Name] = simd.Rows(1)
		if p.Law == problem.Normal && u.normal == nil {
			u.normal = expr.Compile([]string{"p", "q"}, random.NormalFormula(expr.Variable("p"), expr.Variable("q"))).NewEvaluator()
		}
	}
	return u
}

func (t *Tile) setParameters() {
	u := &t.uniforms
	for lane := range simd.Lanes {
		u.rows["member"][lane] = float64(t.member(lane))
	}
	for i := range t.parameters {
		p := &t.parameters[i]
		if p.Law == problem.Normal {
			for lane := range simd.Lanes {
				u.pair[0][lane], u.pair[1][lane] = p.stream.Pair(t.member(lane), random.Mode(nil))
			}
			u.normal.SetUniforms(&t.machine, nil)
			u.normal.Run(&t.machine, 1, u.pair[:1], u.pair)
		}
		row := u.rows[p.Name]
		for lane := range row {
			row[lane] = p.value(t.member(lane), t.problem.Ensemble.Members, u.pair[0][lane])
		}
	}
}

func (p *parameterPlan) value(member, members int, normal float64) float64 {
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
