package job

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
)

// The keys that make a job a study: who the members are, and when and where they are observed.

func decodeEnsemble(t table) problem.Ensemble {
	return problem.Ensemble{
		Members: get(t, "members", count), Seed: get(t, "seed", integer),
		Grid: get(t, "grid", list(word)), Repeats: get(t, "repeats", count),
	}
}

func decodeParameters(t table) (all []problem.Parameter) {
	for _, name := range t.names() {
		p := problem.Parameter{Name: name, Law: problem.Fixed}
		switch value := t.entries[name].(type) {
		case map[string]any:
			p.Law, p.Values = decodeLaw(t, name, problem.Uniform, problem.Normal, problem.Linspace, problem.Geomspace)
		case []any:
			p.Law, p.Values = problem.Listed, get(t, name, list(number))
		case string:
			if v, err := expr.Constant(value); err == nil {
				p.Values = []float64{v}
			} else {
				p.Law, p.Source = problem.Derived, get(t, name, word)
			}
		default:
			p.Values = get(t, name, list(number))
		}
		all = append(all, p)
	}
	return all
}

// decodeLaw reads a table such as { linspace = [0, 1] }.
func decodeLaw(t table, name string, allowed ...problem.Law) (problem.Law, []float64) {
	var names []string
	for _, law := range allowed {
		names = append(names, string(law))
	}
	laws := t.table(name)
	laws.allow(names)
	if len(laws.entries) != 1 {
		t.fail(name, fmt.Errorf("give exactly one of %s", strings.Join(names, ", ")))
		return "", nil
	}
	law := laws.names()[0]
	return problem.Law(law), get(laws, law, list(number))
}

func decodeTimes(output table) []float64 {
	if !output.hasTable("times") {
		times := get(output, "times", list(number))
		if output.has("times") && len(times) == 0 {
			output.fail("times", errors.New("the list is empty; to save the end alone, list that"))
		}
		return times
	}
	times, err := problem.SpacedTimes(decodeLaw(output, "times", problem.Linspace, problem.Geomspace))
	if *output.err == nil {
		*output.err = err
	}
	return times
}

var probeKeys = []string{"value", "at"}

func decodeProbes(t table) (all []problem.Probe) {
	for _, name := range t.names() {
		const example = `as in { value = "u", at = 0 }`
		if !t.hasTable(name) {
			t.fail(name, errors.New("must be a table with an expression and a point, "+example))
			break
		}
		probe := t.table(name)
		probe.allow(probeKeys)
		for _, key := range probeKeys {
			if !probe.has(key) {
				t.fail(name, fmt.Errorf("has no key %s; give an expression and a point, %s", key, example))
			}
		}
		all = append(all, problem.Probe{Name: name, Value: get(probe, "value", expression), At: get(probe, "at", perAxis(number))})
	}
	return all
}

// memberSettings lists [ensemble] and [parameters].
func (j *Job) memberSettings() []setting {
	e := j.Ensemble
	all := []setting{{"ensemble", "members", strconv.Itoa(e.Members), ""}, {"ensemble", "seed", strconv.FormatInt(e.Seed, 10), ""}}
	if len(e.Grid) > 0 {
		all = append(all, setting{"ensemble", "grid", formatList(e.Grid, quote), ""})
	}
	if e.Repeats > 1 {
		all = append(all, setting{"ensemble", "repeats", strconv.Itoa(e.Repeats), ""})
	}
	for _, p := range j.Parameters {
		s := listSetting("parameters", p.Name, p.Values)
		switch p.Law {
		case problem.Listed:
		case problem.Fixed:
			s.value = formatNumber(p.Values[0])
		case problem.Derived:
			s.value, s.meaning = quote(p.Source), j.Canonical(p.Source)
		default:
			s.value = fmt.Sprintf("{ %s = %s }", p.Law, s.value)
		}
		all = append(all, s)
	}
	return all
}

func listSetting(table, name string, values []float64) setting {
	const longestShown = 8 // values of a list that Identity holds as they are
	s := setting{table: table, name: name, value: formatList(values, formatNumber)}
	if len(values) > longestShown {
		s.meaning = fmt.Sprintf("%s%x", digestPrefix, sha256.Sum256([]byte(s.value)))
	}
	return s
}

func (j *Job) probeSettings() (all []setting) {
	for _, p := range j.Output.Probes {
		spell := func(value string) string {
			return fmt.Sprintf("{ value = %s, at = %s }", quote(value), formatAxes(p.At, formatNumber))
		}
		all = append(all, setting{"output.probes", p.Name, spell(p.Value), spell(j.Canonical(p.Value))})
	}
	return all
}

// Study is who the members of a recorded job are, and what probes it has.
type Study struct {
	problem.Ensemble
	Parameters []problem.Parameter // as they are stated
	Varying    []problem.Parameter // as in [problem.Resolved]
	Probes     []string
}

// ReadStudy reads a text of [Job.TOML]. It opens no input file, since those may be long gone.
func ReadStudy(text string) (s Study, err error) {
	var entries map[string]any
	if err := toml.Unmarshal([]byte(text), &entries); err != nil {
		return s, err
	}
	root := table{entries: entries, err: &err}
	s.Ensemble, s.Parameters = decodeEnsemble(root.table("ensemble")), decodeParameters(root.table("parameters"))
	s.Probes = root.table("output").table("probes").names()
	kappa := get(root.table("equation"), "kappa", expression)
	if err == nil {
		s.Repeats = max(s.Repeats, 1)
		s.Varying, err = problem.Vary(s.Ensemble, s.Parameters, kappa)
	}
	return s, err
}

// KeepsMembers checks that the members of a recorded job are the first of this
// one, with the same parameters and draws. Its error says what to do if they are not.
func (j *Job) KeepsMembers(recorded string) error {
	old, err := ReadStudy(recorded)
	if err != nil {
		return err
	}
	return j.Resolved.KeepsMembers(old.Ensemble, old.Parameters)
}
