package job

import (
	"errors"
	"fmt"
	"strings"

	"github.com/qwave/qwave/internal/model/problem"
)

// decode reads the tables of a document. It checks keys and types, and leaves
// meaning to problem.Resolve. The input files are named but not yet open.
func decode(entries map[string]any) (p problem.Problem, u, ut inputFile, err error) {
	root := table{entries: entries, err: &err}
	root.allow(knownKeys[""])
	// Opening every table first reports a misplaced key before a missing one.
	equation, space, time := root.table("equation"), root.table("space"), root.table("time")
	initial, ensemble, output := root.table("initial"), root.table("ensemble"), root.table("output")

	p.Equation = decodeEquation(equation)
	p.Space = decodeSpace(space)
	p.Time = decodeTime(time)
	p.Initial.U, u = decodeField(initial, "u")
	p.Initial.Ut, ut = decodeField(initial, "ut")
	p.Ensemble = problem.Ensemble{Members: get(ensemble, "members", count), Seed: get(ensemble, "seed", integer)}
	parameters := root.table("parameters")
	for _, name := range parameters.names() {
		p.Parameters = append(p.Parameters, decodeParameter(parameters, name))
	}
	p.Output = decodeOutput(output)
	return p, u, ut, err
}

func decodeEquation(t table) problem.Equation {
	e := problem.Equation{
		A:     get(t, "a", expression),
		G:     get(t, "g", expression),
		Kappa: get(t, "kappa", expression),
		Mass:  1,
	}
	if t.has("mass") {
		e.Mass = get(t, "mass", number)
	}
	return e
}

func decodeSpace(t table) problem.Space {
	t.require("modes", "64")
	return problem.Space{
		Modes:  get(t, "modes", perAxis(count)),
		Length: get(t, "length", perAxis(number)),
		Scheme: problem.Scheme(get(t, "scheme", word)),
		Points: get(t, "points", perAxis(count)),
	}
}

func decodeTime(t table) problem.Time {
	t.require("step", "0.01")
	t.require("end", "1")
	return problem.Time{
		Method: get(t, "method", word),
		Order:  get(t, "order", count),
		Step:   get(t, "step", number),
		End:    get(t, "end", number),
		C:      optional(t, "c", number),
		C1:     optional(t, "c1", number),
		B:      get(t, "b", expression),
		BBar:   get(t, "bbar", expression),
	}
}

func decodeField(t table, name string) (problem.Field, inputFile) {
	f := problem.Field{Value: get(t, name, expression)}
	if hat := name + "_hat"; t.hasTable(hat) {
		parts := t.table(hat)
		f.Re, f.Im = get(parts, "re", expression), get(parts, "im", expression)
		f.Abs, f.Phase = get(parts, "abs", expression), get(parts, "phase", expression)
		if len(parts.entries) == 0 {
			t.fail(hat, errors.New("is empty; give re and im, or abs and phase"))
		}
	} else {
		f.Re = get(t, hat, expression)
	}
	return f, inputFile{key: join(t.key, name+"_file"), path: get(t, name+"_file", word)}
}

var tableLaws = []string{string(problem.Uniform), string(problem.Normal), string(problem.Linspace)}

func decodeParameter(t table, name string) problem.Parameter {
	p := problem.Parameter{Name: name, Law: problem.Fixed}
	if !t.hasTable(name) {
		if _, isList := t.entries[name].([]any); isList {
			p.Law = problem.Listed
		}
		p.Values = get(t, name, list(number))
		return p
	}
	laws := t.table(name)
	laws.allow(tableLaws)
	if len(laws.entries) != 1 {
		t.fail(name, fmt.Errorf("give exactly one of %s", strings.Join(tableLaws, ", ")))
		return p
	}
	law := laws.names()[0]
	p.Law, p.Values = problem.Law(law), get(laws, law, list(number))
	return p
}

func decodeOutput(t table) problem.Output {
	o := problem.Output{
		Every:      get(t, "every", positive),
		Fields:     []string{"u", "ut"},
		Points:     get(t, "points", perAxis(count)),
		Float32:    get(t, "dtype", isFloat32),
		Statistics: get(t, "statistics", typed[bool]("true or false")),
	}
	if t.has("fields") {
		o.Fields = get(t, "fields", list(word))
	}
	integrals := t.table("integrals")
	for _, name := range integrals.names() {
		o.Integrals = append(o.Integrals, problem.Integral{Name: name, Density: get(integrals, name, expression)})
	}
	return o
}

func isFloat32(value any) (bool, error) {
	name, _ := value.(string)
	if name = strings.ToLower(name); name != "float32" && name != "float64" {
		return false, wrongType(`"float64" or "float32"`, value)
	}
	return name == "float32", nil
}
