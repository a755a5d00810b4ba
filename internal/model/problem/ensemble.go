package problem

import (
	"cmp"
	"slices"
)

func (r *Resolved) resolveParameters() error {
	if len(r.Parameters) > maxParameters {
		return keyErrorf("parameters", "%d parameters are beyond the limit of %d", len(r.Parameters), maxParameters)
	}
	r.Parameters = slices.Clone(r.Parameters)
	slices.SortStableFunc(r.Parameters, func(a, b Parameter) int { return cmp.Compare(a.Name, b.Name) })
	for i, p := range r.Parameters {
		if err := checkParameterName(p.key(), p.Name); err != nil {
			return err
		}
		if i > 0 && r.Parameters[i-1].Name == p.Name {
			return keyErrorf(p.key(), "is defined twice")
		}
		if err := p.checkValues(); err != nil {
			return err
		}
		r.Parameters[i].Values = slices.Clone(p.Values)
		if p.Law != Fixed {
			r.Varying = append(r.Varying, r.Parameters[i])
		}
	}
	return nil
}

func (p Parameter) key() string { return "parameters." + p.Name }

func (p Parameter) checkValues() error {
	for _, v := range p.Values {
		if !finite(v) {
			return keyErrorf(p.key(), "must be finite, but holds %v", v)
		}
	}
	switch p.Law {
	case Fixed:
		if len(p.Values) != 1 {
			return keyErrorf(p.key(), "a fixed parameter takes one number, not %d", len(p.Values))
		}
	case Listed:
		if len(p.Values) == 0 {
			return keyErrorf(p.key(), "the list is empty; give one value per member")
		}
	case Linspace, Uniform, Normal:
		return p.checkPair()
	default:
		return keyErrorf(p.key(), "unknown law %q", p.Law)
	}
	return nil
}

func (p Parameter) checkPair() error {
	if len(p.Values) != 2 {
		meaning := map[Law]string{Linspace: "[from, to]", Uniform: "[low, high]", Normal: "[mean, sd]"}
		return keyErrorf(p.key(), "%s takes two numbers, %s, not %d", p.Law, meaning[p.Law], len(p.Values))
	}
	first, second := p.Values[0], p.Values[1]
	switch {
	case p.Law == Uniform && first > second:
		return keyErrorf(p.key(), "uniform takes [low, high], but %v is above %v", first, second)
	case p.Law == Normal && second < 0:
		return keyErrorf(p.key(), "the standard deviation must not be negative, but is %v", second)
	case !finite(second - first):
		return keyErrorf(p.key(), "the range from %v to %v is too wide to represent", first, second)
	}
	return nil
}

// typical returns a value that a varying parameter could take, for a fraction in [0, 1).
func (p Parameter) typical(fraction float64) float64 {
	switch p.Law {
	case Listed:
		return p.Values[int(fraction*float64(len(p.Values)))]
	case Normal:
		return p.Values[0] + float64(fraction*p.Values[1])
	}
	return p.Values[0] + float64(fraction*(p.Values[1]-p.Values[0]))
}

// resolveMembers makes ensemble.members, the lists and the files agree. A
// Sampler takes part if it has a method Members that returns more than 1.
func (r *Resolved) resolveMembers() error {
	members, source := r.Ensemble.Members, "ensemble.members"
	if members != 0 {
		if err := checkCount(source, members, maxMembers); err != nil {
			return err
		}
	}
	agree := func(key string, n int, what string) error {
		if members == 0 {
			members, source = n, key
		}
		if n != members {
			return keyErrorf(key, "has %s for %d members, but %s gives %d", what, n, source, members)
		}
		return checkCount(key, n, maxMembers)
	}
	for _, f := range []InitialField{r.U, r.Ut} {
		if file, ok := f.Samples.(interface{ Members() int }); ok && file.Members() > 1 {
			if err := agree(f.Key, file.Members(), "fields"); err != nil {
				return err
			}
		}
	}
	for _, p := range r.Varying {
		if p.Law == Listed {
			if err := agree(p.key(), len(p.Values), "values"); err != nil {
				return err
			}
		}
	}
	r.Ensemble.Members = max(members, 1)
	return nil
}
