package job

import (
	"strings"

	"github.com/qwave/qwave/internal/model/problem"
)

// decode reads the tables of a document. It checks keys and types, and leaves
// meaning to problem.Resolve. The input files are named but not yet open.
func decode(entries map[string]any) (p problem.Problem, inputs []*inputFile, err error) {
	root := table{entries: entries, err: &err}
	root.allow(knownKeys[""])
	// Opening every table first reports a misplaced key before a missing one.
	equation, space, time := root.table("equation"), root.table("space"), root.table("time")
	ensemble, output := root.table("ensemble"), root.table("output")

	inputs = decodeUnknowns(&p, root, equation)
	p.Space = decodeSpace(space)
	p.Time = decodeTime(time)
	p.Ensemble, p.Parameters = decodeEnsemble(ensemble), decodeParameters(root.table("parameters"))
	p.Output = decodeOutput(output, p.Unknowns())
	return p, inputs, err
}

func decodeSpace(t table) problem.Space {
	t.require("modes", "64")
	return problem.Space{
		Modes:  get(t, "modes", perAxis(count)),
		Length: get(t, "length", perAxis(number)),
		Origin: get(t, "origin", perAxis(number)),
		Scheme: problem.Scheme(get(t, "scheme", word)),
		Points: get(t, "points", perAxis(count)),
	}
}

func decodeTime(t table) problem.Time {
	if !t.has("tolerance") {
		t.require("step", "0.01")
	}
	t.require("end", "1")
	return problem.Time{
		Method: get(t, "method", word),
		Order:  get(t, "order", count),
		Step:   get(t, "step", number),
		Start:  get(t, "start", number),
		End:    get(t, "end", number),
		C:      optional(t, "c", number),
		C1:     optional(t, "c1", number),
		B:      get(t, "b", expression),
		BBar:   get(t, "bbar", expression),

		Tolerance: get(t, "tolerance", positive),
		Rotations: get(t, "rotations", list(number)),
		Kicks:     get(t, "kicks", list(number)),
		Filter:    get(t, "filter", expression),
		Precision: problem.Precision(get(t, "precision", word)),
	}
}

func decodeOutput(t table, unknowns []problem.Unknown) problem.Output {
	o := problem.Output{
		Start:      optional(t, "start", number),
		Every:      get(t, "every", positive),
		Times:      decodeTimes(t),
		Probes:     decodeProbes(t.table("probes")),
		Points:     get(t, "points", perAxis(count)),
		Float32:    get(t, "dtype", isFloat32),
		Statistics: get(t, "statistics", typed[bool]("true or false")),
		KeepState:  optional(t, keepStateKey, typed[bool]("true or false")),
	}
	for _, u := range unknowns {
		o.Fields = append(o.Fields, u.Naming().Value(), u.Naming().Rate())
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
