package job

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
)

const system = `
equation.kappa = "m/2"
space = { modes = [4, 3], origin = [-1, 0] }
time = { step = 0.1, start = 1, end = 2 }
parameters.m = [1, 2]
[fields.u]
mass = "m"
speed = 2
a = "chi_x"
flux = ["u_t", 0]
damping = "1/t"
[fields.chi]
dispersion = "k^4"
g = "u_x*sin(y)"
noise = 0.5
[initial]
u_t = "t"
chi_t_hat = { abs = "exp(-k)" }
`

func TestEveryKeyOfASystemArrives(t *testing.T) {
	want := []problem.Unknown{
		{Name: "chi", Equation: problem.Equation{A: "0", G: "u_x*sin(y)", Dispersion: "k^4", Noise: "0.5"}, Initial: problem.Initial{Ut: problem.Field{Abs: "exp(-k)"}}},
		{Name: "u", Equation: problem.Equation{A: "chi_x", G: "0", Flux: []string{"u_t", "0"}, MassExpression: "m", Speed: "2", Damping: "1/t"},
			Initial: problem.Initial{Ut: problem.Field{Value: "t"}}},
	}
	j := parse(t, system)
	if !reflect.DeepEqual(j.System, want) || j.Space.Origin[0] != -1 || j.Time.Start != 1 || strings.Join(j.Output.Fields, " ") != "chi chi_t u u_t" {
		t.Errorf("got %+v", j.Problem)
	}
	if again := parse(t, j.TOML()); again.TOML() != j.TOML() || len(Changes(j.Identity(), again.Identity())) > 0 {
		t.Errorf("the resolved job reads back differently:\n%s", j.TOML())
	}
}

func TestIdentityCoversEveryTermButNoDefault(t *testing.T) {
	base := parse(t, system).Identity()
	for set, changes := range map[string]bool{
		"fields.u.mass=1": true, "fields.u.speed=3": true, `fields.u.flux=[0, "u_t"]`: true, "fields.u.damping=2/t": true,
		"fields.chi.dispersion=kx^4": true, "fields.chi.noise=1": true, "space.origin=-1": true, "time.start=1.5": true, "initial.chi=1": true,
		"fields.u.noise=0": false, "fields.chi.flux=[0, 0]": false, "fields.chi.damping=0": false, "fields.u.damping=1 / t": false,
	} {
		if got := Changes(base, parse(t, system, set).Identity()); (len(got) > 0) != changes {
			t.Errorf("%s gives the changes %q", set, got)
		}
	}
	plain := "space.modes = 4\ntime = { step = 1, end = 1 }"
	if got := Changes(parse(t, plain).Identity(), parse(t, plain, "equation.speed=1", "space.origin=0", "time.start=0").Identity()); len(got) > 0 {
		t.Errorf("defaults that are written out give the changes %q", got)
	}
}

func TestEachFieldReadsItsOwnFiles(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "rate.txt"), []byte("1 2 4 3 0\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	j, err := Parse("job.toml", []byte("fields = { a = {}, b = {} }\nspace.modes = 2\ntime = { step = 1, end = 1 }\ninitial.b_t_file = 'rate.txt'"), dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer j.Close()
	for i, f := range j.InitialFields() {
		if (f.Samples != nil) != (i == 3) {
			t.Errorf("%s has the samples %v", f.Key, f.Samples)
		}
	}
}

func TestSlipsInSystemsAreNamed(t *testing.T) {
	for set, want := range map[string]string{
		"equation.g=1":         "belongs in each field's own table",
		"fields.u.kappa=1":     "belongs under [equation]",
		"fields.u.dampng=1":    `did you mean "damping"`,
		"fields.chi.mass=0":    "excludes speed and mass",
		`fields=["u"]`:         "belongs under [output]",
		"fields.exp.g=1":       "is a function",
		"initial.ut=1":         "take the fields' names",
		"initial.chi_hat.r=1":  "use one of re, im",
		"fields.u.g=ux":        "u_x",
		`output.fields=["ut"]`: "u_t",
	} {
		if _, err := Parse("job.toml", []byte(system), ".", []string{set}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
}
