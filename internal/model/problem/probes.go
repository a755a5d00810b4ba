package problem

import (
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// Probe is an expression to evaluate at one point. At has one entry per axis, or one for all.
type Probe struct {
	Name, Value string
	At          []float64
}

// ResolvedProbe is a probe as the solver takes it.
type ResolvedProbe struct {
	Value  *expr.Expr // with the coordinates substituted
	Offset []float64  // from Space.Origin, by axis
}

func (r *Resolved) resolveProbes(taken folders) (err error) {
	if n := len(r.Output.Probes); n > maxProbes {
		return keyErrorf("output.probes", "%d probes are beyond the limit of %d; for that many points, keep the field", n, maxProbes)
	}
	r.Output.Probes = slices.Clone(r.Output.Probes)
	for i := range r.Output.Probes {
		p := &r.Output.Probes[i]
		key := "output.probes." + p.Name
		if err := checkName(key, p.Name); err != nil {
			return err
		}
		if err := taken.claim(key, p.Name); err != nil {
			return err
		}
		if p.At, err = spread(key+".at", p.At, len(r.Space.Modes)); err != nil {
			return err
		}
		var probe ResolvedProbe
		place := map[string]*expr.Expr{}
		for axis, name := range naming.Axes(len(p.At)) {
			origin, length := r.Space.Origin[axis], r.Space.Length[axis]
			offset := p.At[axis] - origin
			if !(math.Abs(offset-length/2) <= length*(0.5+slack)) {
				return keyErrorf(key+".at", "%s = %v lies outside the box, which goes from %v to %v", name, p.At[axis], origin, origin+length)
			}
			probe.Offset, place[name] = append(probe.Offset, offset), expr.Number(offset)
		}
		if probe.Value, err = r.parse(key+".value", p.Value, r.pointScope()); err != nil {
			return err
		}
		probe.Value = probe.Value.Substitute(place)
		r.Probes = append(r.Probes, probe)
	}
	return nil
}
