package problem

import "slices"

// KeepsMembers checks that the members of an earlier ensemble, whose size is
// stated, are the first of this one, with the same parameters and draws. Its
// errors are *KeyError, and say what to do instead.
func (r *Resolved) KeepsMembers(ensemble Ensemble, parameters []Parameter) error {
	old, err := resolveAlone(ensemble, parameters, r.Equation.Kappa)
	if err != nil {
		return err
	}
	const anew = "run the job into a new store"
	switch was, is := old.Ensemble, r.Ensemble; {
	case is.Members < was.Members:
		return keyErrorf("ensemble.members", "is %d, fewer than the store's %d; %s", is.Members, was.Members, anew)
	case is.Seed != was.Seed:
		return keyErrorf("ensemble.seed", "was %d, and another seed changes every draw; put it back, or %s", was.Seed, anew)
	case !slices.Equal(is.Grid, was.Grid):
		return keyErrorf(gridKey, "was %q, and another grid renumbers the members; %s", was.Grid, anew)
	case is.Repeats != was.Repeats && (was.Repeats == 1 || was.Members > was.Repeats):
		return keyErrorf(repeatsKey, "was %d, and another count renumbers the members; run the added repeats into a new store, with another ensemble.seed", was.Repeats)
	}
	for _, p := range slices.Concat(old.Parameters, r.Parameters) {
		if named(old.Parameters, p.Name) == nil || named(r.Parameters, p.Name) == nil {
			return keyErrorf(p.key(), "is in only one of the job and the store; %s", anew)
		}
	}
	// From the last axis of the grid on, since a change in one moves those before it.
	slices.SortStableFunc(old.Parameters, func(a, b Parameter) int { return a.stride - b.stride })
	for _, p := range old.Parameters {
		if err := r.keepsParameter(old, p.Name); err != nil {
			return err
		}
	}
	return nil
}

func (r *Resolved) keepsParameter(old *Resolved, name string) error {
	was, is := named(old.Parameters, name), named(r.Parameters, name)
	if !was.IsOrdered() || !is.IsOrdered() {
		if was.Law != is.Law || !slices.Equal(was.Values, is.Values) || r.Canonical(was.Source) != r.Canonical(is.Source) {
			return keyErrorf(is.key(), "has changed; put it back, or run the job into a new store")
		}
		return nil
	}
	was, is = named(old.Varying, name), named(r.Varying, name)
	if was.Law == is.Law && slices.Equal(was.Values, is.Values) && was.count == is.count {
		return nil
	}
	if was.count != is.count && was.count*was.stride < old.Ensemble.Members {
		return keyErrorf(is.key(), "had %d values, and only the first parameter of %s can gain more without renumbering the members; "+
			"run the added values into a new store", was.count, gridKey)
	}
	for i := range was.count {
		if i < is.count && was.entry(i) == is.entry(i) {
			continue
		}
		if is.isSpaced() && was.count != is.count {
			return keyErrorf(is.key(), "a %s of %d values in place of %d moves those that have been run; "+
				"give a list that starts with the store's values, or run the added values into a new store", is.Law, is.count, was.count)
		}
		return keyErrorf(is.key(), "entry %d was %v; add values only at the end, or run the job into a new store", i+1, was.entry(i))
	}
	return nil
}
