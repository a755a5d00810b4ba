package problem

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// The checks before a run try an expression on a sample of the members and the
// modes, so that they take little time at any size. What they miss makes a member
// fail as not finite.
const (
	sampledMembers = 33   // at least, if there are so many
	sampledPoints  = 8192 // up to which more members are tried
)

// lowestModes is how many modes of an axis are all sampled, by dimension.
var lowestModes = [maxDimensions]int{64, 8, 3}

// A point gives values to the variables of resolved expressions.
type point map[string]float64

// members yields the start time and the parameters of up to so many members, from
// the first to the last, or of just one if e is the same for all.
func (r *Resolved) members(e *expr.Expr, most int) iter.Seq[point] {
	names := []string{naming.Member}
	for _, p := range r.Varying {
		names = append(names, p.Name)
	}
	count := 1
	if usesAny(e, names) {
		count = min(r.Ensemble.Members, most)
	}
	return func(yield func(point) bool) {
		for i := range count {
			fraction := min(float64(i)/float64(max(1, count-1)), 1-0x1p-52)
			at := r.typicalValues(fraction)
			at[ClockName] = r.Time.Start
			if !yield(at) {
				return
			}
		}
	}
}

// sampledIndices are the lowest modes, the highest, and a few in each octave between.
func sampledIndices(modes, dimensions int) []int {
	var indices []int
	for j := 0; j < modes; j += max(1, j/lowestModes[dimensions-1]*dimensions) {
		indices = append(indices, j)
		if j >= lowestModes[dimensions-1] {
			j += j / 4
		}
	}
	return append(indices, modes)
}

// samples yields points that cover the members and the modes up to K, as far as e depends on them.
// Each is valid until the next.
func (r *Resolved) samples(e *expr.Expr, modes []int, points int) iter.Seq[point] {
	vectors := [][]float64{nil}
	for axis, highest := range modes {
		indices := []int{0}
		if DependsOnMode(e) {
			indices = sampledIndices(highest, len(modes))
		}
		if degree, polynomial := e.Degree(KSquaredName); polynomial && degree == 1 && !usesAny(e, WaveComponents) {
			indices = []int{0, highest} // its extremes are at the ends
		}
		var longer [][]float64
		for _, k := range vectors {
			for _, j := range indices {
				longer = append(longer, append(slices.Clone(k), 2*math.Pi*float64(j)/r.Space.Length[axis]))
			}
		}
		vectors = longer
	}
	return func(yield func(point) bool) {
		for at := range r.members(e, max(sampledMembers, points/len(vectors))) {
			for _, k := range vectors {
				sum := 0.0
				for axis, component := range k {
					at[WaveComponents[axis]] = component
					sum += float64(component * component)
				}
				if at[KSquaredName] = sum; !yield(at) {
					return
				}
			}
		}
	}
}

// describe says where e was tried, in the user's names.
func (r *Resolved) describe(e *expr.Expr, at point) string {
	var parts []string
	add := func(name, variable string, value float64) {
		if e.Uses(variable) {
			parts = append(parts, fmt.Sprintf("%s = %.6g", name, value))
		}
	}
	add(naming.Clock, ClockName, at[ClockName])
	add(naming.WaveNumber, KSquaredName, math.Sqrt(at[KSquaredName]))
	for axis, name := range r.perAxis("") {
		add(naming.WaveNumber+name, WaveComponents[axis], at[WaveComponents[axis]])
		add(name, name, at[name]+r.Space.Origin[axis])
	}
	for _, p := range r.Varying {
		add(p.Name, p.Name, at[p.Name])
	}
	add(naming.Member, naming.Member, at[naming.Member])
	if len(parts) == 0 {
		return ""
	}
	return " at " + strings.Join(parts, ", ")
}

// Frequencies returns the least and the greatest Ω of all fields on the modes up
// to K. Where Ω differs by member, or a dispersion relation gives it, they are those of a sample.
func (r *Resolved) Frequencies(modes []int) (low, high float64) {
	low = math.Inf(1)
	for _, f := range r.Fields {
		least, greatest := r.frequenciesOf(f, modes)
		low, high = min(low, least), max(high, greatest)
	}
	return low, high
}

func (r *Resolved) frequenciesOf(f FieldEquation, modes []int) (low, high float64) {
	low = math.Inf(1)
	for at := range r.samples(f.OmegaSquared, modes, 0) {
		if omega := math.Sqrt(f.OmegaSquared.Eval(at)); finite(omega) {
			low, high = min(low, omega), max(high, omega)
		}
	}
	return low, high
}

// stiffestFrequency is the greatest Ω among the fields that have an a or a flux, or whose gradient a flux uses.
func (r *Resolved) stiffestFrequency() (highest float64) {
	for _, f := range r.Fields {
		inFlux := slices.ContainsFunc(r.Fields, func(other FieldEquation) bool {
			return slices.ContainsFunc(other.Flux, func(q *expr.Expr) bool { return usesAny(q, f.Names.Gradient) })
		})
		if f.Quasilinear() || inFlux {
			_, high := r.frequenciesOf(f, r.Space.Modes)
			highest = max(highest, high)
		}
	}
	return highest
}

// checkCoefficients refuses an Ω², a damping or a noise that the mathematics rules out.
func (r *Resolved) checkCoefficients() error {
	for _, f := range r.Fields {
		if f.SpeedSquared == nil {
			if err := r.checkOnModes(f.Key+".dispersion", f.OmegaSquared, true); err != nil {
				return err
			}
		}
		if err := r.checkOnModes(f.Key+".damping", f.Damping, false); err != nil {
			return err
		}
		if err := r.checkOnModes(f.Key+".noise", f.Noise, false); err != nil {
			return err
		}
		if err := r.checkDrag(f.Key+".damping", f.Drag); err != nil {
			return err
		}
	}
	return nil
}

func (r *Resolved) checkOnModes(key string, e *expr.Expr, isSquare bool) error {
	atFault := func(v float64) bool { return !finite(v) || isSquare && v < 0 }
	refusal := func(at point) error {
		if v := e.Eval(at); finite(v) {
			return keyErrorf(key, "is Ω², and must not be negative, but is %.6g%s; for an instability, "+
				"add a constant c here and c times the field to kappa·g", v, r.describe(e, at))
		}
		return r.notFinite(key, e, at)
	}
	for at := range r.members(e, 2) {
		if r.findMode(e, at, atFault) {
			return refusal(at)
		}
	}
	for at := range r.samples(e, r.Space.Modes, sampledPoints) {
		v := e.Eval(at)
		if atFault(v) {
			return refusal(at)
		}
		for axis, name := range WaveComponents[:len(r.Space.Modes)] {
			if !e.Uses(name) {
				continue
			}
			at[name] = -at[name]
			mirrored := e.Eval(at)
			at[name] = -at[name]
			if !(math.Abs(mirrored-v) <= 1e-12*math.Abs(v)) {
				return keyErrorf(key, "must not change with the sign of k%s, but does%s; turn the axes, or state mixed derivatives as a flux",
					naming.Axes(axis + 1)[axis], r.describe(e, at))
			}
		}
	}
	return nil
}

// checkDrag tries the box's first point, which every grid has.
func (r *Resolved) checkDrag(key string, drag *expr.Expr) error {
	for at := range r.members(drag, sampledMembers) {
		for _, name := range r.perAxis("") {
			at[name] = 0
		}
		if !finite(drag.Eval(at)) {
			return r.notFinite(key, drag, at)
		}
	}
	return nil
}

func (r *Resolved) notFinite(key string, e *expr.Expr, at point) error {
	remedy := "leave that point out with if(condition, yes, no)"
	later := maps.Clone(at)
	later[ClockName] += math.Copysign(r.Time.Step, r.Time.End-r.Time.Start)
	if finite(e.Eval(later)) {
		remedy = "set time.start to a time at which it is finite"
	}
	return keyErrorf(key, "is %v%s; %s", e.Eval(at), r.describe(e, at), remedy)
}
