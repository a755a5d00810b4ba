package problem

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/spelling"
)

const (
	gridKey    = "ensemble.grid"
	repeatsKey = "ensemble.repeats"
)

// resolveGrid numbers the combinations: member = Σ index·stride, over the grid's
// parameters and the repeat.
func (r *Resolved) resolveGrid() error {
	e := &r.Ensemble
	if e.Repeats == 0 {
		e.Repeats = 1
	}
	if err := checkCount(repeatsKey, e.Repeats, maxMembers); err != nil {
		return err
	}
	e.Grid = slices.Clone(e.Grid)
	members := float64(e.Repeats)
	for _, name := range slices.Backward(e.Grid) {
		p, err := r.gridAxis(name)
		if err != nil {
			return err
		}
		p.stride, p.count = int(members), p.statedCount()
		if members *= float64(p.count); members > maxMembers {
			return keyErrorf(gridKey, "gives %.3g members or more, which is beyond the limit of %d", members, int64(maxMembers))
		}
		if err := p.checkDistinct(); err != nil {
			return err
		}
	}
	if len(e.Grid) > 0 || e.Repeats > 1 {
		r.gridMembers = int(members)
	}
	return nil
}

// gridAxis returns the parameter of that name, if it can be an axis of the grid.
func (r *Resolved) gridAxis(name string) (*Parameter, error) {
	p := named(r.Parameters, name)
	switch {
	case p == nil:
		return nil, keyErrorf(gridKey, "%.64q is not a parameter; %s", name, r.offerParameter(name))
	case p.stride != 0:
		return nil, keyErrorf(gridKey, "names %s twice", name)
	case p.Law == Fixed: // one slice of a scan keeps the store's shape
		p.Law = Listed
	case p.Law == Derived:
		return nil, keyErrorf(gridKey, "%s is derived from other parameters; name those instead", name)
	case !p.IsOrdered():
		return nil, keyErrorf(gridKey, "%s is drawn at random, for each member; leave it out of the grid, and set %s for more draws", name, repeatsKey)
	case p.statedCount() == 0:
		return nil, keyErrorf(p.key(), "needs a count to be in %s, as in %s = [%v, %v, 50]", gridKey, p.Law, p.Values[0], p.Values[1])
	}
	return p, nil
}

func (r *Resolved) offerParameter(misspelt string) string {
	var names []string
	for _, p := range r.Parameters {
		names = append(names, p.Name)
	}
	if nearest, ok := spelling.Nearest(misspelt[:min(len(misspelt), maxNameLength)], names); ok {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "define it under [parameters]"
}

// checkDistinct refuses an axis that has a value twice, since it could not be unstacked.
func (p Parameter) checkDistinct() error {
	values := slices.Sorted(slices.Values(p.Values))
	if p.isSpaced() { // its values are closest at one of the ends
		values = nil
		for _, i := range slices.Compact([]int{0, min(1, p.count-1), max(min(1, p.count-1), p.count-2), p.count - 1}) {
			values = append(values, p.entry(i))
		}
	}
	for i := 1; i < len(values); i++ {
		if values[i] == values[i-1] {
			return keyErrorf(p.key(), "has the value %v twice, but is in %s; to run each combination several times, set %s", values[i], gridKey, repeatsKey)
		}
	}
	return nil
}

// resolveRepeats makes the number of the repeat a parameter.
func (r *Resolved) resolveRepeats() error {
	n := r.Ensemble.Repeats
	if n == 1 {
		return nil
	}
	if p := named(r.Parameters, naming.Repeat); p != nil {
		return keyErrorf(p.key(), "with %s this name is the number of the repeat; choose another", repeatsKey)
	}
	r.Varying = append(r.Varying, Parameter{Name: naming.Repeat, Law: Linspace, Values: []float64{0, float64(n - 1), float64(n)}, stride: 1, count: n})
	return nil
}

// resolveMembers makes ensemble.members, the grid, the counts and the files agree.
// A Sampler takes part if it has a method Members that returns more than 1.
func (r *Resolved) resolveMembers() error {
	members, source, advice := r.Ensemble.Members, "ensemble.members", ""
	if members != 0 {
		if err := checkCount(source, members, maxMembers); err != nil {
			return err
		}
	}
	if r.gridMembers != 0 {
		if members != 0 && members != r.gridMembers {
			return keyErrorf(source, "is %d, but %s gives %d; remove it, and set %s for more members of each combination",
				members, r.describeGrid(), r.gridMembers, repeatsKey)
		}
		members, source = r.gridMembers, r.describeGrid()
	}
	agree := func(key string, n int, what string) error {
		if members == 0 {
			members, source = n, key
		}
		if n != members {
			return keyErrorf(key, "has %s for %d members, but %s gives %d%s", what, n, source, members, advice)
		}
		return checkCount(key, n, maxMembers)
	}
	for _, f := range r.InitialFields() {
		if file, ok := f.Samples.(interface{ Members() int }); ok && file.Members() > 1 {
			if err := agree(f.Key, file.Members(), "fields"); err != nil {
				return err
			}
		}
	}
	for _, p := range r.Varying {
		if source != "ensemble.members" {
			advice = "; for every combination of their values, name the parameters in " + gridKey
		}
		if n := p.statedCount(); n != 0 && p.stride == 0 {
			if err := agree(p.key(), n, "values"); err != nil {
				return err
			}
		}
	}
	members, err := r.membersOfSource(members, source)
	r.setMembers(max(members, 1))
	return err
}

// setMembers spreads the ordered parameters that are not in the grid over all members.
func (r *Resolved) setMembers(members int) {
	r.Ensemble.Members = members
	for i := range r.Varying {
		if p := &r.Varying[i]; p.IsOrdered() && p.stride == 0 {
			p.stride, p.count = 1, members
		}
	}
}

// describeGrid names what sets the number of members, with the factors.
func (r *Resolved) describeGrid() string {
	e := r.Ensemble
	if len(e.Grid) == 0 {
		return repeatsKey
	}
	var factors []string
	for _, name := range e.Grid {
		factors = append(factors, fmt.Sprintf("%d of %s", named(r.Parameters, name).count, name))
	}
	if e.Repeats > 1 {
		factors = append(factors, fmt.Sprintf("%d repeats", e.Repeats))
	}
	return fmt.Sprintf("%s (%s)", gridKey, strings.Join(factors, " × "))
}

// resolveAlone resolves the parameters of an ensemble whose size is stated, and nothing else.
func resolveAlone(ensemble Ensemble, parameters []Parameter, kappa string) (*Resolved, error) {
	r := &Resolved{Problem: Problem{Ensemble: ensemble, Parameters: parameters, Equation: Equation{Kappa: kappa}}}
	if err := r.resolveParameters(); err != nil {
		return nil, err
	}
	return r, r.resolveMembers()
}

// Vary returns Resolved.Varying for an ensemble whose size is stated, without the rest of the problem.
func Vary(ensemble Ensemble, parameters []Parameter, kappa string) ([]Parameter, error) {
	r, err := resolveAlone(ensemble, parameters, kappa)
	if err != nil {
		return nil, err
	}
	return r.Varying, nil
}
