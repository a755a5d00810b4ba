package problem

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// generic is unlikely to be special to an expression.
const generic = 0.6180339887

// InitialField is initial data in one form: Value, Re with Im, Abs with Phase,
// Samples, or Spectra. The rest are nil, and all are nil for a field that is zero.
type InitialField struct {
	Key                       string // "initial.u", "initial.u_hat", "initial.u_file", or the same of another name
	Value, Re, Im, Abs, Phase *expr.Expr
	Samples                   Sampler
	Spectra                   Spectra
}

func (r *Resolved) resolveInitial() (err error) {
	for i, u := range r.Unknowns() {
		f := &r.Fields[i]
		if f.U, err = r.resolveField(f.Names.U, u.Initial.U); err != nil {
			return err
		}
		if f.Ut, err = r.resolveField(f.Names.Ut, u.Initial.Ut); err != nil {
			return err
		}
	}
	return nil
}

func (r *Resolved) resolveField(name string, given Field) (f InitialField, err error) {
	key := "initial." + name
	values, samples := given.Value != "", given.Samples != nil
	cartesian, polar := given.Re != "" || given.Im != "", given.Abs != "" || given.Phase != ""
	switch {
	case r.Source != nil:
		return InitialField{Key: name + " of " + SourceKey, Samples: given.Samples, Spectra: given.Spectra}, nil
	case values && (cartesian || polar || samples), samples && (cartesian || polar):
		extra := key + "_hat"
		if samples {
			extra = key + "_file"
		}
		return f, keyErrorf(extra, "give only one of %[1]s, %[1]s_hat and %[1]s_file", name)
	case cartesian && polar:
		return f, keyErrorf(key+"_hat", "give either re and im, or abs and phase")
	case samples:
		f = InitialField{Key: key + "_file", Samples: given.Samples}
		shape := f.Samples.Shape()
		if len(shape) != len(r.Space.Modes) {
			return f, keyErrorf(f.Key, "the fields have %d axes, but space.modes has %d", len(shape), len(r.Space.Modes))
		}
		return f, checkGrid(f.Key, shape)
	case cartesian:
		f.Key = key + "_hat"
		reKey := f.Key + ".re"
		if given.Im == "" {
			reKey = f.Key // a plain expression, most likely
		}
		if f.Re, err = r.parseCoefficient(reKey, cmp.Or(given.Re, "0")); err == nil {
			f.Im, err = r.parseAtStart(f.Key+".im", cmp.Or(given.Im, "0"), r.coefficientScope())
		}
		return f, err
	case polar:
		f.Key = key + "_hat"
		if given.Abs == "" {
			return f, keyErrorf(f.Key, "has a phase but no abs")
		}
		if f.Abs, err = r.parseCoefficient(f.Key+".abs", given.Abs); err == nil {
			f.Phase, err = r.parseCoefficient(f.Key+".phase", cmp.Or(given.Phase, "0"))
		}
		return f, err
	case values:
		f.Key = key
		f.Value, err = r.parseData(key, given.Value, expr.Scope{Variables: r.perAxis(""), Draws: true},
			"the origin, which is a grid point; give its value there with if(condition, yes, no), or write sinc(x) for sin(x)/x")
		return f, err
	}
	return InitialField{Key: key}, nil
}

func (r *Resolved) coefficientScope() expr.Scope {
	if len(r.Space.Modes) == 1 {
		return expr.Scope{Variables: []string{"j", "k"}, Draws: true}
	}
	return expr.Scope{Variables: append(r.perAxis("j"), "k"), Draws: true}
}

func (r *Resolved) parseCoefficient(key, source string) (*expr.Expr, error) {
	return r.parseData(key, source, r.coefficientScope(),
		"the mode k = 0; for 1/k write 1/(1 + k), or if(k > 0, 1/k, 0) to leave that mode out")
}

// parseAtStart reads an expression in which t is the start.
func (r *Resolved) parseAtStart(key, source string, scope expr.Scope) (*expr.Expr, error) {
	scope.Variables = append(slices.Clone(scope.Variables), naming.Clock)
	e, err := r.parse(key, source, scope)
	if err != nil {
		return nil, err
	}
	e = e.Substitute(map[string]*expr.Expr{ClockName: expr.Number(r.Time.Start)})
	if v, constant := e.Value(); constant && !finite(v) {
		return nil, keyErrorf(key, "must be finite, but comes to %v at the start, t = %v", v, r.Time.Start)
	}
	return e, nil
}

// parseData reads initial data, and refuses those that are singular where the
// scope's variables are all 0, since every member would fail at once.
func (r *Resolved) parseData(key, source string, scope expr.Scope, origin string) (*expr.Expr, error) {
	e, err := r.parseAtStart(key, source, scope)
	if err != nil {
		return nil, err
	}
	away := r.typicalValues(generic)
	away["member"] = generic // the members are not counted yet
	for _, draw := range e.Draws() {
		away[draw.Name] = generic
	}
	at := maps.Clone(away)
	for _, name := range scope.Variables {
		at[name], away[name] = 0, generic
	}
	for axis, name := range r.perAxis("") { // where the origin has moved, the grid point nearest to 0
		length, points := r.Space.Length[axis], float64(r.FineGrid()[axis])
		at[name] = length * min(max(0, math.Round(-r.Space.Origin[axis]/length*points)), points-1) / points
	}
	if v := e.Eval(at); !finite(v) && finite(e.Eval(away)) {
		return nil, keyErrorf(key, "is %v at %s", v, origin)
	}
	return e, nil
}
