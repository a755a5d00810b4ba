package initial

import (
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// truncationLimit is the share, in L², beyond which the modes do not resolve the data.
const truncationLimit = 1e-6

// Findings is what has been wrong with the initial data of the members started
// so far. It is safe for concurrent use.
type Findings struct {
	mutex    sync.Mutex
	arrays   []finding // in the order of [modes.State.Arrays]
	elliptic bool      // a member starts with no hyperbolicity
}

type finding struct {
	key       string
	truncated float64
	member    int    // the lowest whose data are not finite
	fault     string // describes that; empty if there is none
}

// Truncated is the largest share, in L², that truncation took from an array of the state.
func (f *Findings) Truncated(array int) float64 {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.arrays[array].truncated
}

func (f *Findings) addTruncation(array int, share float64) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.arrays[array].truncated = max(f.arrays[array].truncated, share)
}

// Warnings describes the findings, each with its remedy.
func (f *Findings) Warnings() (warnings []string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, a := range f.arrays {
		if a.fault != "" {
			warnings = append(warnings, a.key+" "+a.fault)
		}
		if a.truncated > truncationLimit {
			warnings = append(warnings, fmt.Sprintf("%s is under-resolved: truncation to the modes discards %.2g of it in L²; "+
				"raise space.modes, or check that the data are smooth and periodic", a.key, a.truncated))
		}
	}
	if f.elliptic {
		warnings = append(warnings, "speed² + kappa·a is not positive everywhere at the start, so the problem is ill posed whatever the step or the method; "+
			"use smaller initial data or kappa")
	}
	return warnings
}

// A pointFinder is a filler that takes values at points.
type pointFinder interface {
	// firstNotFinite returns where a lane's member has such a value, measured from the origin, or nil.
	firstNotFinite(lane int) (point []float64, value float64)
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// Explain adds to the findings why a member that was just started has failed, if its data are the cause.
func (s *Starter) Explain(arrays [][]float64, lane int) {
	f, member := &s.plan.Findings, s.tools.group.Member(lane)
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if s.tools.group.Status[lane] == members.NotHyperbolic {
		f.elliptic = true
		return
	}
	for i, array := range arrays {
		for index := range s.tools.Layout.Amplitudes() {
			if amplitude := array[s.tools.Layout.Offset(index)+lane]; notFinite(amplitude) {
				if a := &f.arrays[i]; a.fault == "" || member < a.member {
					a.member, a.fault = member, s.describeFault(s.fillers[i], lane, grid.OfAmplitude(index))
				}
				break
			}
		}
	}
}

// describeFault names a point or, for coefficients, the given mode.
func (s *Starter) describeFault(source filler, lane int, mode grid.Mode) string {
	r, group := s.plan.problem, s.tools.group
	dims := len(r.Space.Modes)
	for _, p := range r.Varying {
		if value := group.Uniform(p.Name)[lane]; notFinite(value) {
			return fmt.Sprintf("is not finite for member %d, whose parameters.%s is %v; such members fail at the start, so narrow the range that it derives from",
				group.Member(lane), p.Name, value)
		}
	}
	what, place := "is not finite", make([]string, dims)
	remedy := "Leave the place out with if(condition, yes, no), which ignores the branch not taken: a product does not, since 0 times an infinity is NaN"
	if finder, ok := source.(pointFinder); ok {
		point, value := finder.firstNotFinite(lane)
		if point == nil {
			return fmt.Sprintf("is too large for member %d: its sum overflows", group.Member(lane))
		}
		what = fmt.Sprint("is ", value)
		for axis, name := range naming.Axes(dims) {
			place[axis] = fmt.Sprintf("%s = %.6g", name, r.Space.Origin[axis]+point[axis])
		}
	} else if dims == 1 {
		place[0] = fmt.Sprintf("%s = %d", naming.Shell, mode[0])
	} else {
		for axis := range place {
			place[axis] = fmt.Sprintf("|%s| = %d", naming.ModeAxis(axis), mode[axis])
		}
	}
	who := fmt.Sprintf("member %d", group.Member(lane))
	for _, p := range r.Varying[:min(len(r.Varying), 4)] {
		who += fmt.Sprintf(", %s = %.6g", p.Name, group.Uniform(p.Name)[lane])
	}
	return fmt.Sprintf("%s at %s (%s), and such members fail at the start, whatever the step. %s", what, strings.Join(place, ", "), who, remedy)
}
