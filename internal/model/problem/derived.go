package problem

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// A derivation is a name that is worked out from others: a derived parameter, or kappa.
type derivation struct {
	key     string
	formula *expr.Expr
	done    bool
}

// resolveDerived adds each derived parameter to the constants or, after those
// that it uses, to Varying.
func (r *Resolved) resolveDerived() error {
	names := []string{naming.Member, naming.Kappa}
	for _, p := range slices.Concat(r.Parameters, r.Varying) {
		if !slices.Contains(names, p.Name) {
			names = append(names, p.Name)
		}
	}
	d := deriver{Resolved: r, pending: map[string]*derivation{}, known: map[string]*expr.Expr{}}
	for name, v := range r.constants {
		d.known[name] = expr.Number(v)
	}
	add := func(name, key, source string) error {
		formula, err := expr.Parse(source, expr.Scope{Variables: names})
		if err != nil {
			return &KeyError{key, err}
		}
		d.pending[name] = &derivation{key: key, formula: formula}
		return nil
	}
	for _, p := range r.Parameters {
		if p.Law == Derived {
			if err := add(p.Name, p.key(), p.Source); err != nil {
				return err
			}
		}
	}
	if len(d.pending) == 0 {
		return nil
	}
	if err := add(naming.Kappa, "equation.kappa", cmp.Or(r.Equation.Kappa, "1")); err != nil {
		return err
	}
	for _, p := range r.Parameters {
		if err := d.derive(p.Name, nil); err != nil {
			return err
		}
	}
	return nil
}

type deriver struct {
	*Resolved
	pending map[string]*derivation
	known   map[string]*expr.Expr // what to substitute: the constants, and kappa
}

// derive resolves a name, after all that it uses. Path holds the names that wait for it.
func (d *deriver) derive(name string, path []string) error {
	own := d.pending[name]
	if own == nil || own.done {
		return nil
	}
	if i := slices.Index(path, name); i >= 0 {
		return keyErrorf(own.key, "depends on itself, in the cycle %s", strings.Join(append(path[i:], name), " → "))
	}
	for _, used := range own.formula.Variables() {
		if err := d.derive(used, append(path, name)); err != nil {
			return err
		}
	}
	own.done = true
	formula := own.formula.Substitute(d.known)
	switch v, constant := formula.Value(); {
	case constant && !finite(v):
		return keyErrorf(own.key, "must be finite, but comes to %v", v)
	case name == naming.Kappa:
		d.known[name] = formula
	case constant:
		d.known[name], d.constants[name] = formula, v
	default:
		p := *named(d.Parameters, name)
		p.formula = formula
		d.Varying = append(d.Varying, p)
	}
	return nil
}

// undefinedParameterWarning looks for a derived parameter that is not finite, at the
// ends of the ranges. Draws take a typical value.
func (r *Resolved) undefinedParameterWarning() string {
	last := r.Ensemble.Members - 1
	members := []int{0, last}
	for _, name := range r.Ensemble.Grid {
		p := named(r.Varying, name)
		members = append(members, (p.count-1)*p.stride, last-(p.count-1)*p.stride)
	}
	for _, member := range members {
		values := map[string]float64{naming.Member: float64(member)}
		for _, p := range r.Varying {
			switch {
			case p.IsOrdered():
				values[p.Name] = p.At(member)
			case p.Law != Derived:
				values[p.Name] = p.typical(generic)
			default:
				if values[p.Name] = p.formula.Eval(values); !finite(values[p.Name]) {
					return fmt.Sprintf("%s is not finite for some members, which fail if they use it; narrow the range of %s",
						p.key(), strings.Join(p.formula.Variables(), " or "))
				}
			}
		}
	}
	return ""
}
