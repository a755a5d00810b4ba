package integrator

import (
	"maps"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// Range is Count evenly spaced values of a parameter, with both ends among them.
type Range struct {
	From, To float64
	// Count may be 0 outside a grid, for one value per member.
	Count int
	// Geometric spaces the logarithms evenly.
	Geometric bool
}

// Output chooses what a [State] holds, and when states are saved.
type Output struct {
	// Start is the first saved time. Nil means Time.Start.
	Start *float64
	// Times take the place of Start and Time.Every. They are in the order of the
	// run, and the end is saved too.
	Times []float64
	// Probes are observed at each saved time, by name.
	Probes map[string]Probe
	// OmitFields leaves the fields out of each state, which makes frequent saves cheap.
	OmitFields bool
}

// Probe is an expression to evaluate at one point, from the sum of the modes.
type Probe struct {
	// Value may use whatever [Equation.G] may.
	Value string
	// At lies in the box. It has one coordinate per axis, or one for all.
	At []float64
}

func (p Problem) parameters() (all []problem.Parameter) {
	for name, values := range p.Parameters {
		law := problem.Listed
		if len(values) == 1 {
			law = problem.Fixed
		}
		all = append(all, problem.Parameter{Name: name, Law: law, Values: slices.Clone(values)})
	}
	for name, r := range p.Ranges {
		spaced := problem.Parameter{Name: name, Law: problem.Linspace, Values: []float64{r.From, r.To}}
		if r.Geometric {
			spaced.Law = problem.Geomspace
		}
		if r.Count != 0 {
			spaced.Values = append(spaced.Values, float64(r.Count))
		}
		all = append(all, spaced)
	}
	for name, source := range p.Derived {
		all = append(all, problem.Parameter{Name: name, Law: problem.Derived, Source: source})
	}
	return all
}

func (o Output) stated(every float64, unknowns []problem.Unknown) problem.Output {
	stated := problem.Output{Every: every, Times: slices.Clone(o.Times)}
	if o.Start != nil {
		stated.Start = new(*o.Start)
	}
	for _, name := range slices.Sorted(maps.Keys(o.Probes)) {
		probe := o.Probes[name]
		stated.Probes = append(stated.Probes, problem.Probe{Name: name, Value: probe.Value, At: slices.Clone(probe.At)})
	}
	if !o.OmitFields {
		for _, u := range unknowns {
			stated.Fields = append(stated.Fields, u.Naming().Value(), u.Naming().Rate())
		}
	}
	return stated
}

// fillNamed copies a lane's parameters and probes out of a snapshot.
func (s *State) fillNamed(r *problem.Resolved, from *solver.Snapshot, lane int) {
	if s.Parameters == nil && len(r.Varying) > 0 {
		s.Parameters = map[string]float64{}
	}
	if s.Probes == nil && len(r.Probes) > 0 {
		s.Probes = map[string]float64{}
	}
	for i, p := range r.Varying {
		s.Parameters[p.Name] = from.Parameters[i][lane]
	}
	for i, p := range r.Output.Probes {
		s.Probes[p.Name] = from.Probes[i][lane]
	}
}
