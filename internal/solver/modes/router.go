package modes

import (
	"iter"
	"slices"

	"github.com/qwave/qwave/internal/simd"
)

// A Route adds a multiple of one number of each member to another. The offsets are those of the first member.
type Route struct {
	To, From int
	Weight   float64
}

// smallAmplitudes is the size of the largest member for which tables by amplitude are worth their memory.
const smallAmplitudes = 1 << 13

// Small reports whether tables with an entry for each amplitude may be kept.
func (s *Space) Small() bool { return s.Layout.Rows()*simd.Lanes/s.Layout.Width() <= smallAmplitudes }

// A Router follows a list of routes, in order, for one goroutine.
type Router struct {
	processor *Processor
	routes    iter.Seq[Route]

	// Eight members of a small space go through a kernel, with these tables.
	targets, sources simd.Index
	weights          []float64

	// Others go through visit, which is bound once, since a closure made at each call would be allocated.
	visit    func(Route) bool
	to, from []float64
	squares  bool
}

// NewRouter reads the routes at once if the space is small, and otherwise at each use.
func (p *Processor) NewRouter(routes iter.Seq[Route]) *Router {
	r := &Router{processor: p, routes: routes}
	r.visit = r.follow
	if !p.Small() {
		return r
	}
	list := slices.Collect(routes)
	if p.Layout.Width() != simd.Lanes {
		r.routes = slices.Values(list)
		return r
	}
	var targets, sources []int
	for _, route := range list {
		targets, sources, r.weights = append(targets, route.To), append(sources, route.From), append(r.weights, route.Weight)
	}
	r.routes, r.targets, r.sources = nil, simd.NewIndex(targets), simd.NewIndex(sources)
	return r
}

// Add adds Weight·from to to.
func (r *Router) Add(to, from []float64) { r.run(simd.Route, to, from) }

// AddSquares adds Weight·from² to to.
func (r *Router) AddSquares(to, from []float64) { r.run(simd.RouteSquare, to, from) }

func (r *Router) run(op simd.Op, to, from []float64) {
	if r.routes == nil {
		r.processor.Machine.Do(op, len(r.weights),
			simd.Operand{Data: to, Index: r.targets}, simd.Operand{Data: from, Index: r.sources}, simd.Operand{Data: r.weights, Step: 1})
		return
	}
	r.to, r.from, r.squares = to, from, op == simd.RouteSquare
	r.routes(r.visit)
}

func (r *Router) follow(route Route) bool {
	for lane, x := range r.from[route.From:][:r.processor.Layout.Width()] {
		term := float64(route.Weight * x)
		if r.squares {
			term = float64(term * x)
		}
		r.to[route.To+lane] += term
	}
	return true
}
