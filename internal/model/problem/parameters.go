package problem

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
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
		r.Parameters[i] = Parameter{Name: p.Name, Law: p.Law, Values: slices.Clone(p.Values), Source: p.Source}
	}
	if err := r.resolveGrid(); err != nil {
		return err
	}
	r.constants = map[string]float64{}
	for _, p := range r.Parameters {
		if p.Law == Fixed {
			r.constants[p.Name] = p.Values[0]
		} else if p.Law != Derived {
			r.Varying = append(r.Varying, p)
		}
	}
	if err := r.resolveRepeats(); err != nil {
		return err
	}
	return r.resolveDerived()
}

func (p Parameter) key() string { return "parameters." + p.Name }

func named(parameters []Parameter, name string) *Parameter {
	if i := slices.IndexFunc(parameters, func(p Parameter) bool { return p.Name == name }); i >= 0 {
		return &parameters[i]
	}
	return nil
}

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
	case Linspace, Geomspace:
		return checkSpacing(p.key(), p.Law, p.Values, maxMembers)
	case Uniform, Normal:
		return p.checkDistribution()
	case Derived:
	default:
		return keyErrorf(p.key(), "unknown law %q", p.Law)
	}
	return nil
}

func (p Parameter) checkDistribution() error {
	if len(p.Values) != 2 {
		meaning := map[Law]string{Uniform: "[low, high]", Normal: "[mean, sd]"}
		return keyErrorf(p.key(), "%s takes two numbers, %s, not %d", p.Law, meaning[p.Law], len(p.Values))
	}
	first, second := p.Values[0], p.Values[1]
	switch {
	case p.Law == Uniform && first > second:
		return keyErrorf(p.key(), "uniform takes [low, high], but %v is above %v", first, second)
	case p.Law == Normal && second < 0:
		return keyErrorf(p.key(), "the standard deviation must not be negative, but is %v", second)
	}
	return checkWidth(p.key(), first, second, finite(second-first))
}

func checkWidth(key string, from, to float64, fits bool) error {
	if !fits {
		return keyErrorf(key, "the range from %v to %v is too wide to represent", from, to)
	}
	return nil
}

// checkSpacing checks the numbers of a linspace or a geomspace.
func checkSpacing(key string, law Law, v []float64, mostValues int64) error {
	if len(v) != 2 && len(v) != 3 {
		return keyErrorf(key, "%s takes [from, to] or [from, to, count], not %d numbers", law, len(v))
	}
	from, to, count := v[0], v[1], 1.0
	if len(v) == 3 {
		count = v[2]
	}
	switch {
	case count < 1 || count != math.Trunc(count):
		return keyErrorf(key, "the third entry of %s is the count of values, a whole number from 1 on, not %v", law, count)
	case count > float64(mostValues):
		return keyErrorf(key, "a count of %v is beyond the limit of %d", count, mostValues)
	case law == Linspace:
		return checkWidth(key, from, to, finite((to-from)*count))
	case from == 0 || to == 0 || (from < 0) != (to < 0):
		return keyErrorf(key, "geomspace cannot reach or cross 0, but goes from %v to %v; give the values themselves, not their logarithms", from, to)
	}
	return checkWidth(key, from, to, finite(to/from) && finite(from/to))
}

// statedCount is the number of values that a parameter gives, or 0 if it leaves that open.
func (p Parameter) statedCount() int {
	switch {
	case p.Law == Listed:
		return len(p.Values)
	case p.isSpaced() && len(p.Values) == 3:
		return int(p.Values[2])
	}
	return 0
}

func (p Parameter) isSpaced() bool { return p.Law == Linspace || p.Law == Geomspace }

// IsOrdered reports whether the parameter runs through a sequence of values: a
// list, a linspace or a geomspace. [Parameter.At] serves those.
func (p Parameter) IsOrdered() bool { return p.Law == Listed || p.isSpaced() }

// At returns a member's value of an ordered parameter of Resolved.Varying.
func (p Parameter) At(member int) float64 { return p.entry(member / p.stride % p.count) }

// Count is the number of values that such a parameter runs through.
func (p Parameter) Count() int { return p.count }

// Stride is the number of members in a row that share one of them.
func (p Parameter) Stride() int { return p.stride }

// Formula returns what a derived parameter of Resolved.Varying is worked out from:
// member, and the parameters before it. It is nil for any other law.
func (p Parameter) Formula() *expr.Expr { return p.formula }

func (p Parameter) entry(i int) float64 {
	v := p.Values
	switch {
	case p.Law == Listed:
		return v[i]
	case i == 0: // the ends are exact
		return v[0]
	case i == p.count-1:
		return v[1]
	case p.Law == Geomspace:
		return geometric(v[0], v[1], float64(i)/float64(p.count-1))
	}
	return v[0] + (v[1]-v[0])*float64(i)/float64(p.count-1)
}

var power = expr.Apply("^", expr.Variable("base"), expr.Variable("exponent"))

// geometric returns from·(to/from)^fraction. Within rounding of a short decimal it
// returns that, so that 0.01 is among the values from 0.001 to 1 and can be looked up.
func geometric(from, to, fraction float64) float64 {
	const shortDigits, rounding = 10, 1e-14
	v := from * power.Eval(map[string]float64{"base": to / from, "exponent": fraction})
	short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'e', shortDigits-1, 64), 64)
	if err == nil && math.Abs(short-v) <= rounding*math.Abs(v) {
		return short
	}
	return v
}

// SpacedTimes returns the times that a linspace or a geomspace with a count stands for.
func SpacedTimes(law Law, v []float64) ([]float64, error) {
	const key = "output.times"
	if len(v) != 3 {
		return nil, keyErrorf(key, "%s takes [from, to, count] here, not %d numbers", law, len(v))
	}
	if err := checkSpacing(key, law, v, maxListedTimes); err != nil {
		return nil, err
	}
	p := Parameter{Law: law, Values: v, count: int(v[2])}
	times := make([]float64, p.count)
	for i := range times {
		times[i] = p.entry(i)
	}
	return times, nil
}

// typical returns a value that a varying parameter could take, for a fraction in [0, 1).
func (p Parameter) typical(fraction float64) float64 {
	switch p.Law {
	case Listed:
		return p.Values[int(fraction*float64(len(p.Values)))]
	case Normal:
		return p.Values[0] + float64(fraction*p.Values[1])
	case Geomspace:
		return geometric(p.Values[0], p.Values[1], fraction)
	}
	return p.Values[0] + float64(fraction*(p.Values[1]-p.Values[0]))
}

// typicalValues gives member and each varying parameter a value, for a fraction in [0, 1).
func (r *Resolved) typicalValues(fraction float64) map[string]float64 {
	values := map[string]float64{naming.Member: math.Floor(fraction * float64(r.Ensemble.Members))}
	for _, p := range r.Varying {
		if p.Law == Derived {
			values[p.Name] = p.formula.Eval(values)
		} else {
			values[p.Name] = p.typical(fraction)
		}
	}
	return values
}
