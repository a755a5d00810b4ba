package job

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
)

// setting is one key of the resolved job.
type setting struct {
	table, name string
	value       string // as TOML
	meaning     string // for Identity, where that is not value
}

// settings lists the resolved job in the order of a job file. TOML and
// Identity both come from it, so neither can miss a key that the other has.
func (j *Job) settings() []setting {
	var all []setting
	var table string
	add := func(name, value string) { all = append(all, setting{table, name, value, ""}) }
	addExpression := func(name, source string) {
		if source != "" {
			all = append(all, setting{table, name, quote(source), j.Canonical(source)})
		}
	}
	addOptional := func(name string, v *float64) {
		if v != nil {
			add(name, formatNumber(*v))
		}
	}

	all = j.equationSettings()

	table = "space"
	add("modes", formatAxes(j.Space.Modes, strconv.Itoa))
	add("length", formatAxes(j.Space.Length, formatNumber))
	if slices.ContainsFunc(j.Space.Origin, func(x float64) bool { return x != 0 }) {
		add("origin", formatAxes(j.Space.Origin, formatNumber))
	}
	add("scheme", quote(string(j.Space.Scheme)))
	if j.Space.Scheme == problem.Padded {
		add("points", formatAxes(j.Space.Points, strconv.Itoa))
	}

	table = "time"
	chosen := j.Time.Tolerance > 0 && j.Stated.Time.Method == "" // a choice is no part of the job
	if !chosen {
		add("method", quote(j.Time.Method))
	}
	addOptional("c", j.Time.C)
	addOptional("c1", j.Time.C1)
	addExpression("b", j.Time.B)
	addExpression("bbar", j.Time.BBar)
	if len(j.Time.Kicks) > 0 {
		add("rotations", formatList(j.Time.Rotations, formatNumber))
		add("kicks", formatList(j.Time.Kicks, formatNumber))
		addExpression("filter", j.Time.Filter)
	}
	if !chosen && j.Time.Order != 0 {
		add("order", strconv.Itoa(j.Time.Order))
	}
	if j.Time.Tolerance > 0 {
		add("tolerance", formatNumber(j.Time.Tolerance))
	} else {
		add("step", formatNumber(j.Time.Step))
	}
	if j.Time.Start != 0 || j.Source != nil {
		add("start", formatNumber(j.Time.Start))
	}
	add("end", formatNumber(j.Time.End))
	if j.Time.Precision != problem.Float64 {
		add("precision", quote(string(j.Time.Precision)))
	}

	table = "initial"
	addField := func(name string, f problem.Field) {
		addExpression(name, f.Value)
		if f.Re != "" || f.Im != "" {
			addExpression(name+"_hat.re", cmp.Or(f.Re, "0"))
			addExpression(name+"_hat.im", cmp.Or(f.Im, "0"))
		}
		if f.Abs != "" {
			addExpression(name+"_hat.abs", f.Abs)
			addExpression(name+"_hat.phase", cmp.Or(f.Phase, "0"))
		}
		for _, input := range j.inputs {
			if input.key == fileKeyOf(name) {
				all = append(all, input.setting())
			}
		}
	}
	for _, u := range j.Unknowns() {
		addField(u.Naming().Value(), u.Initial.U)
		addField(u.Naming().Rate(), u.Initial.Ut)
	}

	all = slices.Concat(all, j.from.settings(), j.memberSettings())

	table = "output"
	addOptional("start", j.Output.Start)
	if len(j.Output.Times) > 0 {
		all = append(all, listSetting(table, "times", j.Output.Times))
	}
	if j.Output.Every != 0 {
		add("every", formatNumber(j.Output.Every))
	}
	add("fields", formatList(j.Output.Fields, quote))
	add("points", formatAxes(j.Output.Points, strconv.Itoa))
	add("dtype", map[bool]string{false: `"float64"`, true: `"float32"`}[j.Output.Float32])
	add("statistics", strconv.FormatBool(j.Output.Statistics))
	if keep := j.Output.KeepState; keep != nil {
		add(keepStateKey, strconv.FormatBool(*keep))
	}

	table = "output.integrals"
	for _, integral := range j.Output.Integrals {
		addExpression(integral.Name, integral.Density)
	}
	return append(all, j.probeSettings()...)
}

// equationSettings leaves out the terms that change nothing, beyond a and g.
func (j *Job) equationSettings() (all []setting) {
	kappa := setting{"equation", "kappa", quote(j.Equation.Kappa), j.Canonical(j.Equation.Kappa)}
	if value, err := expr.Constant(j.Equation.Kappa); err == nil {
		kappa.value = formatNumber(value)
	}
	if len(j.System) > 0 {
		all = append(all, kappa)
	}
	for _, u := range j.Unknowns() {
		e, table := u.Equation, u.Key()
		add := func(name, source, neutral string) {
			if meaning := j.Canonical(source); source != "" && meaning != neutral {
				all = append(all, setting{table, name, quote(source), meaning})
			}
		}
		add("a", e.A, "")
		add("g", e.G, "")
		if len(j.System) == 0 {
			all = append(all, kappa)
		}
		if e.MassExpression == "" && e.Dispersion == "" {
			all = append(all, setting{table, "mass", formatNumber(e.Mass), ""})
		}
		add("mass", e.MassExpression, "")
		add("speed", e.Speed, "1")
		add("dispersion", e.Dispersion, "")
		if slices.ContainsFunc(e.Flux, func(q string) bool { return j.Canonical(q) != "0" }) {
			all = append(all, setting{table, "flux", formatAxes(e.Flux, quote), formatAxes(e.Flux, j.Canonical)})
		}
		add("damping", e.Damping, "0")
		add("noise", e.Noise, "0")
	}
	return all
}

// TOML returns the job as a job file with every default filled in. Beside the
// same input files, it reads back as the same job.
func (j *Job) TOML() string {
	var text strings.Builder
	table := ""
	for _, s := range j.settings() {
		if s.table != table {
			table = s.table
			fmt.Fprintf(&text, "\n[%s]\n", table)
		}
		fmt.Fprintf(&text, "%s = %s\n", s.name, s.value)
	}
	return text.String()[1:]
}

// formatNumber writes the shortest TOML that reads back as v.
func formatNumber(v float64) string {
	switch {
	case v == 0 && math.Signbit(v):
		return "-0.0" // as an integer it would lose its sign
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func formatList[T any](values []T, format func(T) string) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = format(v)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func formatAxes[T any](values []T, format func(T) string) string {
	if len(values) == 1 {
		return format(values[0])
	}
	return formatList(values, format)
}

// quote writes a TOML string; Go's own escapes are not all TOML's.
func quote(s string) string {
	var text strings.Builder
	for _, r := range s {
		if r < ' ' || r == 0x7f {
			fmt.Fprintf(&text, `\u%04x`, r)
			continue
		}
		if r == '"' || r == '\\' {
			text.WriteByte('\\')
		}
		text.WriteRune(r)
	}
	return `"` + text.String() + `"`
}
