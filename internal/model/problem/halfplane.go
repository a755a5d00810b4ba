package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// Coefficients are evaluated on half of the modes and mirrored onto the rest,
// so one that is given only in the mirrored half is lost. A formula that was
// written for the right half, such as (j < 5)/(1 + j^2), also has values there,
// and must get no warning.

const (
	negligible   = 1e-3 // beside another coefficient
	mostSuspects = 32
)

// farthestIndex bounds the search to about a million modes, by dimension.
var farthestIndex = [maxDimensions]int{1 << 19, 512, 50}

type modeIndex [maxDimensions]int

func (j modeIndex) mirrored() modeIndex { return modeIndex{-j[0], -j[1], -j[2]} }

// lastAxis is the last on which j is not 0.
func (j modeIndex) lastAxis() (last int) {
	for axis, index := range j {
		if index != 0 {
			last = axis
		}
	}
	return last
}

// loneMode lies in the mirrored half, and its image has a negligible coefficient.
type loneMode struct {
	j    modeIndex
	size float64
}

// coefficientSizes is the size of one member's coefficients, as a function of the mode.
type coefficientSizes struct {
	size  *expr.Expr
	names []string // the indices, then k
	space Space
}

func (r *Resolved) halfPlaneWarning(f InitialField) string {
	size := f.Abs
	if f.Re != nil {
		size = expr.Add(expr.Apply("abs", f.Re), expr.Apply("abs", f.Im))
	}
	indices := []string{naming.Shell}
	if len(r.Space.Modes) > 1 {
		indices = r.perAxis(naming.Shell)
	}
	if size == nil || !slices.ContainsFunc(indices, size.Uses) && !size.Uses(naming.WaveNumber) {
		return ""
	}
	// Where one member stands for all and the search covers every mode, a field that is 0 is known to be.
	vanishes := slices.Max(r.Space.Modes) <= farthestIndex[len(indices)-1] && len(size.Draws()) == 0
	for _, fraction := range []float64{0, generic, 1 - 1e-12}[:min(r.Ensemble.Members, 3)] {
		values := map[string]*expr.Expr{}
		for name, value := range r.typicalValues(fraction) {
			values[name] = expr.Number(value)
		}
		for _, draw := range size.Draws() {
			values[draw.Name] = expr.Number(generic)
		}
		sizes := coefficientSizes{expr.Apply("abs", size.Substitute(values)), append(slices.Clone(indices), naming.WaveNumber), r.Space}
		if !slices.ContainsFunc(indices, size.Uses) && (!vanishes || sizes.at(modeIndex{1}) != 0) {
			return "" // a function of k has no half to lose
		}
		lone, largestKept := sizes.search()
		vanishes = vanishes && largestKept == 0
		if j, found := sizes.lostMode(lone, largestKept); found {
			half := [...]string{"j ≥ 0", "jy > 0, or jy = 0 and jx ≥ 0", "jz > 0, or jz = 0 and jy > 0, or jz = jy = 0 and jx ≥ 0"}[len(indices)-1]
			return fmt.Sprintf("%s: the coefficient at %s is dropped: only the half of the modes with %s counts, and the other half mirrors it; "+
				"give the complex conjugate at %s", f.Key, describeMode(indices, j), half, describeMode(indices, j.mirrored()))
		}
	}
	if vanishes && !usesAny(size, r.varyingNames()) {
		return f.Key + " is 0 at every mode up to space.modes, so the field starts as 0; raise space.modes, or select modes by their index, since k is 2π/length times that"
	}
	return ""
}

func (r *Resolved) varyingNames() []string {
	names := []string{naming.Member}
	for _, p := range r.Varying {
		names = append(names, p.Name)
	}
	return names
}

func describeMode(indices []string, j modeIndex) string {
	var parts []string
	for axis, name := range indices {
		parts = append(parts, fmt.Sprintf("%s = %d", name, j[axis]))
	}
	return strings.Join(parts, ", ")
}

// lostMode finds a coefficient that was put in the mirrored half on purpose.
func (c coefficientSizes) lostMode(lone []loneMode, largestKept float64) (modeIndex, bool) {
	for _, mode := range lone {
		axis := mode.j.lastAxis()
		at := func(index int) float64 {
			j := mode.j
			j[axis] = index
			return c.at(j)
		}
		// A formula for the right half only runs on into the other: it has no peak
		// there, and where it is cut off, that is along the last axis.
		peak := mode.size > at(mode.j[axis]+1) && at(-2*maxModes) < negligible*mode.size
		otherHalf := at(-mode.j[axis]) >= mode.size
		if largestKept == 0 || mode.size > 10*negligible*largestKept && (peak || otherHalf) {
			return mode.j, true
		}
	}
	return modeIndex{}, false
}

// arguments gives the values of c.names at a mode.
func (c coefficientSizes) arguments(j modeIndex, set func(name int, value float64)) {
	kSquared := 0.0
	for axis, length := range c.space.Length {
		k := 2 * math.Pi * float64(j[axis]) / length
		kSquared += k * k
		set(axis, float64(j[axis]))
	}
	set(len(c.space.Length), math.Sqrt(kSquared))
}

func (c coefficientSizes) at(j modeIndex) float64 {
	values := map[string]float64{}
	c.arguments(j, func(name int, value float64) { values[c.names[name]] = value })
	return c.size.Eval(values)
}

// search returns the largest lone modes, and the largest size in the half that counts.
func (c coefficientSizes) search() (lone []loneMode, largestKept float64) {
	const rows = 64
	var machine simd.Machine
	kernel.Load(&machine, kernel.Auto)
	evaluator := expr.Compile(c.names, c.size).NewEvaluator()
	evaluator.SetUniforms(&machine, func(string) []float64 { return simd.Rows(1) })
	sizes, arguments := simd.Rows(rows), make([][]float64, len(c.names))
	for i := range arguments {
		arguments[i] = simd.Rows(rows)
	}
	var batch []modeIndex // modes that count, each followed by its image
	flush := func() {
		for i, j := range batch {
			c.arguments(j, func(name int, value float64) { arguments[name][i] = value })
		}
		evaluator.Run(&machine, rows, [][]float64{sizes}, arguments)
		for i := 0; i < len(batch); i += 2 {
			kept, dropped := sizes[i], sizes[i+1]
			largestKept = max(largestKept, kept)
			if kept < negligible*dropped && finite(dropped) && (len(lone) < mostSuspects || dropped > lone[mostSuspects-1].size) {
				lone = append(lone, loneMode{batch[i+1], dropped})
			}
		}
		slices.SortStableFunc(lone, func(a, b loneMode) int { return cmp.Compare(b.size, a.size) })
		lone, batch = lone[:min(len(lone), mostSuspects)], batch[:0]
	}
	var reach modeIndex
	for axis, modes := range c.space.Modes {
		reach[axis] = min(modes, farthestIndex[len(c.space.Modes)-1])
	}
	for z := 0; z <= reach[2]; z++ {
		for y := -reach[1]; y <= reach[1]; y++ {
			for x := -reach[0]; x <= reach[0]; x++ {
				if j := (modeIndex{x, y, z}); j[j.lastAxis()] >= 0 {
					if batch = append(batch, j, j.mirrored()); len(batch) == len(sizes) {
						flush()
					}
				}
			}
		}
	}
	flush()
	return lone, largestKept
}
