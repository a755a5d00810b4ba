package job

import (
	"errors"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// decodeUnknowns reads the equation and the initial data of each field, and
// returns the input files that those name.
func decodeUnknowns(p *problem.Problem, root, equation table) (inputs []*inputFile) {
	decodeInitial := func(t table, n naming.Field, into *problem.Initial) {
		inputs = append(inputs, decodeField(t, n.Value(), &into.U), decodeField(t, n.Rate(), &into.Ut))
	}
	if !root.has("fields") {
		p.Equation = decodeEquation(equation)
		decodeInitial(root.table("initial"), naming.U, &p.Initial)
	} else {
		p.Equation.Kappa, p.System = get(equation, "kappa", expression), decodeSystem(root, equation)
		initial := root.tableOf("initial", initialKeys(p.System))
		for i, u := range p.System {
			decodeInitial(initial, u.Naming(), &p.System[i].Initial)
		}
	}
	return slices.DeleteFunc(inputs, func(in *inputFile) bool { return in.path == "" })
}

func decodeSystem(root, equation table) (system []problem.Unknown) {
	if _, isList := root.entries["fields"].([]any); isList {
		root.fail("fields", errors.New("a list of the fields to keep belongs under [output]; a field of a system takes a table, as in [fields.phi]"))
	}
	fields := root.table("fields")
	if len(fields.entries) == 0 {
		root.fail("fields", errors.New("is empty; give each field a table, as in [fields.phi]"))
	}
	for _, name := range equation.names() {
		if name != "kappa" {
			equation.fail(name, errors.New("belongs in each field's own table, since the job has [fields]; [equation] then holds only kappa"))
		}
	}
	for _, name := range fields.names() {
		u := problem.Unknown{Name: name, Equation: decodeEquation(fields.tableOf(name, knownKeys["equation"]))}
		if err := u.CheckName(); err != nil && *root.err == nil {
			*root.err = err // before [initial], whose keys follow from the names
		}
		system = append(system, u)
	}
	return system
}

// initialKeys spells the keys of [initial] for each field of a system.
func initialKeys(system []problem.Unknown) []string {
	keys := []string{}
	for _, key := range knownKeys["initial"] {
		suffix, ofRate := strings.CutPrefix(key, naming.U.Rate())
		suffix, ofValue := strings.CutPrefix(suffix, naming.U.Value())
		if !ofRate && !ofValue {
			keys = append(keys, key)
			continue
		}
		for _, u := range system {
			name := u.Naming().Value()
			if ofRate {
				name = u.Naming().Rate()
			}
			keys = append(keys, name+suffix)
		}
	}
	return keys
}

func decodeEquation(t table) problem.Equation {
	e := problem.Equation{
		A:          get(t, "a", expression),
		G:          get(t, "g", expression),
		Flux:       get(t, "flux", perAxis(expression)),
		Kappa:      get(t, "kappa", expression),
		Speed:      get(t, "speed", expression),
		Dispersion: get(t, "dispersion", expression),
		Damping:    get(t, "damping", expression),
		Noise:      get(t, "noise", expression),
	}
	switch mass := get(t, "mass", expression); {
	case mass == "" && e.Dispersion == "":
		e.Mass = 1
	case mass != "":
		var err error
		if e.Mass, err = expr.Constant(mass); err != nil || e.Dispersion != "" {
			e.Mass, e.MassExpression = 0, mass
		}
	}
	return e
}

func decodeField(t table, name string, f *problem.Field) *inputFile {
	f.Value = get(t, name, expression)
	if hat := naming.Hat(name); t.hasTable(hat) {
		parts := t.tableOf(hat, knownKeys["initial.u_hat"])
		f.Re, f.Im = get(parts, "re", expression), get(parts, "im", expression)
		f.Abs, f.Phase = get(parts, "abs", expression), get(parts, "phase", expression)
		if len(parts.entries) == 0 {
			t.fail(hat, errors.New("is empty; give re and im, or abs and phase"))
		}
	} else {
		f.Re = get(t, hat, expression)
	}
	return decodeInput(t, name)
}

// initialData returns the data of a problem that a key such as initial.phi_t_file belongs to.
func initialData(p *problem.Problem, fileKey string) *problem.Field {
	for i, u := range p.Unknowns() {
		initial := &p.Initial
		if len(p.System) > 0 {
			initial = &p.System[i].Initial
		}
		switch fileKey {
		case fileKeyOf(u.Naming().Value()):
			return &initial.U
		case fileKeyOf(u.Naming().Rate()):
			return &initial.Ut
		}
	}
	panic("job: no field has the key " + fileKey)
}

// ReadEquations reads those of a text of [Job.TOML], and nothing else.
func ReadEquations(text string) (p problem.Problem, err error) {
	var entries map[string]any
	if err := toml.Unmarshal([]byte(text), &entries); err != nil {
		return p, err
	}
	root := table{entries: entries, err: &err}
	if equation := root.table("equation"); root.has("fields") {
		p.Equation.Kappa, p.System = get(equation, "kappa", expression), decodeSystem(root, equation)
	} else {
		p.Equation = decodeEquation(equation)
	}
	return p, err
}
