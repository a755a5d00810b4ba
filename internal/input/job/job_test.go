package job

import (
	"encoding/binary"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/qwave/qwave/internal/model/problem"
)

const minimal = "[space]\nmodes = 4\n[time]\nstep = 0.5\nend = 1\n"

// full gives most keys a value other than their default.
const full = `# κ differs by member
[equation]
a = "u"
g = "ux^2 + kappa*u^3"
kappa = "amp/100"
mass = 0

[space]
modes = [4, "2^3"]
length = ["2*pi", 5]
scheme = "Padded"
points = 20

[time]
method = "custom"
c1 = "1/2"
b = "cos(xi/2)"
bbar = "sinc(xi/2)/2"
order = 4
step = "1/64"
end = -1

[initial]
u = "amp*cos(x)*rand() + sin(y)*rand()"
ut_hat = { abs = "exp(-k)", phase = "2*pi*rand()" }

[ensemble]
members = 1e1
seed = -7

[parameters]
w = 2
amp = { uniform = [0.5, "3/2"] }
each = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]

[output]
every = 0.25
fields = ["u_hat", "u"]
statistics = true
points = [3, 1]
dtype = "float32"

[output.integrals]
energy = "(ut^2 + ux^2)/w"
area = 1
`

func parse(t *testing.T, text string, sets ...string) *Job {
	t.Helper()
	j, err := Parse("job.toml", []byte(text), ".", sets)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func TestEveryKeyArrives(t *testing.T) {
	want := problem.Problem{
		Equation: problem.Equation{A: "u", G: "ux^2 + kappa*u^3", Kappa: "amp/100"},
		Space:    problem.Space{Modes: []int{4, 8}, Length: []float64{2 * math.Pi, 5}, Origin: []float64{0, 0}, Scheme: problem.Padded, Points: []int{20, 20}},
		Time:     problem.Time{Method: "custom", Order: 4, Precision: problem.Float64, Step: 1.0 / 64, End: -1, C1: new(0.5), B: "cos(xi/2)", BBar: "sinc(xi/2)/2"},
		Initial: problem.Initial{
			U:  problem.Field{Value: "amp*cos(x)*rand() + sin(y)*rand()"},
			Ut: problem.Field{Abs: "exp(-k)", Phase: "2*pi*rand()"},
		},
		Ensemble: problem.Ensemble{Members: 10, Seed: -7, Repeats: 1},
		Parameters: []problem.Parameter{
			{Name: "amp", Law: problem.Uniform, Values: []float64{0.5, 1.5}},
			{Name: "each", Law: problem.Listed, Values: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
			{Name: "w", Law: problem.Fixed, Values: []float64{2}},
		},
		Output: problem.Output{
			Every: 0.25, Fields: []string{"u", "u_hat"}, Points: []int{3, 1}, Float32: true, Statistics: true,
			Integrals: []problem.Integral{{Name: "area", Density: "1"}, {Name: "energy", Density: "(ut^2 + ux^2)/w"}},
		},
	}
	j := parse(t, full)
	if !reflect.DeepEqual(j.Problem, want) {
		t.Errorf("got  %+v\nwant %+v", j.Problem, want)
	}
	if again := parse(t, j.TOML()); !reflect.DeepEqual(again.Problem, want) {
		t.Errorf("the resolved job reads back differently:\n%s", j.TOML())
	}
}

// Stores hold identities, so a change here stops them from resuming.
func TestIdentityAndDefaultsAreAsRecorded(t *testing.T) {
	want := Identity{
		"equation.a": "0", "equation.g": "kappa*u^3", "equation.kappa": "1", "equation.mass": "1",
		"space.modes": "4", "space.length": "6.283185307179586", "space.scheme": `"galerkin"`,
		"time.method": `"ti1"`, "time.order": "2", "time.step": "0.5", "time.end": "1",
		"initial.u_hat.re": "randn()[0]/(k + 1)",
		"ensemble.members": "1", "ensemble.seed": "0",
		"output.fields": `["u", "ut"]`, "output.points": "9", "output.dtype": `"float64"`, "output.statistics": "false",
	}
	if got := parse(t, minimal, "equation.g=kappa*u^3", "initial.u_hat=randn()/(k+1)").Identity(); !maps.Equal(got, want) {
		t.Error(Changes(want, got))
	}
}

func TestWaysOfSavingReadTheSame(t *testing.T) {
	wide := func(order binary.AppendByteOrder, text string) string {
		var raw []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			raw = order.AppendUint16(raw, unit)
		}
		return string(raw)
	}
	crlf := strings.ReplaceAll(full, "\n", "\r\n")
	for about, text := range map[string]string{
		"byte-order mark":      "\ufeff" + full,
		"CRLF":                 crlf,
		"CR":                   strings.ReplaceAll(full, "\n", "\r"),
		"UTF-16LE":             wide(binary.LittleEndian, "\ufeff"+crlf),
		"UTF-16BE":             wide(binary.BigEndian, "\ufeff"+full),
		"Latin-1 in a comment": "# d\xe9j\xe0 vu\n" + full,
		"no last newline":      strings.TrimSpace(full),
	} {
		if got := parse(t, text).TOML(); got != parse(t, full).TOML() {
			t.Errorf("%s gives\n%s", about, got)
		}
	}
}

func TestSpellingIsNoChange(t *testing.T) {
	for _, c := range []struct{ text, set string }{
		{full, "equation.g=(u_x)**2+kappa * u^3.0"},
		{full, "time.step=0.015625"},
		{full, "time.method=CUSTOM"},
		{full, "space.points=[20, 20]"},
		{full, `output.fields=["u", "u_hat"]`},
		{full, "ensemble.members={}"},
		{minimal, "equation.kappa=2/2"},
		{minimal, "space.length=2*pi"},
		{minimal, "space.modes=[4]"},
		{minimal, "initial.ut=0"},
	} {
		if changes := Changes(parse(t, c.text).Identity(), parse(t, c.text, c.set).Identity()); changes != nil {
			t.Errorf("%s: %q", c.set, changes)
		}
	}
}

func TestEachChangeIsNamedAlone(t *testing.T) {
	old := parse(t, full).Identity()
	for _, set := range []string{
		"equation.a=2*u", "equation.g=0", "equation.kappa=amp", "equation.mass=1",
		"space.modes=[4, 7]", "space.length=5", "space.points=21",
		"time.order=2", "time.step=1/65", "time.end=1",
		"initial.u=amp*cos(x)*rand() + 0*rand() + sin(y)*rand()", "initial.ut_hat.abs=1", "initial.ut_hat.phase=0",
		"ensemble.seed=7", "parameters.w=3", "parameters.extra=1", "parameters.amp={ linspace = [0.5, 1.5] }",
		"parameters.each=[1, 2, 3, 4, 5, 6, 7, 8, 9, 11]",
		"output.every={}", "output.fields=[]", "output.statistics=false", "output.points=4", "output.dtype=float64",
		"output.integrals.energy=u", "output.integrals.area={}",
	} {
		key, _, _ := strings.Cut(set, "=")
		if changes := Changes(old, parse(t, full, set).Identity()); len(changes) != 1 || !strings.HasPrefix(changes[0], key+" ") {
			t.Errorf("%s: %q", set, changes)
		}
	}
	got := Changes(parse(t, minimal, "time.method=nti").Identity(), parse(t, minimal, "time.method=nti", "time.c=3").Identity())
	if want := []string{"time.c was 2 and is now 3"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestInputFilesCountByContent(t *testing.T) {
	load := func(name, content string) *Job {
		dir := t.TempDir()
		for file, text := range map[string]string{"job.toml": minimal, name: content} {
			if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		j, err := Load(filepath.Join(dir, "job.toml"), []string{"initial.u_file=" + name})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { j.Close() })
		return j
	}
	first := load("a.txt", "1 2 3\n4 5 6\n")
	second := make([]float64, 3)
	if err := first.Fields[0].U.Samples.Read(1, second); err != nil || first.Ensemble.Members != 2 || !slices.Equal(second, []float64{4, 5, 6}) {
		t.Errorf("%d members, the second being %v (%v)", first.Ensemble.Members, second, err)
	}
	if changes := Changes(first.Identity(), load("moved.txt", "1 2 3\n4 5 6\n").Identity()); changes != nil {
		t.Errorf("a move gave %q", changes)
	}
	got := Changes(first.Identity(), load("a.txt", "1 2 3\n4 5 7\n").Identity())
	if want := []string{"initial.u_file has different content"}; !slices.Equal(got, want) {
		t.Errorf("an edit gave %q", got)
	}
}

// The causes are tested through the command, in cmd/qwbench.
func TestErrorsSayWhere(t *testing.T) {
	for _, c := range []struct {
		text string
		sets []string
		want string
	}{
		{strings.Replace(full, "mass = 0", "mass = -1", 1), nil, "job.toml:6: equation.mass: "},
		{strings.Replace(full, `"2*pi*rand()"`, `"x"`, 1), nil, "job.toml:25: initial.ut_hat.phase: column 1: "},
		{strings.Replace(full, "area = 1", "area = true", 1), nil, "job.toml:45: output.integrals.area: "},
		{strings.Replace(full, "end = -1", "", 1), nil, "job.toml:14: time.end: is missing"},
		{strings.Replace(full, `"1/64"`, "1/64", 1), nil, "job.toml:20: invalid TOML: "},
		{"space.modes = 4\r\n\r\ntime = { step = 0, end = 1 }", nil, "job.toml:3: time.step: "},
		{"", nil, "job.toml: space.modes: is missing"},
		{full, []string{"equation.mass=-1"}, "job.toml: --set equation.mass: "},
		{full, []string{"initial.ut_hat={ abs = 'x' }"}, "job.toml: --set initial.ut_hat.abs: "},
		{full, []string{"tim.step=1"}, "job.toml: --set tim: "},
		{full, []string{"ensemble.members=3"}, "job.toml:34: parameters.each: "},
	} {
		if _, err := Parse("job.toml", []byte(c.text), ".", c.sets); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s…", err, c.want)
		}
	}
}
