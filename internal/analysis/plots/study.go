package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// memberIndex stands in for a parameter where none varies.
var memberIndex = problem.Parameter{Name: naming.Member}

func (s *source) parameter(name string) (problem.Parameter, bool) {
	i := slices.IndexFunc(s.study.Varying, func(p problem.Parameter) bool { return p.Name == name })
	if i < 0 {
		return memberIndex, name == naming.Member
	}
	return s.study.Varying[i], true
}

// gridAxes lists the parameters of the grid that have more than one value, from the slowest on.
func (s *source) gridAxes() (axes []problem.Parameter) {
	for _, name := range s.study.Grid {
		if p, _ := s.parameter(name); p.Count() > 1 {
			axes = append(axes, p)
		}
	}
	return axes
}

// independent lists the parameters to draw against: those of the grid, or else
// those that follow from no other.
func (s *source) independent() []problem.Parameter {
	if axes := s.gridAxes(); len(axes) > 0 || s.Members == 1 {
		return axes
	}
	var free, derived []problem.Parameter
	ranges := 0
	for _, p := range s.study.Varying {
		switch {
		case p.Law == problem.Derived:
			derived = append(derived, p)
		case p.Name == naming.Repeat && s.study.Repeats > 1:
		case p.Law == problem.Listed && slices.Min(p.Values) == slices.Max(p.Values):
		case p.Law == problem.Linspace || p.Law == problem.Geomspace:
			if ranges++; ranges == 1 { // the others move with it
				free = append(free, p)
			}
		default:
			free = append(free, p)
		}
	}
	if len(free) == 0 {
		return derived
	}
	return free
}

// valuesOf returns a parameter of some members. A draw is NaN until its member is stored.
func (s *source) valuesOf(p problem.Parameter, members []int) []float64 {
	if !p.IsOrdered() && p.Name != naming.Member {
		return slices.Concat(s.gather(p.Name, members, nil)...)
	}
	values := make([]float64, len(members))
	for i, member := range members {
		if values[i] = float64(member); p.IsOrdered() {
			values[i] = p.At(member)
		}
	}
	return values
}

// describeMember gives the shown member's parameters, or "" if it has none.
func (s *source) describeMember() string {
	const mostNamed = 20 // more than fit in a line
	var parts []string
	for _, p := range s.study.Varying[:min(len(s.study.Varying), mostNamed)] {
		if v := s.valuesOf(p, []int{s.member})[0]; !math.IsNaN(v) {
			parts = append(parts, p.Name+" = "+typeset(fmt.Sprintf("%.6g", v)))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return s.memberName() + " has " + strings.Join(parts, ",  ")
}

// A dial is one digit of a member's number: an axis of the grid, or the repeat.
type dial struct {
	stride, count int
	taken         int  // how many of its values are read
	shown         bool // along an axis of the picture
}

// choose picks up to most members, in rising order, to draw against some parameters.
// It takes whole rows of a grid, and no more blocks than blockBytes allows.
func (s *source) choose(against []problem.Parameter, most, blockBytes int) []int {
	var dials []dial
	for _, p := range s.gridAxes() {
		shown := slices.ContainsFunc(against, func(q problem.Parameter) bool { return q.Name == p.Name })
		dials = append(dials, dial{p.Stride(), p.Count(), p.Count(), shown})
		if shown {
			dials[len(dials)-1].taken = min(p.Count(), mostCells/len(against))
		}
	}
	rest := s.Members
	if len(dials) > 0 {
		rest = s.study.Repeats
	}
	dials = append(dials, dial{stride: 1, count: rest, taken: rest})

	for {
		total := 1.0
		for _, d := range dials {
			total *= float64(d.taken)
		}
		if total > float64(most) {
			thinnest(dials, func(d dial) bool { return !d.shown }).halve()
			continue
		}
		members := dialled(dials)
		blocks := len(slices.CompactFunc(slices.Clone(members), func(a, b int) bool { return a/s.Block == b/s.Block }))
		if blocks <= max(mostBytes/blockBytes, fewestBlocks) {
			return members
		}
		thinnest(dials, func(d dial) bool { return d.stride*d.count > s.Block }).halve()
	}
}

// fewestBlocks are read at any price, since a picture of fewer would show nothing.
const fewestBlocks = 16

// thinnest returns the dial to take fewer values of: the one with the most, among the preferred ones if they have any to spare.
func thinnest(dials []dial, preferred func(dial) bool) *dial {
	rank := func(d dial) float64 {
		if d.taken > 1 && preferred(d) {
			return 1e18 + 1e3*float64(d.taken)
		}
		return float64(d.taken)
	}
	best := &dials[0]
	for i, d := range dials {
		if rank(d) > rank(*best) {
			best = &dials[i]
		}
	}
	return best
}

func (d *dial) halve() { d.taken = (d.taken + 1) / 2 }

func dialled(dials []dial) []int {
	members := []int{0}
	for _, d := range dials {
		indices := spread(d.count, d.taken)
		next := make([]int, 0, len(members)*len(indices))
		for _, member := range members {
			for _, i := range indices {
				next = append(next, member+i*d.stride)
			}
		}
		members = next
	}
	return members
}

// gather returns a variable of some members, in rising order, at some saved times,
// also rising. Without times it returns the one value of a variable that has none.
func (s *source) gather(name string, members, times []int) [][]float64 {
	rows := make([][]float64, len(members))
	for done := 0; done < len(members); {
		first, end := members[done], done
		for end < len(members) && members[end]/s.Block == first/s.Block {
			end++
		}
		count := members[end-1] - first + 1
		if times == nil {
			values := s.read(name, []int{first}, []int{count})
			for i := done; i < end; i++ {
				rows[i] = []float64{values[members[i]-first]}
			}
		}
		for left := times; len(left) > 0; { // chunk by chunk
			within, _ := slices.BinarySearch(left, (left[0]/s.Series+1)*s.Series)
			span := left[within-1] - left[0] + 1
			values := s.read(name, []int{first, left[0]}, []int{count, span})
			for i := done; i < end; i++ {
				for _, time := range left[:within] {
					rows[i] = append(rows[i], values[(members[i]-first)*span+time-left[0]])
				}
			}
			left = left[within:]
		}
		done = end
	}
	return rows
}

// A survey holds a variable of members that stand for the ensemble.
type survey struct {
	members []int
	values  [][]float64 // by member, then by time
	failed  []bool      // by member: its NaNs are failures, and not work to be done
}

// survey reads a variable at some saved times, or at none if it has none.
func (s *source) survey(name string, against []problem.Parameter, most int, times []int) survey {
	chunks := len(slices.CompactFunc(slices.Clone(times), func(a, b int) bool { return a/s.Series == b/s.Series }))
	v := survey{members: s.choose(against, most, max(1, chunks)*s.array(name).ChunkBytes())}
	v.values = s.gather(name, v.members, times)
	for _, status := range s.gather(naming.Status, v.members, nil) {
		v.failed = append(v.failed, status[0] > 0)
	}
	return v
}

// lost reports whether a member has no value at a time because it has failed.
func (v survey) lost(member, time int) bool {
	return v.failed[member] && math.IsNaN(v.values[member][time])
}
