package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

func (r *Resolved) resolveEquations() (err error) {
	r.Equation.Kappa = cmp.Or(r.Equation.Kappa, "1")
	if r.Kappa, err = r.parse("equation.kappa", r.Equation.Kappa, expr.Scope{}); err != nil {
		return err
	}
	for i := range r.Fields {
		stated := &r.Equation
		if len(r.System) > 0 {
			stated = &r.System[i].Equation
		}
		stated.A, stated.G, stated.Flux = cmp.Or(stated.A, "0"), cmp.Or(stated.G, "0"), slices.Clone(stated.Flux)
		for _, resolve := range []func(*FieldEquation, Equation) error{r.resolveForce, r.resolveLinearPart, r.resolveBath} {
			if err := resolve(&r.Fields[i], *stated); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Resolved) resolveForce(f *FieldEquation, e Equation) (err error) {
	if f.A, err = r.parse(f.Key+".a", e.A, r.pointScope()); err != nil {
		return err
	}
	if f.G, err = r.parse(f.Key+".g", e.G, r.pointScope()); err != nil {
		return err
	}
	axes := len(r.Space.Modes)
	if len(e.Flux) == 0 {
		e.Flux = make([]string, axes)
	}
	if len(e.Flux) != axes {
		return keyErrorf(f.Key+".flux", `needs one expression per axis, which is %d, but has %d; write "0" for an axis without flux`, axes, len(e.Flux))
	}
	for axis, source := range e.Flux {
		q, err := r.parse(f.Key+".flux", cmp.Or(source, "0"), r.pointScope())
		if fault, ok := err.(*KeyError); ok && axes > 1 {
			fault.Err = fmt.Errorf("entry %d: %w", axis+1, fault.Err)
		}
		if err != nil {
			return err
		}
		f.Flux = append(f.Flux, q)
	}
	return nil
}

func (r *Resolved) resolveLinearPart(f *FieldEquation, e Equation) (err error) {
	if e.Dispersion != "" {
		key := f.Key + ".dispersion"
		switch {
		case e.Speed != "" || e.Mass != 0 || e.MassExpression != "":
			return keyErrorf(key, "gives all of Ω², so it excludes speed and mass; remove them, and write speed^2*k^2 + mass^2 into it")
		case !f.A.IsZero():
			return keyErrorf(key, "excludes a; write that term as a flux, since a·Δu = ∇·(a∇u) − ∇a·∇u")
		}
		f.OmegaSquared, err = r.parse(key, e.Dispersion, r.modeScope())
		f.OmegaSquared = onModes(f.OmegaSquared)
		return err
	}
	speed, err := r.parseSize(f.Key+".speed", cmp.Or(e.Speed, "1"), "a speed that varies in space or time belongs in a or flux")
	if err != nil {
		return err
	}
	mass := expr.Number(e.Mass)
	if e.MassExpression == "" {
		err = checkSize(f.Key+".mass", e.Mass)
	} else if e.Mass != 0 {
		err = keyErrorf(f.Key+".mass", "is given both as a number and as an expression")
	} else {
		mass, err = r.parseSize(f.Key+".mass", e.MassExpression, "a mass that varies in space or time belongs in g")
	}
	if err != nil {
		return err
	}
	f.SpeedSquared = expr.Mul(speed, speed)
	f.OmegaSquared = expr.Add(expr.Mul(f.SpeedSquared, KSquared), expr.Mul(mass, mass))
	return nil
}

// parseSize reads a speed or a mass, which may differ by member but by nothing else.
func (r *Resolved) parseSize(key, source, remedy string) (*expr.Expr, error) {
	e, err := r.parse(key, source, expr.Scope{})
	if err != nil {
		if _, other := r.parse(key, source, r.pointScope()); other == nil {
			return nil, keyErrorf(key, "may use only parameters; %s", remedy)
		}
		return nil, err
	}
	if v, constant := e.Value(); constant {
		err = checkSize(key, v)
	}
	return e, err
}

func checkSize(key string, v float64) error {
	if v < 0 && strings.HasSuffix(key, ".mass") {
		return keyErrorf(key, "must not be negative, but is %v; it enters as mass², "+
			"so for a negative mass², set mass = 0 and add the linear term to g, as in g = \"u - u^3\"", v)
	}
	return checkRange(key, v, 0, maxMagnitude)
}

// resolveBath reads the damping and the noise.
func (r *Resolved) resolveBath(f *FieldEquation, e Equation) (err error) {
	key, coordinates := f.Key+".damping", r.perAxis("")
	scope := r.modeScope(naming.Clock)
	if f.Noise, err = r.parse(f.Key+".noise", cmp.Or(e.Noise, "0"), scope); err != nil {
		return err
	}
	scope.Variables = append(scope.Variables, coordinates...)
	damping, err := r.parse(key, cmp.Or(e.Damping, "0"), scope)
	if err != nil {
		return err
	}
	f.Noise, f.Damping, f.Drag = onModes(f.Noise), onModes(damping), expr.Number(0)
	if usesAny(damping, coordinates) {
		if DependsOnMode(f.Damping) {
			return keyErrorf(key, "may depend on k or on the coordinates, but not on both; move the part with coordinates to g, as a multiple of -%s", f.Names.Ut)
		}
		f.Damping, f.Drag = f.Drag, f.Damping
	}
	return nil
}

func (r *Resolved) modeScope(others ...string) expr.Scope {
	return expr.Scope{Variables: append(r.perAxis(naming.WaveNumber, naming.WaveNumber), others...)}
}

// onModes writes a function of k in the solver's variables.
func onModes(e *expr.Expr) *expr.Expr {
	if e == nil {
		return nil
	}
	return e.Substitute(map[string]*expr.Expr{naming.WaveNumber: expr.Apply("sqrt", KSquared)})
}

// DependsOnMode reports whether a resolved expression differs from mode to mode.
func DependsOnMode(e *expr.Expr) bool { return e.Uses(KSquaredName) || usesAny(e, WaveComponents) }

// builtIn returns what stands in resolved expressions for kappa, and for those
// of the time, the wave vector and the coordinates that are in scope and not hidden.
func (r *Resolved) builtIn(scope expr.Scope) map[string]*expr.Expr {
	meanings := map[string]*expr.Expr{naming.Clock: Clock}
	for axis, name := range r.perAxis("") {
		meanings[naming.WaveNumber+name] = expr.Variable(WaveComponents[axis])
		if origin := r.Space.Origin[axis]; origin != 0 {
			meanings[name] = expr.Add(expr.Variable(name), expr.Number(origin))
		}
	}
	maps.DeleteFunc(meanings, func(name string, _ *expr.Expr) bool {
		return r.hasParameter(name) || !slices.Contains(scope.Variables, name)
	})
	meanings[naming.Kappa] = r.Kappa
	return meanings
}

func (r *Resolved) hasParameter(name string) bool {
	return slices.ContainsFunc(r.Parameters, func(p Parameter) bool { return p.Name == name })
}
