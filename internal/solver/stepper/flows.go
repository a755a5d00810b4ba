package stepper

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/modes"
)

// flows records the exact flows that every scheme is made of, for all fields.
type flows struct {
	processor    *modes.Processor
	force        *force.Force
	method       method.Method
	order        int
	omega        []*expr.Expr // by field
	state, spare modes.State

	baths     []bath // by field
	readRates []bool // whether the force uses each field's u_t; nil if it uses none

	timed    bool // kicks need to know their moment
	clock    *Clock
	kickStep int64 // that the next kick belongs to
}

func newFlows(r *problem.Resolved, p *modes.Processor, f *force.Force, state, spare modes.State) *flows {
	s := &flows{processor: p, force: f, method: r.Method, order: r.Time.Order, state: state, spare: spare,
		timed: r.Noisy() || r.UsesClock()}
	for _, field := range r.Fields {
		s.omega, s.baths = append(s.omega, expr.Apply("sqrt", field.OmegaSquared)), append(s.baths, newBath(r, field))
		if r.ForceUsesRate() {
			s.readRates = append(s.readRates, r.ForceUsesRateOf(field))
		}
	}
	if s.method.OneStage != nil && (r.Damped() || r.Noisy() || r.ForceUsesRate()) {
		s.method = s.method.Split()
	}
	return s
}

func times(c float64, e *expr.Expr) *expr.Expr { return expr.Mul(expr.Number(c), e) }

// rotation is the table of a field's linear flow over a time h.
func (s *flows) rotation(field int, h float64) simd.Operand {
	return s.processor.Rotation(s.omega[field], h)
}

// at writes a method's function of ξ for a field and a step of size h.
func (s *flows) at(f *expr.Expr, field int, h float64) *expr.Expr {
	return f.Substitute(map[string]*expr.Expr{naming.Xi: times(max(h, -h), s.omega[field])})
}

// weight is the table by which a kick multiplies the force, which comes divided by the multiplicity.
func (s *flows) weight(w *expr.Expr) simd.Operand {
	return s.processor.Table(expr.Mul(modes.Multiplicity, w))
}

// rotate sets to to the state, rotated over a time h.
func (s *flows) rotate(to modes.State, h float64) {
	for i, field := range s.state {
		s.processor.Rotate(to[i], field, s.rotation(i, h))
	}
}

// forced reports whether a field feels a force.
func (s *flows) forced(field int) bool { return len(s.force.On(field).Terms) > 0 }

// kicked reports whether a kick changes a field.
func (s *flows) kicked(field int) bool {
	return s.forced(field) || s.baths[field].damped() || s.baths[field].noisy()
}
