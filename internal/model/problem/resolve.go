package problem

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/model/naming"
)

// Resolved is a problem that has passed every check. It is not to be changed:
// to vary a problem, edit a copy of Stated and resolve that.
type Resolved struct {
	// Problem has its defaults filled in. Space.Length, Space.Origin, Output.Points
	// and, for the padded scheme, Space.Points have one entry per axis.
	Problem
	// Stated is the problem as it was given.
	Stated Problem

	// Fixed parameters and kappa are substituted in every expression. What
	// remains are fields, coordinates, the Clock, draws, varying parameters and
	// member. Coordinates are measured from Space.Origin.
	Kappa     *expr.Expr
	Fields    []FieldEquation
	Integrals []*expr.Expr    // parallel to Output.Integrals
	Probes    []ResolvedProbe // parallel to Output.Probes

	Method method.Method
	// Varying holds the parameters that differ by member, sorted by name; then the
	// number of the repeat; then the derived ones, each after those that it uses.
	Varying  []Parameter
	Timeline Timeline
	KShells  KShells
	// Choice is what a tolerance has led to. Until it is made, the method and step mean nothing.
	Choice *Choice

	constants   map[string]float64 // the other parameters
	outputNotes []string
	gridMembers int // what the grid and the repeats give, or 0 without them
}

// Resolve checks a problem and fills in its defaults. Its errors are
// *KeyError. It allocates nothing that grows with the problem's sizes.
func Resolve(p Problem) (*Resolved, error) {
	r := &Resolved{Problem: p, Stated: p}
	for _, resolve := range []func() error{
		r.resolveBox,
		r.resolveParameters,
		r.resolveNames,
		r.resolveEquations,
		r.resolveScheme,
		r.resolveTolerance,
		r.resolveTime,
		r.resolveInitial,
		r.resolveMembers,
		r.checkCoefficients,
		r.resolveMethod,
		r.resolvePrecision,
		r.checkMethodSuitsEquation,
		r.resolveOutput,
	} {
		if err := resolve(); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// perAxis returns the other names, then prefix with each axis's letter.
func (r *Resolved) perAxis(prefix string, others ...string) []string {
	for _, axis := range naming.Axes(len(r.Space.Modes)) {
		others = append(others, prefix+axis)
	}
	return others
}

// parse reads an expression of the scope's variables, the parameters, member
// and, once it is resolved, kappa.
func (r *Resolved) parse(key, source string, scope expr.Scope) (*expr.Expr, error) {
	meanings := r.builtIn(scope)
	scope.Variables = append(slices.Clone(scope.Variables), naming.Member)
	scope.Constants = maps.Clone(r.constants)
	for _, p := range r.Varying {
		scope.Variables = append(scope.Variables, p.Name)
	}
	if r.Kappa != nil {
		if kappa, fixed := r.Kappa.Value(); fixed {
			scope.Constants["kappa"] = kappa
		} else {
			scope.Variables = append(scope.Variables, "kappa")
		}
	}
	e, err := expr.Parse(source, scope)
	if err != nil {
		return nil, &KeyError{key, err}
	}
	e = e.Substitute(meanings)
	if v, constant := e.Value(); constant && !finite(v) {
		return nil, keyErrorf(key, "must be finite, but comes to %v", v)
	}
	return e, nil
}

// choose returns the choice that name spells, in any letter case.
func choose(key, kind, name string, choices []string) (string, error) {
	for _, choice := range choices {
		if strings.EqualFold(strings.TrimSpace(name), choice) {
			return choice, nil
		}
	}
	return "", keyErrorf(key, "unknown %s %.40q; use one of %s", kind, name, strings.Join(choices, ", "))
}

// Canonical returns one spelling for all the ways to write one of the
// problem's expressions. Parameters stay names, and draws are numbered.
func (r *Resolved) Canonical(source string) string {
	scope := expr.Scope{Variables: slices.Concat(variableNames, r.modeScope(naming.Clock).Variables, r.fieldVariables()), Draws: true}
	for _, p := range slices.Concat(r.Parameters, r.Varying) {
		scope.Variables = append(scope.Variables, p.Name)
	}
	e, err := expr.Parse(source, scope)
	if err != nil {
		return source
	}
	numbered := map[string]*expr.Expr{}
	for _, draw := range e.Draws() {
		numbered[draw.Name] = expr.Variable(fmt.Sprintf("%v[%d]", expr.Variable(draw.Name), draw.Index))
	}
	return e.Substitute(numbered).String()
}
