package job

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/spelling"
)

// knownKeys lists the keys of each table, "" being the top level. The tables
// that are not listed take names of the user's choice.
var knownKeys = map[string][]string{
	"":              {"equation", "fields", "space", "time", "initial", "ensemble", "parameters", "output"},
	"equation":      {"a", "g", "kappa", "mass", "speed", "dispersion", "flux", "damping", "noise"},
	"space":         {"modes", "length", "origin", "scheme", "points"},
	"time":          {"method", "step", "tolerance", "start", "end", "order", "c", "c1", "b", "bbar", "rotations", "kicks", "filter", "precision"},
	"initial":       {"u", "ut", "u_hat", "ut_hat", "u_file", "ut_file", "from", "from_time"},
	"initial.u_hat": {"re", "im", "abs", "phase"},
	"ensemble":      {"members", "seed", "grid", "repeats"},
	"output":        {"start", "every", "times", "fields", "statistics", "points", "dtype", "integrals", "probes", keepStateKey},
}

// synonyms maps the notation of papers and other solvers, in lower case, to keys.
var synonyms = map[string]string{
	"m": "mass", "f": "g", "k": "modes", "l": "length", "h": "step", "dt": "step", "tol": "tolerance", "rtol": "tolerance",
	"t": "end", "t_end": "end", "tmax": "end", "stop": "end",
	"u0": "u", "v": "ut", "v0": "ut", "u_t": "ut", "v_hat": "ut_hat", "v_file": "ut_file",
	"c": "speed", "gamma": "damping", "friction": "damping", "sigma": "noise", "q": "flux", "t0": "start", "x0": "origin",
	"size": "members", "n": "members", "stats": "statistics", "params": "parameters",
	"scan": "grid", "sweep": "grid", "expr": "value", "expression": "value", "x": "at", "point": "at", "position": "at",
}

// unknownKey says what the user may have meant by a name that a table lacks.
func unknownKey(table, name string, known []string) error {
	if table == "initial" && slices.Contains(fileKeys[1:], name) {
		return fmt.Errorf("unknown key here; it belongs to a file, as in u_file = { path = …, %s = … }%s", name,
			map[string]string{"members": ", or under [ensemble]"}[name])
	}
	if table == "initial" && slices.Contains(knownKeys[table], name) {
		return fmt.Errorf("unknown key in a job with [fields], whose initial data take the fields' names; use one of %s", strings.Join(known, ", "))
	}
	if name == "logspace" && slices.Contains(known, "geomspace") {
		return errors.New("unknown key; use geomspace, which takes the first and the last value, not their exponents")
	}
	var homes []string
	for _, other := range slices.Sorted(maps.Keys(knownKeys)) {
		if other != "" && !strings.Contains(other, ".") && slices.Contains(knownKeys[other], name) {
			homes = append(homes, "["+other+"]")
		}
	}
	if len(homes) > 0 && !strings.Contains(table, ".") {
		return fmt.Errorf("unknown key here; %s belongs under %s", name, strings.Join(homes, " or "))
	}
	nearest := synonyms[strings.ToLower(name)]
	found := slices.Contains(known, nearest)
	if !found {
		nearest, found = spelling.Nearest(shorten(name), known)
	}
	if found {
		return fmt.Errorf("unknown key; did you mean %q?", nearest)
	}
	return fmt.Errorf("unknown key; use one of %s", strings.Join(known, ", "))
}
